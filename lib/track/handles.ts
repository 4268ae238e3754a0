import { hasSureBirth, isAsLeft } from "../identify/evidence/inode.ts";
import { mayBeHeader } from "../identify/fingerprint.ts";
import { isUnfinished } from "../identify/history.ts";
import type { Settings } from "../options.ts";
import { Unpacked } from "../unpack/unpacked.ts";
import { hasGrown } from "./block.ts";
import { isUpToDate, type Names } from "./family.ts";
import { closeFile, type Generation } from "./generation.ts";
import type { Lookout } from "./lookout.ts";
import { hasNoLinks, openSame, Unsettled } from "./open.ts";
import { formatIn, readSurface } from "./sample.ts";
import { runToEnd } from "./task.ts";

/** How many rotated files are opened ahead of their turn, in case they are deleted. */
const MOST_HELD = 16;
const JUST_NOW_MS = 50;

/** Opens the file in which a generation was last seen. Throws `Unsettled` if that is gone. */
export function openGeneration({ world, path: live }: Lookout, generation: Generation): void {
  const { phase, path, mark, fileId: id } = generation;
  const file = phase === "live" ? live.open({ id }) : openSame(world.fs, path!, { id });
  try {
    if (mark) {
      const how = { reading: live.settings, name: path };
      if (runToEnd(readSurface(file, file.stat().size, how)).mark !== mark) throw new Unsettled();
      generation.unpacked = new Unpacked(file, runToEnd(formatIn(file))!);
    }
    [generation.file, generation.isProven] = [file, mark !== undefined];
  } finally {
    if (generation.file !== file) file.close();
  }
}

/** Opens the rotated files that are next to be read, which a look has just found among `names`. */
export function openAhead(lookout: Lookout, names: Names): void {
  const { history, looks: { listings } } = lookout;
  for (const generation of history.generations.filter(isUnfinished).slice(0, MOST_HELD)) {
    if (generation.file || !generation.path || !lookout.mayKeepOpen) continue;
    try {
      openGeneration(lookout, generation);
      if (generation.isProven || !isAsLeft(generation, { info: generation.file!.stat() })) continue;
      // After a further rotation, another file may have its inode and its header.
      const { print } = generation;
      const isDistinct = (print && !mayBeHeader(print)) || hasSureBirth(generation);
      if (!isDistinct) listings.renew();
      generation.isProven = (isDistinct || isUpToDate(listings, names)) && Boolean(generation.file);
    } catch {
      // Its turn will meet the same trouble.
    }
  }
}

/**
 * Closes what can be found again, in a log that last had its turn at `readAt`. Returns whether it
 * has closed a deleted file.
 */
export function parkGenerations({ history, world, path, looks }: Lookout, readAt: number): boolean {
  let hasGivenUp = false;
  for (const generation of history.generations) {
    const { file, unpacked, offset, phase } = generation;
    if (!file || (unpacked && offset > 0)) continue;
    const hasNoName = phase !== "live" && !generation.path;
    // A file that has only just had its turn was there then. Where none is held, none is waited for.
    const isDeleted = !world.letGo && (hasNoName || world.clock() > readAt + JUST_NOW_MS) &&
      hasNoLinks(file);
    if (isDeleted || hasNoName) {
      // It cannot be opened again, so it gives up on late writers once it is read to its end.
      if (unpacked || !isReadToItsEnd(generation, path.settings)) continue;
      // Unless files are made and deleted all the time, a look is to say that lines may be lost.
      generation.isSpent = !isDeleted || generation.mark !== undefined ||
        looks.tree?.pool.isChurning();
      if (phase !== "live" && generation.isSpent) {
        Object.assign(generation, { phase: "lost", isMissed: !isDeleted });
      }
      hasGivenUp ||= phase !== "live";
    }
    closeFile(generation);
  }
  return hasGivenUp;
}

function isReadToItsEnd(generation: Generation, settings: Settings): boolean {
  try {
    return !hasGrown(generation, settings);
  } catch {
    return false;
  }
}
