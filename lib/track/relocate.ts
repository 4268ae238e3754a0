import { baseName } from "../host/path.ts";
import { type File, isSameFile } from "../identify/facts.ts";
import { type Fingerprint, isSameSample, lengthOf, mayBeHeader } from "../identify/fingerprint.ts";
import { isUnfinished, type Loss } from "../identify/history.ts";
import { truncated, vanished } from "../identify/losses.ts";
import type { Plan } from "../identify/plan.ts";
import { closeFile, type Generation, see } from "./generation.ts";
import { printIn, traceOf } from "./past.ts";
import type { Occasion } from "./succession.ts";

/** Points a known generation at the file in which it was found. */
export function relocate(
  generation: Generation,
  plan: Plan,
  wasCopied: boolean,
  occasion: Occasion,
): void {
  const file = plan.places.get(generation);
  const wasCut = generation.phase === "live" && plan.keptItsFile;
  const isLive = generation === plan.continuing;
  if (isLive) generation.phase = "live";
  else if (generation.phase === "live") {
    Object.assign(generation, { phase: "renamed", activeAt: occasion.now });
  }
  const kept = plan.shortened.has(generation) ? lengthOf(plan.shortened.get(generation)) : 0;
  const bytes = lengthOf(generation.print) - Math.max(generation.offset, kept);
  const sized = (loss?: Loss) => loss && bytes > 0 && (kept || !file) ? { ...loss, bytes } : loss;
  generation.loss ??= sized(plan.losses.get(generation));
  const isElsewhere = file?.info.id !== generation.fileId;
  if (!file && generation.file && isTaken(generation, plan)) {
    // What seemed to be a header alone was the start of another generation's copy.
    closeFile(generation);
    generation.isSpent = true;
  }
  // An open file that is not deleted has the same header again after its truncation.
  const isReused = file && !file.surface?.mark && generation.print &&
    mayBeHeader(generation.print) &&
    occasion.held.get(generation)?.file.info.links;
  const isOpenOnly = generation.file && isElsewhere && !isLive && !isReused;
  if (isOpenOnly && (!file || (generation.isProven && !hasMore(file, generation, plan)))) {
    // It has been deleted, and the handle is better than any copy but one that took its place.
    const mark = file?.surface?.mark ?? generation.mark;
    // Once its inode is free, a birth time must not speak for a later file with that mark.
    if (mark && !generation.unpacked) generation.birthtime = undefined;
    return void Object.assign(generation, { path: undefined, mark, isProven: true });
  }
  if (!file) {
    if (!isUnfinished(generation)) return;
    const isLoss = generation.print !== undefined && !generation.isSpent;
    generation.isMissed = isLoss;
    if (isLoss) generation.loss ??= sized(wasCut ? truncated() : vanished());
    generation.phase = "lost";
    return;
  }
  if (isElsewhere) closeFile(generation);
  if (isLive) generation.file ??= occasion.takeLive();
  // With "bytes", the log itself may be a compressed file.
  const isRaw = generation.file && !generation.unpacked && file.surface!.mark;
  const print = isRaw ? generation.print : printIn(file, generation, plan);
  const hasChanged = print !== generation.print || file.info.mtime !== generation.mtime;
  if (isElsewhere || hasChanged) generation.seenAt = occasion.timeOfDay;
  if (plan.shortened.has(generation)) generation.seam = undefined;
  if (!generation.print && print && occasion.isText) generation.offset = print.head.start;
  see(generation, print);
  if (!isSameFile(generation, file.info)) generation.isBirthSure = undefined;
  Object.assign(generation, traceOf(file, print), {
    path: isLive ? undefined : file.path,
    isProven: generation.file !== undefined,
    isSpent: undefined,
  }, isRaw && { mark: undefined });
  if (!isLive) generation.firstName ??= baseName(file.path);
  if (isElsewhere) generation.idleStamp = generation.limit = undefined;
  if (isLive || !isUnfinished(generation)) return;
  const isCopy = wasCopied || plan.shortened.has(generation) || isCutHeader(print, plan);
  if (generation.mark || (wasCut && isElsewhere && isCopy)) generation.phase = "copy";
  if (generation.mark && file.content && !file.content.print) generation.phase = "lost";
}

function hasMore(file: File, generation: Generation, plan: Plan): boolean {
  return lengthOf(printIn(file, generation, plan)) > lengthOf(generation.print);
}

function isTaken({ fileId }: Generation, { places }: Plan): boolean {
  return [...places.values()].some(({ info }) => info.id === fileId);
}

/** What a header gains after a truncation is a stalled copy's, and would come twice. */
export function isCutHeader(print: Fingerprint | undefined, plan: Plan): boolean {
  const { keptItsFile, continuing, live } = plan;
  const next = keptItsFile && !continuing ? live!.surface!.print : undefined;
  if (!next || !print || !mayBeHeader(print)) return false;
  return isSameSample(print.firstLine, next.firstLine) || lengthOf(print) < next.firstLine.end;
}
