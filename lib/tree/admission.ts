import type { FollowedFile } from "../drive/followed_file.ts";
import type { World } from "../drive/reader.ts";
import { codeOf } from "../host/errors.ts";
import { openSame, Unsettled } from "../track/candidate.ts";
import { couldBeBanner, fit, isOneLine, isPrefix, isWhole } from "../track/fingerprint.ts";
import { type Generation, isUnfinished, liveOf } from "../track/generation.ts";
import type { LiveFile } from "../track/scene.ts";
import type { Inheritance } from "../track/survey.ts";
import { readRange, runToEnd } from "../track/task.ts";
import type { Kinship, Log } from "./kinship.ts";

const ASK_AGAIN_MS = 20;
/** How long a copy waits for its original to be truncated: a second, and the time to sync it. */
const patienceFor = (bytes: number) => 1000 + bytes / 10_000;

/** Keeps a file that was renamed or copied inside the tree from being delivered twice. */
export class Admission {
  readonly #deadlines = new WeakMap<Log, number>();
  readonly #copies = new WeakSet<FollowedFile>();

  constructor(
    readonly world: World,
    readonly kinship: Kinship,
    readonly wake: (log: Log) => void,
  ) {}

  /** Whether a file has turned out to be no log at all, but the copy of one. */
  isCopy(file: FollowedFile): boolean {
    return this.#copies.has(file);
  }

  /** For new content at a path: a position to go on from, a time to ask again, or else byte 0. */
  judge(log: Log, live: Required<LiveFile>): Inheritance | number | undefined {
    const verdict = this.#judge(log, live);
    if (typeof verdict !== "number") this.#deadlines.delete(log);
    return verdict;
  }

  #judge(log: Log, live: Required<LiveFile>): Inheritance | number | undefined {
    const { kinship, world: { clock } } = this;
    const { path, settings } = log.subject;
    const isFirst = !log.reader.history.generations.some(({ print }) => print);
    const [magic, more] = runToEnd(readRange(live.file, 0, 2));
    const isGzip = magic === 0x1f && more === 0x8b && settings.strategy !== "bytes";
    if (isFirst && (isGzip || kinship.ownerOf(path))) {
      this.#copies.add(log);
      return Infinity;
    }

    const relatives = kinship.relativesOf(path);
    const kin = new Set([
      ...kinship.withFile(live.info.id),
      ...relatives,
      ...kinship.withFirstLine(live.print.firstLine.hash),
    ]);
    kin.delete(log);
    let looksLikeCopy = false;
    for (const other of kin) {
      const { history, tracker: { surveyor } } = other.reader;
      const current = liveOf(history);
      const original = current?.print && this.#compare(other, current, live);
      if (original === "same file") return Infinity;
      looksLikeCopy ||= original === "begins with it";
      const known = history.generations.findLast((each) => hasBecome(each, live));
      // Its own log delivers a rotated file first, so that the lines stay in order.
      const isRelative = relatives.includes(other);
      const isUnread = known && isRelative && isUnfinished(known) && known.idleStamp === undefined;
      const mustLookFirst = isUnread || (original === "rotated" && (isRelative || !known));
      if (surveyor.isRunning || (mustLookFirst && !other.reader.isWaiting && !other.isFailing)) {
        this.wake(other);
        return clock() + ASK_AGAIN_MS;
      }
      if (!known) continue;
      this.wake(other);
      return other.reader.handOver(known);
    }
    if (!looksLikeCopy) return;
    const deadline = this.#deadlines.get(log) ?? clock() + patienceFor(live.info.size);
    this.#deadlines.set(log, deadline);
    if (clock() < deadline && settings.live) return deadline;
  }

  /** How the file that `other`'s path names now stands to the new one. */
  #compare(other: Log, current: Generation, live: Required<LiveFile>) {
    const { fs } = this.world;
    let file;
    try {
      const info = fs.stat(other.subject.path);
      if (info.id !== current.fileId) return "rotated";
      if (info.id === live.info.id) return "same file";
      file = openSame(fs, other.subject.path, info);
      const isCopy = runToEnd(isPrefix(live.file, live.info.size, file));
      if (!isWhole(runToEnd(fit(file, current.print!)))) return "rotated";
      return isCopy ? "begins with it" : "differs";
    } catch (error) {
      if (error instanceof Unsettled || codeOf(error)) return "rotated";
      throw error;
    } finally {
      file?.close();
    }
  }
}

/** Whether a generation was renamed to the new file, or copied to it before a truncation. */
function hasBecome(generation: Generation, { info, file }: Required<LiveFile>): boolean {
  const { print, fileId, mtime, wasTruncated } = generation;
  if (!print || (fileId !== info.id && !wasTruncated)) return false;
  const fitness = runToEnd(fit(file, print));
  if (generation.file || wasTruncated || !couldBeBanner(print)) return isWhole(fitness);
  // A closed file may have been deleted, and its inode given to one that begins the same.
  if (fitness === "same") return mtime === info.mtime;
  return fitness === "longer" && (!isOneLine(print) || (info.birthtime ?? Infinity) <= mtime);
}
