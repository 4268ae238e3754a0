// What one look sees of a log's own files: the live one, and those that it has open.

import type { FileInfo, OpenFile } from "../host/file_system.ts";
import { baseName } from "../host/path.ts";
import { isSettled, NO_STAMP, stampOf } from "../host/stamp.ts";
import type { World } from "../host/world.ts";
import type { Position } from "../identify/bookmark.ts";
import { type File, isSameInfo, type LogFacts } from "../identify/facts.ts";
import {
  extended,
  isSameContent,
  isWhole,
  lengthOf,
  mayBeHeader,
} from "../identify/fingerprint.ts";
import {
  type History,
  isCopiedHeader,
  isNewcomer,
  liveOf,
  type Trace,
} from "../identify/history.ts";
import type { Settings } from "../options.ts";
import type { Examiner } from "./examiner.ts";
import { closeFile, type Generation, see } from "./generation.ts";
import type { LivePath } from "./live_path.ts";
import { isText } from "./nuls.ts";
import { Borrowed, openSame, unlessUnsettled, Unsettled } from "./open.ts";
import { readFit, readSurface } from "./sample.ts";
import { readRange, type Task } from "./task.ts";

/** Where reading starts in a file of `length` bytes. */
export type Start = (file: OpenFile, length: number, settings: Settings) => Position;

export class Sight {
  live?: File;
  readonly held = new Map<Trace, NonNullable<ReturnType<LogFacts["held"]["get"]>>>();
  start?: ReturnType<Start>;
  /** The stamp of the path before anything was read, and whether any change will show in it. */
  stamp = NO_STAMP;
  isSure = false;
  /** The time of day before anything was read. */
  takenAt = 0;
  #handle?: OpenFile;
  #empty?: { file: File; handle: OpenFile };
  #isTaken = false;
  /** What was known of the live generation, before more was seen of it away from the path. */
  #before?: Pick<Generation, "print" | "earlier" | "offset" | "mtime">;
  /** And before its file was taken for a new one. */
  #retimed?: { fileId: string; isMirror?: boolean };

  constructor(
    readonly history: History<Generation>,
    readonly path: LivePath,
    readonly examiner: Examiner,
  ) {}

  /** Whether the live file plainly holds the generation that it did. */
  get isSteady(): boolean {
    const { print, fileId } = liveOf(this.history) ?? {};
    const fit = print && this.live?.info.id === fileId ? this.live!.fits?.get(print) : undefined;
    return fit === "same" || (fit === "longer" && !mayBeHeader(print!));
  }

