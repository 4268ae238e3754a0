import * as fc from "fast-check";
import { Checkpoint } from "../../lib/checkpoint/checkpoint.ts";
import { FileFeed } from "../../lib/drive/file_feed.ts";
import { settle } from "../../lib/options.ts";
import { rulesOf } from "../../lib/tree/rules.ts";
import { TreeFeed } from "../../lib/tree/tree_feed.ts";
import { Log } from "./log.ts";
import { MemoryDisk } from "./memory_disk.ts";
import { failure, MemoryFs } from "./memory_fs.ts";

const GRACE = 5000;
const often = (weight, arbitrary) => ({ weight, arbitrary });

/** Histories in which the given `extras` happen as well as writes, rotations and I/O errors. */
export function histories({ tree = false, lossy = false, extras = [] } = {}) {
  const act = (name, amounts) =>
    fc.record({ name: fc.constant(name), amount: amounts ?? fc.constant(0) });
  const action = fc.oneof(
    often(8, act("write", fc.constantFrom(0, 0, 0, 0, 40, 40, 300, 700, 5000, 70_000))),
    often(2, act("half")),
    often(8, act("rotate", fc.constantFrom(1, 1, 2, 3, 99, 99))),
    often(2, act("reopen")),
    often(3, act("wait", fc.constantFrom(1, 5, 50, 1200, 2 * GRACE))),
    often(1, act("fail", fc.constantFrom(1, 1, 3))),
    ...[...extras, ...lossy ? ["destroy"] : []].map((name) => often(1, act(name))),
  );
  return fc.record({
    tree: fc.constant(tree),
    checkpoint: fc.constant(extras.length > 0),
    style: fc.record({
      copies: fc.boolean(),
      appends: fc.constantFrom(true, true, false),
      compress: fc.constantFrom("never", "now", "later"),
      naming: fc.constantFrom("counter", "date", "infix"),
      banner: fc.constantFrom(0, 0, 0, 10, 600),
      keep: lossy ? fc.constantFrom(1, 2, 99) : fc.constant(99),
    }),
    tick: fc.constantFrom(1, 4, 1000),
    earlierRotations: fc.nat(5),
    startsEmpty: fc.boolean(),
    losesEveryNthEvent: fc.constantFrom(Infinity, 3, 1),
    maxOpenFiles: fc.constantFrom(1, 3, 128),
    steps: fc.array(
      // `after` is how many calls the engine makes first.
      fc.record({
        after: fc.constantFrom(0, 0, 0, 0, 1, 1, 2, 3, 5, 8, 13, 21, 100),
        log: fc.nat(2),
        action,
      }),
      { maxLength: tree ? 90 : 60, size: "max" },
    ),
  }, { noNullPrototype: true });
}

