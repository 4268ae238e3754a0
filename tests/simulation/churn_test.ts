// Related names may come and go faster than a look can end.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Series } from "../../lib/tree/series.ts";
import { Follower } from "./follower.ts";
import { MemoryFs } from "./memory_fs.ts";

for (const tree of [false, true]) {
  for (const churn of ["come", "come and go"]) {
    Deno.test(`${tree ? "watchDir" : "follow"}: a log is read while its relatives ${churn}`, () => {
      const fs = new MemoryFs();
      const write = (inode, line) => fs.write(inode, Buffer.from(`${line}\n`));
      const jobs = [];
      const startJob = (number) => {
        jobs.push(`/logs/app-${number}.log`);
        write(fs.create(jobs.at(-1)), `job ${number}`);
      };
      let log = fs.create("/logs/app.log");
      write(log, "first");
      for (let number = 10; number < 110; number++) startJob(number);
      let calls = 0;
      fs.beforeCall = () => {
        if (++calls % 100 > 0 || calls > 20_000) return;
        fs.now += 20;
        startJob(calls + 1000);
        if (churn === "come and go") fs.unlink(jobs.shift());
      };
      const follower = new Follower(fs, { tree, selectsAll: true });
      const own = () => follower.records.filter(({ path }) => path === "/logs/app.log");
      const reach = (line) => {
        for (let steps = 0; !own().some(({ text }) => text === line); steps++) {
          assert.ok(
            calls < 20_000 && steps < 20_000,
            `the looks never end, and "${line}" never comes`,
          );
          if (!follower.step()) fs.now += 100;
        }
      };
      reach("first");
      write(log, "second");
      fs.rename("/logs/app.log", "/logs/app.log.1");
      write(log = fs.create("/logs/app.log"), "third");
      reach("third");
      const story = own().map(({ kind, text, code }) => text ?? code ?? kind);
      assert.deepEqual(story.filter((each) => each !== "unexplained"), [
        "first",
        "second",
        "rotation",
        "third",
      ]);
    });
  }
}

Deno.test("series: once a file without a time has left, one that keeps growing drops back", () => {
  const [busy, quiet, gone] = ["app.log", "app-2.log", "app-3.log"].map((path) => ({ path }));
  const series = new Series(busy);
  series.enter(busy, 20);
  series.enter(quiet, 10);
  series.enter(gone, 30, true);
  assert.equal(series.first, busy);
  series.leave(gone);
  assert.equal(series.first, quiet);
});
