import assert from "node:assert/strict";
import { start } from "../cli/command.ts";
import { asText, lacks, numbered, scratch } from "../support.ts";

export const needsLogrotate = { ignore: lacks("logrotate") };

/**
 * Asserts that a program prints exactly the lines of `app.log`, in its working directory, while
 * logrotate rotates it: twice as it watches, and twice more, into `.gz` files, while it is stopped.
 */
export async function assertFollowsRotations(program, env = {}) {
  using dir = scratch();
  const lines = [];
  const write = () => {
    const more = numbered(3, lines.length + 1);
    lines.push(...more);
    dir.append("app.log", asText(more));
  };
  const rotate = (how) => (write(), dir.logrotate("app.log", how, "compress"), write());

  write();
  await using follower = start(dir, [], { program, env });
  const caughtUp = () => follower.shows(`${lines.at(-1)}\n`);
  await caughtUp();
  for (const how of ["create", "copytruncate"]) {
    rotate(how);
    await caughtUp();
  }
  follower.signal("SIGSTOP");
  rotate("create");
  rotate("create");
  follower.signal("SIGCONT");
  await caughtUp();
  assert.equal(follower.out, asText(lines));
}
