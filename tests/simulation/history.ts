import * as fc from "fast-check";
import { Follower, GRACE, pathsOf, skippedBy } from "./follower.ts";
import { Latecomer } from "./latecomer.ts";
import { Log } from "./log.ts";
import { failure, MemoryFs } from "./memory_fs.ts";

/** How long the engine waits for a rotation to take its next step. */
const PATIENCE = 1000;
/** How many calls the engine may make before a step. */
export const AFTERS = [0, 0, 0, 0, 1, 1, 2, 3, 5, 8, 13, 21, 34, 100, 300];

/**
 * Histories in which the given `extras` happen as well as writes, rotations and I/O errors. A mix
 * changes how often each thing happens, but never what can.
 */
export function histories(
  { tree = false, list, neighbour, lossy, blocks, extras = [], starts = ["start"] } = {},
  { weigh = (weight) => weight, afters = AFTERS, logs = fc.nat(2), maxLength } = {},
) {
  const act = (weight, name, amount = fc.constant(0)) => ({
    weight: weigh(weight, name),
    arbitrary: fc.record({ name: fc.constant(name), amount }),
  });
  const action = fc.oneof(
    act(16, "write", fc.constantFrom(0, 0, 0, 0, 40, 40, 300, 700, 5000, 70_000)),
    act(4, "half"),
    act(16, "rotate", fc.constantFrom(1, 1, 2, 3, 99, 99)),
    act(4, "reopen"),
    act(6, "wait", fc.constantFrom(1, 5, 50, 1200, 2 * GRACE)),
    act(2, "fail", fc.constantFrom(1, 1, 3)),
    act(1, "touch", fc.nat(4)),
    act(1, "setClock", fc.constantFrom(-3_600_000, -770_000, 86_400_000)),
    ...extras.map((name) => act(2, name)),
    ...(tree ? ["move", "moveFolder", "churn", "churn"] : []).map((name) => act(1, name)),
    ...lossy ? [act(2, "destroy")] : [],
    ...lossy ? [act(1, "damage", fc.constantFrom(0, 0.1, 0.5, 0.6, 0.8, 0.97))] : [],
  );
  return fc.record({
    tree: fc.constant(tree),
    ...list && { list: fc.constant(true) },
    ...blocks && { isBlockedByHandles: fc.constant(true) },
    checkpoint: fc.constant(extras.includes("stop")),
    ...starts.length > 1 && { from: fc.constantFrom(...starts), skipped: fc.nat(5) },
    style: fc.record({
      rotation: fc.constantFrom("rename", "rename", "copy", "copy", "link"),
      appends: fc.constantFrom(true, true, false),
      compress: fc.constantFrom("never", "now", "later"),
      restamps: fc.boolean(),
      keepsOriginal: fc.constantFrom(false, false, false, true),
      drafts: fc.boolean(),
      naming: fc.constantFrom("down", "down", "date", "up", "ring"),
      infix: fc.constantFrom(false, false, true),
      folder: fc.constantFrom("", "", "", "", "", "", "old", "month", "old/month"),
      header: fc.constantFrom(0, 0, 0, 0, 10, 10, 10, 600, 600, 7000, 7000, 70_000),
      keep: lossy ? fc.constantFrom(1, 2, 99) : fc.constant(99),
    }),
    tick: fc.constantFrom(1, 4, 1000),
    ctimeTick: fc.constantFrom(1, 1000),
    keepsBirths: fc.boolean(),
    isRestored: fc.constantFrom(false, false, false, true),
    earlierRotations: fc.nat(5),
    startsEmpty: fc.boolean(),
    losesEveryNthEvent: fc.constantFrom(Infinity, 3, 1),
    maxOpenFiles: fc.constantFrom(128, 3, 1),
    selectsAll: fc.boolean(),
    ...neighbour && { hasNeighbour: fc.constant(true) },
    ...(tree || list || neighbour) && { hasSibling: fc.boolean() },
    // The first hundred calls or so are those of the start. With -1, none comes.
    ...tree && { latecomerAt: fc.oneof(fc.nat(12), fc.nat(150), fc.nat(1000), fc.constant(-1)) },
    steps: fc.array(
      fc.record({ after: fc.constantFrom(...afters), log: logs, action }),
      { maxLength: maxLength ?? (tree || list ? 90 : 60), size: "max" },
    ),
  }, { noNullPrototype: true });
}

