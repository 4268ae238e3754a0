// Enters a plan in a log's history. Nothing here reads, so nothing fails half-way.

import type { OpenFile } from "../host/file_system.ts";
import { baseName } from "../host/path.ts";
import type { Arrival } from "../identify/account.ts";
import type { File } from "../identify/facts.ts";
import { extended, lengthOf, mayBeHeader } from "../identify/fingerprint.ts";
import { type History, liveOf, type Phase, type Trace } from "../identify/history.ts";
import type { Plan } from "../identify/plan.ts";
import { closeFile, framedUpTo, type Generation, newId, takeFile } from "./generation.ts";
import type { Occasion } from "./occasion.ts";
import { isFoundAgain, pastAfter, traceOf } from "./past.ts";
import { isCutHeader, relocate } from "./relocate.ts";

export function succeed(history: History<Generation>, plan: Plan, occasion: Occasion): void {
  const { live, continuing, arrivals } = plan;
  const ours = liveOf(history);
  const wentTo = ours && plan.places.get(ours);
  const wasCopied = ours !== continuing && wasTruncated(ours, plan);
  const hasHistory = history.cause !== undefined || history.generations.length > 0;
  const handle = ours && ours !== continuing && ours.fileId === live?.info.id && takeFile(ours);
  if (ours && plan.isNoLog && !wentTo && ours.fileId === occasion.pathId) closeFile(ours);
  // No writer has a mirror's files open.
  if (ours && !ours.print && !wentTo && plan.isMirror && live) closeFile(ours);
  // An empty generation cannot be known again. Whatever comes next takes its place.
  const blank = ours && !ours.print && !wentTo && !ours.file
    ? history.generations.pop()
    : undefined;
  const causeBefore = history.cause;
  const hasArrivals = arrivals.some(({ file }) => file);
  if (ours && ours !== continuing && (!blank || hasArrivals)) history.cause = plan.cause;

  const revived = history.past.filter((trace) => isFoundAgain(trace, plan));
  const mayFill = (file: File) =>
    !history.isUnseen &&
    (file.info.size === 0 ? !ours || ours !== continuing : plan.pending.includes(file));
  history.past = pastAfter(history.past, plan, revived, mayFill);
  release(history, plan);
  for (const generation of history.generations) relocate(generation, plan, wasCopied, occasion);

  const fresh = unseenGenerations(ours, plan, wasCopied, occasion);
  if (live && !continuing) {
    fresh.push(liveGeneration(live, handle || occasion.takeLive(), occasion));
  }
  // Still empty, so a checkpoint has nothing new to save.
  if (blank && fresh.length === 1 && !fresh[0].print) {
    const { id, activeAt, seenAt } = blank;
    Object.assign(fresh[0], { id, activeAt }, fresh[0].mtime === blank.mtime && { seenAt });
  }
  const vacancy = blank || !hasHistory
    ? { cause: causeBefore, rotation: blank?.rotation }
    : undefined;
  link(fresh, history, plan, occasion.isText, vacancy);
  if (history.isSeeking) startInThePast(fresh, plan, occasion);
  for (const [index, { inherits }] of arrivals.entries()) {
    if (inherits) inherit(fresh[index], inherits);
  }
  if (plan.inherited) inherit(fresh.at(-1)!, plan.inherited.trace);

  const rotated = history.generations.filter((known) => known !== continuing);
  // Unlike a spread, `concat` leaves no room to spare, which counts in a large tree.
  history.generations = revived.map((trace) => revive(trace, plan, occasion)).concat(
    inOrder(rotated, fresh, arrivals),
    continuing ? [continuing as Generation] : [],
  );
  learn(history, plan);
}

function unseenGenerations(
  ours: Generation | undefined,
  plan: Plan,
  wasCopied: boolean,
  occasion: Occasion,
): Generation[] {
  // An empty log shows no truncation, so the newest file may as well be a late writer's.
  const newest = ours?.print ? undefined : plan.arrivals.findLast(({ file }) => file);
  return plan.arrivals.map((arrival) => {
    const isCopy = (wasCopied && arrival !== newest) || isCutHeader(arrival.content?.print, plan);
    return generationOf(arrival, isCopy, occasion);
  });
}

function liveGeneration(live: File, file: OpenFile | undefined, occasion: Occasion): Generation {
  const opened = { mark: undefined, file, isProven: file !== undefined };
  return Object.assign(begin("live", occasion), traceOf(live, live.surface!.print), opened);
}

function revive(trace: Trace, { places }: Plan, occasion: Occasion): Generation {
  const file = places.get(trace)!;
  const arrival = { file, content: file.content ?? file.surface };
  return { ...generationOf(arrival, false, occasion), offset: trace.offset! };
}

/**
 * Says by which rotation each new generation follows the one before, and where it begins. The first
 * fills the `vacancy`, if the one before was empty or there is none.
 */
function link(
  fresh: Generation[],
  history: History<Generation>,
  { continuing }: Plan,
  isText: boolean,
  vacancy?: Pick<History, "cause"> & Pick<Generation, "rotation">,
): void {
  let previous: Trace | undefined = history.generations.at(-1) ?? history.past.at(-1);
  for (const generation of fresh.filter(({ fileId }) => fileId !== NOWHERE)) {
    const cause = vacancy ? vacancy.cause : history.cause ?? "renamed";
    const isLossOnly = continuing && generation.phase === "lost";
    generation.rotation = vacancy ? vacancy.rotation : isLossOnly ? undefined : cause;
    const mayHaveHole = isText || cause === "truncated" || !cause;
    if (mayHaveHole && !history.isUnseen) skipHole(generation, previous, isText);
    [previous, vacancy] = [generation, undefined];
  }
}

