// Enters the plan of a look in all that is kept of a log.

import type { LogFacts } from "../identify/facts.ts";
import { liveOf } from "../identify/history.ts";
import { neighboursAfter } from "../identify/neighbours.ts";
import type { Plan } from "../identify/plan.ts";
import type { Names } from "./family.ts";
import type { Findings } from "./findings.ts";
import { Memory } from "./memory.ts";
import { isText } from "./nuls.ts";
import type { Sight } from "./sight.ts";
import { succeed } from "./succession.ts";

/** A plan, and what it was made of. With a `refusal`, the log's path is not to be read. */
export interface Applied {
  plan: Plan;
  facts: LogFacts;
  names: Names;
  refusal?: unknown;
}

export function apply(
  log: Findings,
  { plan, facts: { files }, names }: Applied,
  sight: Sight,
): void {
  const { history, baseline, world: { clock, timeOfDay }, path: { path, settings } } = log;
  const { isUnseen, shapes, places, home, past } = history;
  const info = log.info = sight.live?.info;
  log.source = plan.source?.history.home;
  succeed(history, plan, {
    now: clock(),
    timeOfDay: Math.min(sight.takenAt, timeOfDay()),
    isText: isText(settings),
    pathId: info?.id,
    isLive: settings.live,
    held: sight.held,
    takeLive: () => sight.takeLive(),
    takeEmpty: (file) => sight.takeEmpty(file),
  });
  history.neighbours = neighboursAfter(history, past, files, names.others);
  if (isUnseen && sight.start) Object.assign(liveOf(history) ?? {}, sight.start);
  for (const warning of log.isNoLog && plan.isNoLog ? [] : plan.warnings) {
    (log.untold ??= []).push({ kind: "warning", path, ...warning });
  }

  // The names that it has just learned were not among those that the look has listed.
  const hasLearned = shapes !== history.shapes || places !== history.places ||
    home !== history.home;
  if (hasLearned) baseline.forgetFamily();
  else baseline.setFamily(history, names, plan.sentinels, sight.takenAt);
  baseline.vouch(sight.stamp, sight.isSure || !info);
  log.memory = files.length > 0 ? new Memory(files, sight.takenAt, timeOfDay()) : undefined;
  log.hasCopies = plan.toRemember.size > 0 || plan.places.size > plan.given.size ||
    plan.pending.length > 0 ||
    plan.arrivals.some(({ file }) => file);
  [log.isNoLog, log.forbidden] = [plan.isNoLog, names.forbidden];
}

/** A log that was named is refused. One of many in a directory starts at its end. */
export function withoutTimes(log: Findings, applied: Applied): Applied | { error: unknown } {
  const message = `${log.path.path} cannot be read from a time: ${log.seeker!.whyNoTimes}`;
  if (!log.looks.tree?.old) return { error: new RangeError(message) };
  applied.plan.warnings.push({ code: "no-times", message });
  return applied;
}
