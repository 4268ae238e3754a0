import { decodeCursor, encodeCursor } from "../cursor/format.ts";
import { Turns } from "../drive/turns.ts";
import { startOf } from "../frame/position.ts";
import type { FileInfo } from "../host/file_system.ts";
import { baseName, joinWithSlash } from "../host/path.ts";
import { type Bookmark, inodeNumber } from "../identify/bookmark.ts";
import { isWhole, lengthOf } from "../identify/fingerprint.ts";
import { DATE } from "../identify/names/dates.ts";
import { isConventional, ownersOf } from "../identify/names/owners.ts";
import { bare } from "../identify/names/suffixes.ts";
import type { Settings } from "../options.ts";
import { newId } from "../track/generation.ts";
import { readFit } from "../track/sample.ts";
import { runToEnd } from "../track/task.ts";
import { ByPath } from "./by_path.ts";
import type { Glance } from "./glance.ts";
import { homesOf, parentOf } from "./roots.ts";

/** A file that is too old to follow. Only the cursor at its end is kept. */
interface Sleeper extends Pick<Bookmark, "inode" | "mtime"> {
  path: string;
  cursor: string;
  size: number;
}

/** What the resting files have their tree do. */
export interface Waker {
  /** Follows a path from a cursor on. */
  follow(path: string, cursor: string): void;
  /** Takes what the path names now for a new file. */
  forget(path: string): void;
  /** Has a checkpoint keep the cursor. */
  save(path: string, cursor: string): void;
}

/** The files that `ignoreOlder` leaves alone until they change. */
export class Resting {
  readonly rechecks = new Turns<Sleeper>();
  readonly #byPath = new ByPath<Sleeper>();
  readonly #byInode = new Map<number, Sleeper>();

  constructor(readonly glance: Glance, readonly waker: Waker) {}

  has(path: string): boolean {
    return this.#byPath.get(path) !== undefined;
  }

  /** Takes a file that has been found, unless it is to be followed as any other. */
  takes(path: string, info: FileInfo, settings: Settings, isOld: boolean): boolean {
    const original = this.#byInode.get(inodeNumber(info.id));
    if (!isOld) this.wakeOwners(path, info);
    const hasChanged = original && (!isOld || info.size > original.size);
    if (hasChanged && this.#isIn(original, path, info, settings)) {
      // It has moved here, with new lines.
      this.#wake(original);
      this.waker.follow(path, original.cursor);
      return true;
    }
    if (!isOld) return false;
    const bookmark = this.glance.at(path, info, settings, ({ print, endsLine }, file) => {
      if (!print) return;
      const end = lengthOf(print);
      const isEnd = endsLine && settings.delimiter === undefined;
      const offset = isEnd ? end : startOf(file, end, { ...settings, from: "end" }).offset;
      const inode = inodeNumber(info.id);
      return { id: newId(), print, offset, inode, mtime: info.mtime };
    });
    if (!bookmark) return false;
    const rest = { previous: "unknown", older: 0, isResting: true } as const;
    this.#add(path, encodeCursor({ name: 0, bookmark: { ...bookmark, ...rest } }), bookmark);
    return true;
  }

  /** Takes a file from a checkpoint. Returns false if its cursor is damaged. */
  restore(path: string, cursor: string): boolean {
    const { bookmark } = decodeCursor(cursor) ?? {};
    if (bookmark) this.rechecks.add(this.#add(path, cursor, bookmark));
    return bookmark !== undefined;
  }

  /** Wakes the logs of which a file may be a new copy. Returns whether any rests, or did. */
  wakeOwners(path: string, info: FileInfo | undefined): boolean {
    if (this.#byInode.size === 0) return false;
    const folders = homesOf(path);
    const owners = [...ownersOf(baseName(path))]
      .flatMap((name) =>
        folders.flatMap((each) => this.#byPath.get(joinWithSlash(each, name)) ?? [])
      );
    for (const owner of owners.filter(({ mtime }) => info && info.mtime > mtime + 1)) {
      // A date is not used again, so this is that very file, which may have had more lines.
      if (owner.path !== bare(path) || !DATE.test(baseName(path))) this.recheck(owner);
      this.#wake(owner);
    }
    return owners.length > 0;
  }

  /** Takes a watcher's hint. Returns whether it was about a resting file. */
  changed(path: string): boolean {
    const sleeper = this.#byPath.get(path);
    if (sleeper) this.rechecks.add(sleeper);
    return sleeper !== undefined;
  }

  sweep(which?: string | number): void {
    for (const sleeper of this.#byPath.select(which)) this.rechecks.add(sleeper);
  }

  recheckAll(folder: string): void {
    for (const sleeper of [...this.#byPath.inFolder(folder)]) this.recheck(sleeper);
  }

  recheck(sleeper: Sleeper): void {
    const info = this.glance.stat(sleeper.path);
    const isThere = info !== undefined && inodeNumber(info.id) === sleeper.inode;
    if (isThere && info.size === sleeper.size && Math.floor(info.mtime) === sleeper.mtime) return;
    // An old copy that is shifted along or deleted has lost nothing.
    if (isThere || !this.#isCopy(sleeper)) this.#wake(sleeper);
    else if (this.#remove(sleeper)) this.waker.forget(sleeper.path);
  }

  /** With no `app.log` beside it, `app-2026-12-20.log` is a log. */
  #isCopy({ path }: Sleeper): boolean {
    const name = baseName(path);
    return ownersOf(name).some((owner) =>
      isConventional(owner, name) &&
      (!DATE.test(name) || this.glance.stat(joinWithSlash(parentOf(path), owner)))
    );
  }

  #add(
    path: string,
    cursor: string,
    { inode, mtime, print }: Pick<Bookmark, "inode" | "mtime" | "print">,
  ): Sleeper {
    const sleeper = { path, cursor, inode, mtime: Math.floor(mtime), size: lengthOf(print) };
    this.#byPath.set(path, sleeper);
    this.#byInode.set(inode, sleeper);
    this.waker.save(path, cursor);
    return sleeper;
  }

  /** Inodes are used again, so its content must be there too. */
  #isIn({ cursor }: Sleeper, path: string, info: FileInfo, settings: Settings): boolean {
    const { print } = decodeCursor(cursor)!.bookmark;
    const fit = this.glance.at(path, info, settings, (_, file) => runToEnd(readFit(file, print)));
    return isWhole(fit ?? "other");
  }

  #wake(sleeper: Sleeper): void {
    if (this.#remove(sleeper)) this.waker.follow(sleeper.path, sleeper.cursor);
  }

  #remove(sleeper: Sleeper): boolean {
    const { path, inode } = sleeper;
    if (this.#byPath.get(path) !== sleeper) return false;
    this.#byPath.delete(path);
    if (this.#byInode.get(inode) === sleeper) this.#byInode.delete(inode);
    return true;
  }
}
