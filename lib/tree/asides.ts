import { Turns } from "../drive/turns.ts";
import type { FileInfo } from "../host/file_system.ts";
import { type Stamp, stampOf } from "../host/stamp.ts";
import { bare, isPackedName } from "../identify/names/suffixes.ts";
import { ByPath } from "./by_path.ts";
import type { Folders } from "./folders.ts";
import type { Glance } from "./glance.ts";
import type { Member, Members } from "./members.ts";

/** A file that is no log for as long as it stays as it is. */
export interface Aside {
  path: string;
  info?: FileInfo;
  /** It has changed since it was set aside. */
  isStale?: boolean;
  /** It is new, and had no log when it was found. */
  isStray?: boolean;
  hasWarned?: boolean;
  /** Its stamp when the logs that read it were last told of a change. */
  wokenFor?: Stamp;
  /** Its stamp when it was last looked at for having a lost file's inode. */
  soughtFor?: Stamp;
}

/** The files of a tree that are set aside. One that changes is handed to the next scan. */
export class Asides extends ByPath<Aside> {
  /** Those that are due a check. */
  readonly rechecks = new Turns<Aside>();
  /** The stamp that a copy had when a log's look last found no use for it. */
  readonly #offered = new WeakMap<Aside | Member, Stamp>();

  constructor(
    readonly members: Members,
    readonly folders: Folders,
    readonly glance: Glance,
    readonly wake: (member: Member) => void,
  ) {
    super();
  }

  add(path: string): Aside {
    const aside = this.get(path) ?? { path };
    this.set(path, aside);
    return aside;
  }

  /** Has those looked at again that have a `lost` id, or lie in one of `folders` and have changed. */
  search(lost: ReadonlySet<string>, folders: Iterable<string>): void {
    for (const aside of this) {
      // Its look may end in another search, so it gets one for each change.
      if (!lost.has(aside.info?.id ?? "") || aside.soughtFor === stampOf(aside.info)) continue;
      aside.soughtFor = stampOf(aside.info);
      this.#reconsider(aside);
    }
    for (const folder of folders) {
      for (const aside of [...this.inFolder(folder)]) this.recheck(aside, lost);
    }
  }

  recheck(aside: Aside, lost?: ReadonlySet<string>): void {
    const { path, info: before, hasWarned } = aside;
    const info = this.glance.stat(path);
    if (!info) {
      this.delete(path);
      const log = isPackedName(path) ? this.members.get(bare(path))?.file.log : undefined;
      if (log && !log.info) log.requestLook();
      return this.folders.turns.add(path);
    }
    const isSame = info.id === before?.id;
    if (isSame && info.size === before.size && info.mtime === before.mtime) return;
    // A late writer's lines come through the log whose file it was.
    const readers = lost?.has(info.id) ? [] : this.members.reading(info.id);
    // Their looks may search, and come here again.
    if (!lost || aside.wokenFor !== stampOf(info)) readers.forEach((each) => this.wake(each));
    aside.wokenFor = stampOf(info);
    const isStillBinary = hasWarned && isSame && info.size >= before.size;
    if (readers.length === 0 && !isStillBinary) this.#reconsider(aside);
  }

  /** A file that was set aside as a copy has turned out to be none. */
  offer(path: string): void {
    const [aside, member] = [this.get(path), this.members.get(bare(path))];
    const log = member?.file.log;
    if (log && (!log.isNoLog || log.lookout.state !== "current")) return;
    // Its own look may call it a copy again, so it gets one for each change.
    const [taker, stamp] = log ? [member, stampOf(log.info)] : [aside, stampOf(aside?.info)];
    if (!taker || this.#offered.get(taker) === stamp) return;
    this.#offered.set(taker, stamp);
    if (log) log.requestLook();
    else if (!aside!.hasWarned) this.#reconsider(aside!);
  }

  #reconsider(aside: Aside): void {
    aside.isStale = true;
    this.folders.turns.add(aside.path);
  }
}