  /** With `keepsOpen`, the handle is there for the taking. */
  *take({ timeOfDay }: World, isFound: boolean, keepsOpen: boolean, start?: Start): Task {
    const { history, path } = this;
    this.takenAt = timeOfDay();
    const info = path.stat();
    this.stamp = stampOf(info);
    this.isSure = info !== undefined && isSettled(info, this.takenAt, timeOfDay());
    for (const generation of history.generations) {
      const { file, unpacked, fileId } = generation;
      if (file && (unpacked || fileId !== info?.id)) yield* this.#takeHeld(generation);
    }
    if (!info) return;
    const owner = this.#ownerOf(info);
    const handle = owner?.file ?? (this.#handle = path.open(info));
    const realPath = path.settings.by === "descriptor" && !history.isUnseen
      ? history.home
      : path.realPath(info);
    path.checkBounds(realPath);
    const live = this.live = this.examiner.file(realPath ?? history.home, info, {
      reading: path.settings,
      open: () => this.#openLive(info),
    });
    const { print } = owner ?? liveOf(history) ?? {};
    // A file that is found may be another's compressed copy. One that is named counts by its bytes.
    const name = isFound
      ? isNewcomer(history) ? baseName(path.path) : undefined
      : isText(path.settings) || isFromThePast(path.settings)
      ? ""
      : undefined;
    const how = { reading: path.settings, name, isLive: true };
    let surface = yield* readSurface(handle, info.size, { ...how, isHurried: true });
    const isSame = print && surface.print && isSameContent(surface.print, print);
    const fitness = print && (isSame ? "same" : yield* readFit(handle, print));
    if (surface.print?.head.start && !history.isUnseen && !(fitness && isWhole(fitness))) {
      surface = yield* readSurface(handle, info.size, how);
    }
    const { print: seen } = live.surface = surface;
    if (fitness) live.fits = new Map([[print, fitness]]);
    if (owner && (!fitness || isWhole(fitness))) {
      this.held.set(owner, { file: live, isProven: owner.isProven === true });
    } else if (owner && owner.phase !== "live") closeFile(owner);
    if (seen) this.start = start?.(handle, lengthOf(seen), path.settings);
    this.#isTaken = true;
    if (!keepsOpen) this.close();
  }

  /** Gives up the handle that it has kept, if others need one. */
  park(): void {
    if (this.#isTaken) this.close();
  }

  /** Throws `Unsettled` unless the path still names the live file, and all holds what it did. */
  *confirm(): Task {
    const { live, path } = this;
    // A copy of what an open file has been given meanwhile would pass for a new generation.
    for (const generation of this.history.generations) {
      const { print, phase, file } = generation;
      const seen = print && phase !== "live" ? undefined : this.held.get(generation)?.file;
      const now = seen && seen !== live ? file?.stat() : undefined;
      if (!now || now.size === seen!.info.size) continue;
      const isCut = now.size < seen!.info.size;
      if (!print || isCut || now.links !== seen!.info.links) throw new Unsettled();
    }
    const [info, print] = [path.stat(), live?.surface?.print];
    const isSameFile = info && live ? isSameInfo(live.info, info) : !info && !live;
    if (!isSameFile) throw new Unsettled();
    // A link's next target may have been given the inode of the last.
    const isByName = path.isLink && path.settings.by === "name";
    if (info && isByName && (path.realPath(info) ?? live!.path) !== live!.path) {
      throw new Unsettled();
    }
    // It grew as it was read, so a start would be sought in a part of it.
    const isPart = info?.size !== live?.info.size && lengthOf(print) > live!.info.size;
    if (isPart && this.history.isSeeking) throw new Unsettled();
    if (this.isSure && stampOf(info) === this.stamp) return;
    // A copy of its first bytes would have been taken for another generation.
    if (!print && info?.size !== live?.info.size) throw new Unsettled();
    if (!print && !info?.size) return;
    const handle = this.#handle ? new Borrowed(this.#handle) : this.#openLive(info!);
    try {
      // It may have been read between a truncation and a write of the same size.
      const isSame = print
        ? isWhole(yield* readFit(handle, print))
        : !(yield* readRange(handle, 0, 1))[0];
      if (!isSame) throw new Unsettled();
    } finally {
      handle.close();
    }
  }

  /** Has a live file that was only given a new time count as a new one, as any other sync brings. */
  takeAsFetched(): void {
    const [{ history }, ours] = [this, liveOf(this.history)!];
    this.#retimed = { fileId: ours.fileId, isMirror: history.isMirror };
    [ours.fileId, history.isMirror] = [`${ours.fileId} before`, true];
    this.held.delete(ours);
  }

  /** With a plan, a generation whose file has been taken for a new one must not read on in that. */
  closeRetimed(): void {
    if (this.#retimed) closeFile(liveOf(this.history)!);
  }

  /** Without a plan, those bytes are not to be read: unseen generations may come before them. */
  forget(): void {
    const ours = Object.assign(liveOf(this.history) ?? {}, this.#before);
    if (!this.#retimed) return;
    Object.assign(ours, { fileId: this.#retimed.fileId });
    this.history.isMirror = this.#retimed.isMirror;
  }

  takeLive(): OpenFile | undefined {
    const handle = this.#handle;
    this.#handle = undefined;
    return handle;
  }

  /** Only a handle that is open before the look ends shows an empty file from a later one. */
  holdEmpty(file: File): void {
    this.#empty = { file, handle: openSame(this.path.fs, file.path, file.info) };
  }

  takeEmpty(file: File | undefined): OpenFile | undefined {
    const handle = this.#empty?.file === file ? this.#empty?.handle : undefined;
    if (handle) this.#empty = undefined;
    return handle;
  }

  close(): void {
    this.takeLive()?.close();
    this.takeEmpty(this.#empty?.file)?.close();
  }

  #ownerOf({ id }: FileInfo): Generation | undefined {
    return this.history.generations.find((each) =>
      each.file && !each.unpacked && each.fileId === id
    );
  }

  #openLive(info: FileInfo): OpenFile {
    const handle = this.#ownerOf(info)?.file;
    return handle ? new Borrowed(handle) : this.path.open(info);
  }

  /** Brings the fingerprint of an open generation up to date, or lets go if it is overwritten. */
  *#takeHeld(generation: Generation): Task {
    const { phase, print, earlier, offset, mtime, unpacked, isProven = false } = generation;
    const [handle, reading] = [generation.file!, this.path.settings];
    const info = unlessUnsettled(() => handle.stat());
    if (!info) return closeFile(generation);
    const name = unpacked && generation.path;
    const file = this.examiner.file(name ?? "", info, {
      reading,
      name,
      open: () => new Borrowed(handle),
    });
    if (!unpacked) {
      const { print: seen } = file.surface = yield* readSurface(handle, info.size, {
        reading,
        isHurried: print !== undefined,
      });
      const isOutgrown = isCopiedHeader(generation) && lengthOf(seen) > lengthOf(print);
      if (isOutgrown || (print && !isWhole(yield* readFit(handle, print)))) {
        return closeFile(generation);
      }
      // One that was opened again while it was empty may be a later file with its inode.
      if (!print && !isProven) return closeFile(generation);
      if (phase === "live") this.#before = { print, earlier, offset, mtime };
      if (seen && isProven) see(generation, extended(print, seen));
      if (seen && !print && isText(reading)) generation.offset = seen.head.start;
      if (isProven) generation.mtime = info.mtime;
    }
    this.held.set(generation, { file, isProven });
  }
}

function isFromThePast({ from }: Settings): boolean {
  return from === "oldest" || (typeof from === "object" && "time" in from);
}