/** Plays a history against the engine. Returns the logs, and what the consumer got. */
export function play(history) {
  const fs = new MemoryFs(history.tick);
  const paths = history.tree
    ? ["/logs/app.log", "/logs/app-2.log", "/logs/a/b/db.log"]
    : ["/logs/app.log"];
  const logs = paths.map((path) => new Log(fs, path, history.style));
  for (const log of logs) {
    for (let i = 0; i < history.earlierRotations; i++) {
      log.reopen(), log.write(0), log.rotate(Infinity);
    }
    log.reopen();
    // A hole that is there at the start is read like any other bytes.
    const hasHole = !history.style.appends && history.earlierRotations > 0;
    if (!history.startsEmpty && !hasHole) log.write(0);
    log.generations.splice(0, log.generations.length - 1);
  }
  fs.write(fs.create("/logs/app.log.lock"), new TextEncoder().encode("4711\n"));
  let events = 0;
  fs.losesEvents = () => ++events % history.losesEveryNthEvent === 0;

  const follower = new Follower(fs, history);
  const steps = [...history.steps];
  let calls = 0;
  let failures = 0;
  const act = () => {
    const { log: index, action: { name, amount } } = steps.shift();
    const log = logs[index % logs.length];
    calls = 0;
    if (name === "write" || name === "half") log.write(amount, name === "half");
    else if (name === "fail") failures = amount;
    else if (name === "wait") pass(amount);
    else if (name in log) log[name](amount);
    else follower[name]();
  };
  // A writer that stays with a rotated file for longer than the grace is beyond the limits.
  let unhurried = 0;
  const pass = (time) => {
    if ((unhurried += time) >= GRACE - 1500) logs.forEach((log) => log.reopen()), unhurried = 0;
    fs.now += time;
  };
  follower.beforeCall = fs.beforeCall = (mayFail = true) => {
    while (steps.length > 0 && calls >= steps[0].after) act();
    calls++;
    // No handler takes a TypeError for something that may pass.
    if (follower.isKilled) throw new TypeError("killed");
    if (mayFail && failures > 0 && failures--) throw failure("EIO");
  };

  const run = (isDone) => {
    for (let count = 0; !isDone(); count++) {
      if (count > 20_000) throw new Error("the engine spins");
      if (follower.step()) continue;
      if (steps.length > 0) act();
      else pass(Math.max(1, follower.dueAt - fs.now));
    }
  };
  run(() => steps.length === 0);
  logs.forEach((log) => log.settle());
  const end = fs.now + 3 * GRACE;
  run(() => fs.now > end);
  fs.beforeCall = follower.beforeCall = () => {};
  follower.close();
  return { logs, records: follower.records, leaks: fs.handles.size + fs.watcherCount };
}

/** Drives a feed as the pump does, and consumes its records one at a time. */
class Follower {
  records = [];
  isKilled = false;
  beforeCall = () => {};
  #disk = new MemoryDisk();
  #device = 1;
  #feed;
  #progress;
  #batch = [];
  #ending;

  constructor(fs, history) {
    Object.assign(this, { fs, history });
    this.#start();
  }

  get dueAt() {
    return this.#feed?.dueAt ?? 0;
  }

  stop() {
    this.#ending ??= "stop";
  }

  kill() {
    [this.#ending, this.isKilled] = ["kill", true];
  }

  reboot() {
    this.kill();
    this.#ending = "reboot";
  }

  /** Returns whether there was anything to do. */
  step() {
    try {
      if (this.#ending) this.#end();
      if (!this.#feed) this.#start();
      const record = this.#batch.shift();
      if (record) {
        this.records.push(record);
        this.#progress?.handled(record);
        return true;
      }
      if (this.fs.now >= this.#progress?.dueAt) this.#progress.saveOrWarn();
      const step = this.#feed.step();
      if (step?.failure) throw step.failure;
      this.#batch = step?.records ?? [];
      return step !== undefined;
    } catch (error) {
      if (!this.isKilled) throw error;
      return true;
    }
  }

  close() {
    this.#feed?.close();
    this.#progress?.close(true);
  }

  #end() {
    if (this.#ending === "stop") this.close();
    if (this.isKilled) this.records.push({ kind: "crash" });
    if (this.#ending === "reboot") this.#disk.cutPower(), this.#device++;
    this.fs.kill();
    [this.#feed, this.#ending, this.isKilled, this.#batch] = [undefined, undefined, false, []];
  }

  #start() {
    const { tree, checkpoint, maxOpenFiles } = this.history;
    const world = { fs: this.fs.view(this.#device), clock: this.fs.clock };
    const disk = this.#disk.view(() => this.beforeCall(false));
    this.#progress = checkpoint
      ? new Checkpoint(disk, "/state.json", world, (path) => path)
      : undefined;
    const options = { from: "start", rotationGrace: GRACE };
    const select = [{ match: "**/*.{log,gz,[0-9]}" }, { match: "**/*.log-*" }];
    this.#feed = tree
      ? new TreeFeed(
        world,
        "/logs",
        rulesOf({ ...options, recursive: true, maxOpenFiles, select }),
        this.#progress,
      )
      : new FileFeed(
        { ...world, path: "/logs/app.log", settings: settle(options) },
        this.#progress,
      );
    this.#feed.start();
  }
}
