// Enters what a survey has found in a log's history. Nothing here reads, so nothing fails half-way.

import type { RotationRecord } from "../records.ts";
import type { Candidate } from "./candidate.ts";
import {
  closeFile,
  type Generation,
  isUnfinished,
  liveOf,
  newGeneration,
  type Phase,
} from "./generation.ts";
import type { Locator, Place } from "./locate.ts";
import type { Scene } from "./scene.ts";
import type { Newcomer, Unseen } from "./unseen.ts";

export function succeed(locator: Locator, unseen: Unseen, isText: boolean, now: number): void {
  const { history, scene, places, continuing } = locator;
  const { live } = scene;
  const { oursWentTo } = unseen;
  const ours = liveOf(history);
  const keptItsInode = live !== undefined && live.info.id === ours?.fileId;
  // After compression, a new file may merely have been given the inode of the old. A renamed file
  // that is taken for a copy would lose its late writer, so an earlier guess is no evidence.
  const wasCopied = keptItsInode &&
    (oursWentTo?.compressed === false || (ours.file !== undefined && !history.cause));
  // An empty generation cannot be recognized. Whatever comes next takes its place.
  const blank = ours && !ours.print && (!ours.file || keptItsInode)
    ? history.generations.pop()
    : undefined;
  if (blank) closeFile(blank);

  const causeBefore = history.cause;
  if (ours && ours !== continuing && (!blank || unseen.fresh.length > 0)) {
    history.cause = keptItsInode
      ? "truncated"
      : blank
      ? "renamed"
      : causeOf(oursWentTo, history.home);
    history.scheme = oursWentTo?.scheme ?? history.scheme;
  }
  for (const known of history.generations) relocate(known, places.get(known), scene, now);
  const last = history.generations.at(-1);
  if (last && unseen.isIncomplete) last.gap ??= "missing";

  const old = unseen.old.map((each) => generationOf(each, "done", now));
  const fresh = unseen.fresh.map((each) => generationOf(each, phaseOf(each, wasCopied), now));
  if (live && !continuing) {
    const { info: { id: fileId, mtime }, print } = live;
    fresh.push(
      newGeneration({ phase: "live", file: scene.takeLive(), print, fileId, mtime, activeAt: now }),
    );
  }
  // Still empty, so a checkpoint has nothing new to save.
  if (blank && fresh.length === 1 && !fresh[0].print) {
    Object.assign(fresh[0], { id: blank.id, activeAt: blank.activeAt });
  }
  for (const [index, generation] of fresh.entries()) {
    const standsIn = index === 0 && (blank !== undefined || !last);
    const cause = standsIn ? causeBefore : history.cause ?? "renamed";
    generation.rotation = standsIn ? blank?.rotation : cause;
    if (cause === "truncated" || !cause) {
      skipHole(generation, fresh[index - 1] ?? last ?? old.at(-1), isText);
    }
  }

  const rotated = history.generations.filter((known) => known !== continuing);
  history.generations = [...old, ...rotated, ...continuing ? [continuing] : fresh];
  history.home = live?.realPath ?? history.home;
  history.since = live?.info.mtime ?? history.since ?? scene.candidates.at(-1)?.info.mtime ?? 0;
}

/** A file that is still at home was left behind by a link that now points elsewhere. */
function causeOf(wentTo: Candidate | undefined, home: string): RotationRecord["reason"] {
  return wentTo && wentTo.path !== home ? "renamed" : "replaced";
}

/** Points a known generation at the place where it was found. */
function relocate(
  generation: Generation,
  place: Place | undefined,
  scene: Scene,
  now: number,
): void {
  const liveId = scene.live?.info.id;
  if (place === "live") {
    generation.file ??= scene.takeLive();
    Object.assign(generation, { phase: "live", path: undefined, fileId: liveId });
    return;
  }
  const wasTruncated = generation.phase === "live" && liveId === generation.fileId;
  if (generation.phase === "live") Object.assign(generation, { phase: "renamed", activeAt: now });
  if (generation.file) {
    generation.path = place?.candidate.path;
  } else if (place) {
    const { candidate, short } = place;
    if (isUnfinished(generation)) {
      if (candidate.compressed || wasTruncated) generation.phase = "copy";
      const lacksUnreadBytes = short && generation.offset < generation.print!.witness.end;
      if (lacksUnreadBytes || short?.isDoubtful) generation.gap = "truncated";
      generation.file = candidate.take();
    }
    const { path, info: { id: fileId, mtime } } = candidate;
    Object.assign(generation, { path, fileId, mtime, print: short?.print ?? generation.print });
  } else if (isUnfinished(generation)) {
    Object.assign(generation, { phase: "lost", wasTruncated });
    if (generation.print) generation.gap = wasTruncated ? "truncated" : "missing";
  }
}

function phaseOf({ candidate, print }: Newcomer, wasCopied: boolean): Phase {
  if (!print && candidate.unreadable) return "lost";
  return candidate.compressed || wasCopied ? "copy" : "renamed";
}

function generationOf({ candidate, print }: Newcomer, phase: Phase, now: number): Generation {
  const { path, info: { id: fileId, mtime } } = candidate;
  const generation = newGeneration({ phase, print, path, fileId, mtime, activeAt: now });
  if (phase === "lost") generation.gap = "unreadable";
  else if (phase !== "done") generation.file = candidate.take();
  return generation;
}

/**
 * A writer without O_APPEND keeps its position through a truncation, leaving NULs before it. Where
 * NULs may be data, they count as a hole only if they reach as far as the generation before.
 */
function skipHole(generation: Generation, previous: Generation | undefined, isText: boolean): void {
  const hole = generation.print?.head.start ?? 0;
  if (isText || hole >= (previous?.print?.witness.end ?? Infinity)) generation.offset = hole;
}
