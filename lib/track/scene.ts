import type { FileInfo, OpenFile } from "../host/file_system.ts";
import { type Candidate, Unsettled } from "./candidate.ts";
import { type Fingerprint, fit, isWhole, takeFingerprint } from "./fingerprint.ts";
import { closeFile, type History, isUnfinished } from "./generation.ts";
import { GzipFile } from "./gzip.ts";
import type { LivePath } from "./live_path.ts";
import { withoutCompression } from "./names.ts";
import { type Neighbours, signatureOf } from "./neighbours.ts";
import type { Task } from "./task.ts";

/** How many rotated files are held open ahead of their turn. The rest are found again later. */
const MOST_HELD = 16;
/** A copy that is still being made is among this many of the newest neighbours. */
const NEWEST = 4;

/** The file that the followed path names. */
export interface LiveFile {
  info: FileInfo;
  /** Absent once a generation has taken it. */
  file?: OpenFile;
  print?: Fingerprint;
  realPath?: string;
}

/** The live file and its neighbours as they all were at one moment. */
export class Scene {
  live?: LiveFile;
  /** Oldest first. */
  candidates: Candidate[] = [];

  /**
   * Fingerprints the live file, opens the neighbours that matter, and throws `Unsettled` unless all
   * of them are still in place afterwards. From then on the names are free to shift.
   */
  *capture(history: History, path: LivePath, info: FileInfo | undefined, neighbours: Neighbours) {
    const isFirst = history.since === undefined;
    if (info) {
      const live: LiveFile = this.live = { info, file: path.open(info) };
      path.checkBounds(live.realPath = path.realPath());
      // Starting must be quick, also in a sparse file that has never been truncated.
      live.print = yield* takeFingerprint(live.file!, info.size, !isFirst);
    }
    const home = (isFirst && this.live?.realPath) || history.home;
    const list = () =>
      neighbours.around(home, this.live?.realPath).filter((each) => each.info.id !== info?.id);
    const listed = this.candidates = list();
    if (listed.length > 0) {
      this.#holdWanted(history, history.since ?? info?.mtime ?? Infinity);
      this.candidates = yield* withoutHalfCompressed(listed);
      yield* this.#markCopiesOfLive();
      if (signatureOf(list()) !== signatureOf(listed) || path.stat()?.id !== info?.id) {
        throw new Unsettled();
      }
      yield* this.confirmLive();
    }
    yield* this.#refresh(history);
  }

  /** Throws `Unsettled` unless the live file still holds what it did. */
  *confirmLive(): Task<void> {
    const { file, print } = this.live ?? {};
    if (!file) return;
    const holds = print ? isWhole(yield* fit(file, print)) : file.read(new Uint8Array(1), 0) === 0;
    if (!holds) throw new Unsettled();
  }

  /** Gives away the handle of the live file. */
  takeLive(): OpenFile | undefined {
    const file = this.live?.file;
    if (file) this.live!.file = undefined;
    return file;
  }

  /** Closes every handle that has not been taken. */
  close(): void {
    this.live?.file?.close();
    for (const candidate of this.candidates) candidate.take()?.close();
  }

  #holdWanted({ generations }: History, since: number): void {
    const unfinished = generations.filter(isUnfinished);
    const from = Math.min(since, ...unfinished.map((generation) => generation.mtime));
    const wanted = this.candidates.filter(({ info }) => info.mtime >= from);
    for (const candidate of wanted.slice(0, MOST_HELD)) candidate.hold();
  }

  *#markCopiesOfLive(): Task<void> {
    const { file, print } = this.live ?? {};
    if (!file || !print) return;
    const newest = (named: boolean) =>
      this.candidates.filter(({ unmistakable }) => unmistakable === named).slice(-NEWEST);
    for (const candidate of [...newest(true), ...newest(false)]) {
      candidate.copiesLive = (yield* candidate.isPrefixOf(file)) ?? false;
    }
  }

  /** Brings the fingerprints of open generations up to date, and lets go of the overwritten. */
  *#refresh({ generations }: History): Task<void> {
    for (const generation of generations) {
      const { file, print, fileId } = generation;
      if (!file || file instanceof GzipFile) continue;
      const isLive = fileId === this.live?.info.id;
      if (isLive && !print) continue;
      const { size, mtime } = file.stat();
      const grown = size > (print?.witness.end ?? 0) && (yield* takeFingerprint(file, size, false));
      if (print && !isWhole(yield* fit(file, print))) {
        closeFile(generation);
        continue;
      }
      generation.mtime = mtime;
      if (grown) {
        generation.print = print?.head.start ? { ...print, witness: grown.witness } : grown;
      }
    }
  }
}

/** A plain file and the compressed one that is being made of it are one generation. */
function* withoutHalfCompressed(candidates: Candidate[]): Task<Candidate[]> {
  const byPath = new Map(candidates.map((each) => [each.path, each]));
  const kept = [];
  for (const candidate of candidates) {
    const plain = candidate.compressed && byPath.get(withoutCompression(candidate.path));
    const whole = plain && plain.hold();
    if (plain && (!whole || (yield* candidate.isPrefixOf(whole)) !== false)) {
      candidate.take()?.close();
    } else kept.push(candidate);
  }
  return kept;
}
