import assert from "node:assert/strict";
import { start } from "../cli/command.ts";
import { lacks, scratch, until } from "../support.ts";
import { example } from "./support.ts";

const ignore = lacks("logrotate");

Deno.test("serve_events.ts resumes an EventSource across a rotation", { ignore }, async () => {
  using dir = scratch();
  dir.write("app.log", "one\ntwo\rid: forged\n");
  const serve = (port) =>
    start(dir, ["app.log", port], example("serve_events.ts", "-R", "-N=127.0.0.1"));
  await using first = serve("0");
  await first.shows("Listening", "err");
  const [url, port] = /http:\/\/127\.0\.0\.1:(\d+)/.exec(first.err);
  const refused = await fetch(url, { headers: { "last-event-id": "nonsense" } });
  assert.deepEqual([refused.status, /damaged/.test(await refused.text())], [400, true]);

  const lines = [];
  const source = new EventSource(url);
  try {
    source.onmessage = ({ data }) => lines.push(data);
    await until(() => lines.length === 2, () => lines.join());
    await first.stop();
    dir.append("app.log", "three\n");
    dir.logrotate("app.log", "create", "compress");
    dir.append("app.log", "four\n");
    await using _second = serve(port);
    await until(() => lines.includes("four"), () => lines.join());
    assert.deepEqual(lines, ["one", "two\nid: forged", "three", "four"]);
  } finally {
    source.close();
  }
});