function learn(history: History<Generation>, plan: Plan): void {
  const copies = history.isSeeking ? plan.sentinels : plan.pending;
  Object.assign(
    liveOf(history) ?? {},
    { isUncopied: !plan.mayHideCopies && copies.every(({ info }) => info.size === 0) },
    plan.copied && { copied: plan.copied },
  );
  if (plan.isMirror || history.isMirror) history.isMirror = plan.isMirror || undefined;
  if (plan.wasFetched || history.wasFetched) history.wasFetched = plan.wasFetched || undefined;
  if (plan.precedent) history.precedent = plan.precedent;
  Object.assign(history, plan.learned, {
    isUnseen: undefined,
    isSeeking: undefined,
    since: undefined,
  });
  history.home = plan.live?.path ?? history.home;
}

/**
 * After compression, a new file may merely have been given the inode of the old. A renamed file that
 * is taken for a copy would lose its late writer, so it takes the open handle or a plain copy.
 */
function wasTruncated(ours: Generation | undefined, plan: Plan): boolean {
  if (!ours || !plan.keptItsFile) return false;
  const copy = plan.places.get(ours);
  const print = plan.shortened.has(ours) ? plan.shortened.get(ours) : ours.print;
  return ours.isProven || Boolean(copy && !copy.surface!.mark && print && !mayBeHeader(print));
}

/** The new generations come last, but for those whose arrival names a known one to precede. */
function inOrder(known: Generation[], fresh: Generation[], arrivals: Arrival[]): Generation[] {
  const all = [...known];
  for (const [index, generation] of fresh.entries()) {
    const before = arrivals[index]?.before as Generation | undefined;
    const at = before ? all.indexOf(before) : -1;
    all.splice(at < 0 ? all.length : at, 0, generation);
  }
  return all;
}

function startInThePast(fresh: Generation[], { starts }: Plan, { isLive }: Occasion): void {
  const newest = fresh.findLast(({ phase }) => phase === "renamed");
  for (const generation of fresh) {
    const [, start] = starts.find(([file]) => file.info.id === generation.fileId) ?? [];
    if (start) {
      Object.assign(generation, start, { offset: Math.max(start.offset, generation.offset) });
    }
    // An old copy has no writer to wait for.
    const mayGrow = isLive && (generation === newest || start?.id);
    if (generation.phase === "renamed" && !mayGrow) generation.phase = "copy";
  }
}

/** Lets go of the generations that are followed under another path from now on. */
export function release(history: History<Generation>, { given }: Plan): void {
  if (given.size === 0) return;
  for (const generation of history.generations.filter((each) => given.has(each))) {
    closeFile(generation);
    generation.phase = "done";
  }
  history.generations = history.generations.filter((each) => !given.has(each));
  history.past = history.past.filter((each) => !given.has(each));
}

function inherit(heir: Generation, trace: Trace): void {
  heir.print &&= extended(trace.print, heir.print);
  heir.offset = trace.offset ?? lengthOf(trace.print);
  if (!("id" in trace)) return;
  const { id, encoding, loss } = trace as Generation;
  // The log that it leaves may not have had a turn to tell of that.
  heir.loss ??= loss;
  Object.assign(heir, { id, encoding, offset: framedUpTo(trace as Generation) });
}

/** The `fileId` of a generation that stands for nothing but a loss. */
const NOWHERE = "-";

/** It has the usual fields from the start, since one that is added later takes more room. */
function begin(phase: Phase, { now, timeOfDay }: Occasion): Generation {
  return {
    id: newId(),
    phase,
    offset: 0,
    fileId: NOWHERE,
    mtime: 0,
    activeAt: now,
    seenAt: timeOfDay,
    print: undefined,
    mark: undefined,
    birthtime: undefined,
    isBirthSure: undefined,
    isUncopied: undefined,
    encoding: undefined,
    rotation: undefined,
    loss: undefined,
    file: undefined,
    unpacked: undefined,
    isProven: undefined,
    idleStamp: undefined,
    seam: undefined,
    unframed: undefined,
  };
}

function generationOf({ file, content, loss }: Arrival, wasCopied: boolean, occasion: Occasion) {
  if (!file) return { ...begin("lost", occasion), loss };
  const isComplete = file.surface!.mark || wasCopied;
  const phase = loss && !content?.print ? "lost" : isComplete ? "copy" : "renamed";
  const handle = occasion.takeEmpty(file);
  return {
    ...begin(phase, occasion),
    ...traceOf(file, content?.print),
    ...handle && { file: handle, isProven: true },
    path: file.path,
    firstName: baseName(file.path),
    loss,
  };
}

/**
 * A writer without O_APPEND keeps its position through a truncation, leaving NULs before it. Where
 * NULs may be data, they count as a hole only if they reach as far as the generation before.
 */
function skipHole(generation: Generation, previous: Trace | undefined, isText: boolean): void {
  const hole = generation.print?.head.start ?? 0;
  if (isText || hole >= (previous?.print?.witness.end ?? Infinity)) generation.offset = hole;
}
