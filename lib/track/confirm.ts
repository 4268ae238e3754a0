// Files change while a look reads them. Before its plans are applied, they are seen once more.

import type { Decision } from "../identify/decide.ts";
import type { File } from "../identify/facts.ts";
import { isLineless, lengthOf, mayBeHeader } from "../identify/fingerprint.ts";
import type { Plan } from "../identify/plan.ts";
import type { Wait } from "../identify/wait.ts";
import { isCopyName } from "./family.ts";
import type { Files } from "./files.ts";
import type { Listings } from "./listings.ts";
import { currentNames, type Decided } from "./member.ts";
import { describe, Unsettled } from "./open.ts";
import type { Task } from "./task.ts";
import { whereaboutsOf } from "./whereabouts.ts";

/** Throws `Unsettled` unless all that the decision rests on still holds. */
export function* confirm(family: Decided[], decision: Decision, files: Files): Task {
  const { outcomes, verdicts } = decision;
  const mayHaveLeft = new Set(
    family.flatMap((each) => followedCopiesOf(each, outcomes.get(each.facts)!)),
  );
  for (const member of family) {
    const outcome = outcomes.get(member.facts)!;
    const { live } = member.sight;
    const newest = "places" in outcome ? outcome.arrivals.at(-1)?.file : undefined;
    const isEmpty = newest?.info.size === 0 && !newest.surface!.mark;
    if (isEmpty && member.log.mayKeepOpen) member.sight.holdEmpty(newest);
    const isApart = family.length === 1 ||
      ("places" in outcome && outcome.continuing && !mayHaveLeft.has(live!.path)) ||
      (member.facts.history.isUnseen && !(live && verdicts.has(live)));
    // In a large family, some log that has nothing to do with the others has always changed.
    if (!isApart || mayHaveCompany(member)) yield* confirmLog(member, outcome, files.listings);
  }
  confirmCopies(family, decision, files);
}

function confirmCopies(family: Decided[], { outcomes, verdicts }: Decision, files: Files): void {
  const tenants = new Map(family.map(({ sight, facts }) => [sight.live, outcomes.get(facts)!]));
  for (const [file, verdict] of verdicts) {
    const [tenant, { is, trace }] = [tenants.get(file), verdict];
    const isMade = trace ? trace.fileId !== file.info.id : is === "new";
    // One at a followed path was seen before the rest, when it may not have been finished.
    const wasSeenEarly = tenant && "isNoLog" in tenant && tenant.isNoLog;
    if (!tenant || isMade) files.confirm(file, verdict, !wasSeenEarly);
  }
}

/** Throws `Unsettled` unless the family's names are still what they were. */
function* confirmLog(member: Decided, outcome: Plan | Wait, listings: Listings): Task {
  const { log, sight, refusal } = member;
  currentNames(listings, member);
  if (!refusal) yield* sight.confirm();
  // A copy shows that the live file had more than was seen. It may be truncated by now.
  const seen = sight.live?.surface?.print;
  // But a mirror's archive stays ahead of it for as long as the sync takes.
  const mayBeEarly = seen && !mayBeHeader(seen);
  const isAhead = ({ content, surface }: File) =>
    lengthOf((content ?? surface)!.print) > lengthOf(seen) && !(mayBeEarly && surface!.mark);
  if (!("places" in outcome)) return;
  if (outcome.continuing && outcome.pending.some(isAhead)) throw new Unsettled();
  // Its mtime was taken before the others', so it may only have seemed the oldest.
  const left = outcome.isLeft && sight.live;
  if (left && describe(log.world.fs, left.path)?.mtime !== left.info.mtime) throw new Unsettled();
  // A copy that has been finished meanwhile may have what seems to be lost, or what a header hides.
  const hasGrown = ({ path, info, surface }: File) =>
    (surface?.print || isCopyName(whereaboutsOf(log), path)) &&
    describe(log.world.fs, path)?.size !== info.size;
  const { print } = outcome.continuing ?? {};
  const isInDoubt = outcome.lost.length > 0 || isLineless(print);
  if (isInDoubt && outcome.pending.some(hasGrown)) throw new Unsettled();
}

/** A folder that has moved away since the live file was seen may have had copies. */
function mayHaveCompany({ names, facts: { live, files, history, elsewhere } }: Decided): boolean {
  return names.paths.size + files.length + history.past.length > 0 || elsewhere !== undefined ||
    (live !== undefined && names.missing.length > 0);
}

/** If a log has a new copy, that may have been made of one that is followed, since that was seen. */
function followedCopiesOf({ log, facts }: Decided, outcome: Plan | Wait): string[] {
  const hasNews = "places" in outcome && outcome.arrivals.some(({ file }) => file);
  return hasNews ? facts.followed.filter((path) => isCopyName(whereaboutsOf(log), path)) : [];
}
