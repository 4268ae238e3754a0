import { baseName } from "../host/path.ts";
import { type File, isSameFile } from "../identify/facts.ts";
import { type Fingerprint, isSameSample, lengthOf, mayBeHeader } from "../identify/fingerprint.ts";
import { isUnfinished, type Loss } from "../identify/history.ts";
import { truncated, vanished } from "../identify/losses.ts";
import { isTemporary } from "../identify/names/suffixes.ts";
import type { Plan } from "../identify/plan.ts";
import { closeFile, type Generation, see } from "./generation.ts";
import type { Occasion } from "./occasion.ts";
import { isFoundAgain, printIn, traceOf } from "./past.ts";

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
  // It was given up, and is not in the past yet because an earlier one lingers.
  if (generation.phase === "done" && generation.isMissed && isFoundAgain(generation, plan)) {
    Object.assign(generation, { phase: "renamed", activeAt: occasion.now, isMissed: undefined });
  }
  generation.loss ??= sized(plan.losses.get(generation), generation, plan);
  if (!file && generation.file && isTaken(generation, plan)) {
    // What seemed to be a header alone was the start of another generation's copy.
    closeFile(generation);
    generation.isSpent = true;
  }
  if (!isLive && isBestLeftOpen(generation, plan, occasion)) return keepHandle(generation, file);
  if (!file) return lose(generation, plan, wasCut);
  const isElsewhere = file.info.id !== generation.fileId;
  const print = moveTo(file, generation, plan, occasion);
  if (isLive || !isUnfinished(generation)) return;
  const isCopy = wasCopied || plan.shortened.has(generation) || isCutHeader(print, plan);
  if (generation.mark || (wasCut && isElsewhere && isCopy)) generation.phase = "copy";
  if (generation.mark && file.content && !file.content.print) generation.phase = "lost";
}

/** Adds how many bytes are lost at least, if they had been seen. */
function sized(loss: Loss | undefined, generation: Generation, plan: Plan): Loss | undefined {
  const kept = lengthOf(plan.shortened.get(generation));
  const bytes = lengthOf(generation.print) - Math.max(generation.offset, kept);
  return loss && bytes > 0 && (kept || !plan.places.has(generation)) ? { ...loss, bytes } : loss;
}

/** The handle of a deleted file is better than any copy but one that took its place. */
function isBestLeftOpen(generation: Generation, plan: Plan, { held }: Occasion): boolean {
  const [file, { print, isProven }] = [plan.places.get(generation), generation];
  if (!generation.file || file?.info.id === generation.fileId) return false;
  if (!file) return true;
  // An open file that is not deleted has the same header again after its truncation.
  const isReused = !file.surface?.mark && print && mayBeHeader(print) &&
    held.get(generation)?.file.info.links;
  return !isReused && isProven === true && !hasMore(file, generation, plan);
}

function keepHandle(generation: Generation, copy: File | undefined): void {
  const mark = copy?.surface?.mark ?? generation.mark;
  // Once its inode is free, a birth time must not speak for a later file with that mark.
  if (mark && !generation.unpacked) generation.birthtime = undefined;
  if (copy?.surface?.mark) generation.packedIn = copy.info;
  Object.assign(generation, { path: undefined, mark, isProven: true });
}

function lose(generation: Generation, plan: Plan, wasCut: boolean): void {
  if (!isUnfinished(generation)) return;
  const isLoss = generation.print !== undefined && !generation.isSpent;
  generation.isMissed = isLoss;
  const copy = plan.arrivals.find(({ file }) => file)?.file?.path;
  if (isLoss) generation.loss ??= sized(wasCut ? truncated(copy) : vanished(), generation, plan);
  generation.phase = "lost";
}

/** Returns what the file has of it. */
function moveTo(file: File, generation: Generation, plan: Plan, occasion: Occasion) {
  const isLive = generation === plan.continuing;
  const isElsewhere = file.info.id !== generation.fileId;
  if (isElsewhere) closeFile(generation);
  generation.packedIn &&= undefined;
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
  // A sync may set a file aside for a moment, before it deletes it.
  if (!isLive && !isTemporary(file.path)) generation.firstName ??= baseName(file.path);
  if (isElsewhere) generation.idleStamp = generation.limit = undefined;
  return print;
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
