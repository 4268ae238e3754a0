import assert from "node:assert/strict";
import { join } from "node:path";
import { printed, run, start } from "../cli/command.ts";
import { scratch } from "../support.ts";
import { example } from "./support.ts";

Deno.test("new_errors.ts prints each error once, with its stack trace", async () => {
  using dir = scratch();
  const cron = () => run(dir, ["app.log", "state.json"], example("new_errors.ts", "-RW"));
  dir.write("app.log", "INFO up\nERROR first\n  at main\nINFO on\n");
  assert.deepEqual(await cron(), printed("ERROR first\n  at main\n"));
  dir.append("app.log", "ERROR second\n");
  assert.deepEqual(await cron(), printed("ERROR second\n"));
});

Deno.test("pod_logs.ts names each line's container", async () => {
  using dir = scratch();
  const at = "2026-01-31T12:00:00.000000001Z";
  dir.write("pods/shop/api/0.log", `${at} stdout P hel\n${at} stdout F lo\n`);
  await using program = start(dir, ["pods"], example("pod_logs.ts", "-R"));
  await program.shows("lo\n");
  dir.write("pods/shop/db/0.log", `${at} stderr F ready\n`);
  await program.shows("ready\n");
  assert.equal(program.out, `${join("shop/api")} stdout hello\n${join("shop/db")} stderr ready\n`);
});

Deno.test("reload_settings.ts takes up each good version", async () => {
  using dir = scratch();
  dir.write("settings.json", '{"logLevel":"info"}');
  await using program = start(dir, ["settings.json"], example("reload_settings.ts", "-R"));
  await program.shows("info");
  dir.write("settings.json", '{"logLevel":');
  await program.shows("not JSON", "err");
  dir.write("settings.json", '{"logLevel":"debug"}');
  await program.shows("debug\n");
  assert.equal(program.out, "log level: info\nlog level: debug\n");
});