/** Plays a history against the engine. Returns the logs, and what the consumer got. */
export function play(history, trace) {
  const { style, tree, list, hasNeighbour } = history;
  const fs = new MemoryFs(history.tick, history.keepsBirths);
  fs.ctimeTick = history.ctimeTick;
  const paths = pathsOf(history).slice(0, tree || list ? 3 : hasNeighbour ? 2 : 1);
  const logs = paths.map((path) => withEarlierRotations(new Log(fs, path, style), history));
  if (history.isRestored) fs.restore();
  const jobs = [];
  fs.write(fs.create("/logs/app.log.lock"), new TextEncoder().encode("4711\n"));
  let events = 0;
  fs.losesEvents = () => ++events % history.losesEveryNthEvent === 0;

  const latecomer = new Latecomer(pathsOf(history).at(-1), logs[0], history.latecomerAt, trace);
  fs.beforeCall = () => latecomer.countDown();
  const follower = new Follower(fs, history, trace);
  const steps = [...history.steps];
  let [calls, failures, moves, quietSince, told] = [0, 0, 0, fs.now, 0];
  /** Something has been done since the engine was last idle. */
  let hasNews = false;
  const others = {
    half: (log) => log.write(0, true),
    fail: (_, amount) => failures = amount,
    wait: (_, amount) => pass(amount),
    setClock: (
      _,
      amount,
    ) => (fs.skew += amount, logs.forEach((log) => log.timesLie = log.clockLies = true)),
    move: (log) => log.move(`/logs/${++moves % 2 ? "in/" : ""}moved${"s".repeat(moves)}.log`),
    moveFolder: () =>
      /\/b+\//.test(logs[2].path) && logs[2].moveFolder(`/logs/a/b${"b".repeat(++moves)}`),
    churn() {
      const job = jobs.find(({ generations }) => !generations[0].destroyed);
      if (job && jobs.length % 3 !== 1) return job.remove();
      const path = `/logs/job${"s".repeat(jobs.length)}.log`;
      jobs.push(new Log(fs, path, { ...style, rotation: "rename" }));
      jobs.at(-1).write(0);
    },
  };
  const act = () => {
    const { log: index, action: { name, amount } } = steps.shift();
    const log = logs[index % logs.length];
    [calls, hasNews] = [0, hasNews || name !== "wait"];
    trace?.(`* ${log.path} ${name} ${amount}`);
    if (name in others) others[name](log, amount);
    else if (name in log) log[name](amount);
    else follower[name]();
    if (name === "rotate") log.stoodFor = 0;
  };
  // A writer that stays with a rotated file for longer than the grace is beyond the limits.
  let unhurried = 0;
  const pass = (time) => {
    if ((unhurried += time) >= GRACE - 1500) {
      const before = fs.names.size;
      logs.forEach((log) => log.reopen());
      [unhurried, hasNews] = [0, hasNews || fs.names.size !== before];
    }
    for (const log of logs.filter((log) => log.looksLikeLoss || log.looksLikeHeader)) {
      log.stalled ||= (log.stoodFor += time) >= PATIENCE;
    }
    for (const log of logs.filter((log) => log.isAwayUnseen)) log.awayFor += time;
    fs.now += time;
  };
  follower.beforeCall = fs.beforeCall = (mayFail = true) => {
    while (steps.length > 0 && calls >= steps[0].after) act();
    calls++, latecomer.countDown();
    // No handler takes a TypeError for something that may pass.
    if (follower.isKilled) throw new TypeError("killed");
    if (mayFail && failures > 0 && failures--) throw failure("EIO");
  };

  const run = (isDone) => {
    for (let count = 0; !isDone(); count++) {
      if (count > 15_000) throw new Error("the engine spins");
      const hasStepped = follower.step();
      const isHolding = history.isBlockedByHandles && !follower.isKilled && fs.handles.size > 0;
      if (isHolding) throw new Error("a handle is held between two steps");
      if (hasStepped) continue;
      // It has had a poll and its patience since, with no trouble.
      if (hasNews || failures > 0 || follower.records.length > told) {
        [quietSince, told, hasNews] = [fs.now, follower.records.length, false];
      }
      // After a long wait, its first poll may only just have come.
      const isCaughtUp = fs.now > quietSince + 2 * PATIENCE && !follower.isInDoubt;
      if (isCaughtUp) [...logs, latecomer].forEach((log) => log.noteCaughtUp());
      if (steps.length > 0) act();
      else pass(Math.max(1, follower.dueAt - fs.now));
    }
  };
  run(() => steps.length === 0);
  [...logs, latecomer].forEach((log) => log.settle());
  const end = fs.now + 3 * GRACE;
  run(() => fs.now > end);
  fs.beforeCall = follower.beforeCall = () => {};
  follower.close();
  if (hasNeighbour) logs[0].hasRotatedNeighbour = logs[1].generations.length > 1;
  const leaks = fs.handles.size + fs.watcherCount;
  return {
    history,
    logs: [...hasNeighbour ? [logs[0]] : logs, ...jobs, ...latecomer.logs],
    records: follower.records,
    leaks,
  };
}

function withEarlierRotations(log, history) {
  const { earlierRotations, startsEmpty, style } = history;
  for (let i = 0; i < earlierRotations; i++) {
    log.reopen(), log.write(0), log.rotate(Infinity);
    log.fs.now += 1500;
  }
  const { header } = log;
  if (startsEmpty && earlierRotations % 2) log.header = "";
  log.reopen();
  log.header = header;
  // A hole that is there at the start is read like any other bytes.
  const hasHole = !style.appends && earlierRotations > 0 && style.rotation === "copy";
  if (!startsEmpty && !hasHole) log.write(0);
  log.earlier = log.generations.splice(0, skippedBy(history) ?? log.generations.length - 1);
  log.first = log.generations.at(-1).text;
  return log;
}
