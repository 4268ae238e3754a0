// Helpers for tests on the real file system. Only `node:` modules, so Node and Bun can use them too.

import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

// Debian keeps logrotate, mke2fs and nats-server outside an ordinary user's PATH.
if (process.platform !== "win32") process.env.PATH += ":/usr/sbin:/sbin";

/** For a test's `ignore`. With SPOOR_NO_SKIPS set, as in CI, a missing program is an error. */
export function lacks(...programs) {
  const missing = programs.filter((name) =>
    spawnSync("sh", ["-c", `command -v ${name}`]).status !== 0
  );
  if (missing.length > 0 && process.env.SPOOR_NO_SKIPS) throw new Error(`${missing} not installed`);
  return missing.length > 0;
}

/** A temporary directory, removed at the end of its `using` block. Names are relative to it. */
export function scratch() {
  const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "spoor-")));
  const path = (name) => join(root, name);
  const creating = (name) => (fs.mkdirSync(dirname(path(name)), { recursive: true }), path(name));
  return {
    root,
    path,
    write: (name, data) => fs.writeFileSync(creating(name), data),
    append: (name, data) => fs.appendFileSync(creating(name), data),
    read: (name) => fs.readFileSync(path(name), "utf8"),
    rename: (from, to) => fs.renameSync(path(from), creating(to)),
    copy: (from, to) => fs.copyFileSync(path(from), creating(to)),
    remove: (name) => fs.rmSync(path(name), { recursive: true }),
    /** Makes `name` a link to `target`, atomically if it exists. */
    link(name, target) {
      fs.symlinkSync(target, creating(`${name}~link`));
      fs.renameSync(path(`${name}~link`), path(name));
    },
    /** Writes a logrotate config for `name`, and returns the arguments that force one run. */
    logrotateArgs(name, ...directives) {
      const config = path(".logrotate.conf");
      const lines = ["rotate 99", "missingok", ...directives].join("\n");
      fs.writeFileSync(config, `"${path(name)}" {\n${lines}\n}\n`, { mode: 0o644 });
      return ["--force", "--state", path(".logrotate.state"), config];
    },
    logrotate(name, ...directives) {
      execFileSync("logrotate", this.logrotateArgs(name, ...directives));
    },
    [Symbol.dispose]: () => removeOnceFree(root),
  };
}

/** Windows lets go of a process's working directory a moment after its end. */
function removeOnceFree(folder) {
  for (const deadline = Date.now() + 10_000;;) {
    try {
      return fs.rmSync(folder, { recursive: true, force: true });
    } catch (error) {
      if (error.code !== "EBUSY" || Date.now() > deadline) throw error;
    }
  }
}

/** Waits until `condition` gives something truthy. `describe` says what was seen if it never does. */
export async function until(condition, describe = () => String(condition), timeout = 30_000) {
  for (const deadline = Date.now() + timeout;;) {
    const result = await condition();
    if (result) return result;
    if (Date.now() > deadline) throw new Error(`timed out: ${describe()}`);
    await new Promise((resolve) => setTimeout(resolve, 2));
  }
}

/** `count` numbered lines: "line 1", "line 2" and so on. */
export function numbered(count, first = 1, prefix = "line") {
  return Array.from({ length: count }, (_, i) => `${prefix} ${first + i}`);
}

export const asText = (lines) => lines.map((line) => `${line}\n`).join("");
