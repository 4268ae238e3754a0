import { Turns } from "../drive/turns.ts";
import { codeOf } from "../host/errors.ts";
import type { FileInfo } from "../host/file_system.ts";
import { baseName, join } from "../host/path.ts";
import { stampOf } from "../host/stamp.ts";
import type { Old } from "../identify/facts.ts";
import { keyOf } from "../identify/fingerprint.ts";
import { bare, isPackedName, isTemporary, numbersIn } from "../identify/names.ts";
import type { Settings } from "../options.ts";
import { Unsettled } from "../track/open.ts";
import { readSurface } from "../track/sample.ts";
import { runToEnd } from "../track/task.ts";
import { ByPath } from "./by_path.ts";
import { type Folders, parentOf } from "./folders.ts";
import { type Member, Members } from "./members.ts";
import type { Selector } from "./selector.ts";

/** A selected file that is no log for as long as it stays as it is. */
interface Aside {
  path: string;
  info?: FileInfo;
  /** It has changed since it was set aside. */
  isStale?: boolean;
  hasWarned?: boolean;
}

/** What a roster has its feed do. */
export interface Host {
  /** Starts to follow a path. With `obeysFrom`, it was there at the first start. */
  adopt(path: string, settings: Settings, obeysFrom: boolean): Member;
  wake(member: Member): void;
  warn(path: string, code: string, message: string): void;
}

/** Keeps account of a tree's files: which are followed, and which are set aside as copies. */
export class Roster {
  readonly members = new Members();
  readonly old = { marks: new Set<string>(), since: 0 };
  /** The files that were set aside, and are due a check. */
  readonly rechecks = new Turns<Aside>();
  readonly #aside = new ByPath<Aside>();
  /** During the first scan, the files that look like copies. */
  #copies?: string[];
  #hasStarted = false;

  constructor(readonly folders: Folders, readonly selector: Selector, readonly host: Host) {}

  /** Scans the tree for the first time. `look` must give each new log its first look. */
  start(look: () => void): void {
    const copies = this.#copies = [];
    this.folders.scan();
    look();
    this.#copies = undefined;
    for (const path of copies) this.#markAsOld(path);
    this.#hasStarted = true;
  }

  resume(old: Old, paths: string[]): void {
    Object.assign(this.old, old);
    for (const path of paths) {
      // A log that is known only by its compressed copy may be selected by the name of that.
      const settings = this.selector.byRules(path) ?? this.selector.byRules(`${path}.gz`);
      if (settings) this.host.adopt(path, settings, false);
    }
    this.folders.scan();
    this.#hasStarted = true;
  }

  /** Takes a file that a scan has found. */
  found(path: string, isLinked: boolean): void {
    let member = this.members.get(path);
    const aside = this.#aside.get(path);
    if (!member && (!aside || aside.isStale)) {
      const settings = this.selector.settingsFor(path, isLinked);
      if (aside) aside.isStale = false;
      const isPacked = isPackedName(path) && settings?.strategy !== "bytes";
      if (isPacked || (!settings && /\d$/.test(path))) this.#copies?.push(path);
      if (isPacked) this.#foundPacked(path, settings !== undefined);
      else if (settings) member = this.host.adopt(path, settings, this.#copies !== undefined);
    }
    if (member && isLinked) this.members.linked.add(member);
  }

  /** Takes a watcher's hint about a path that is no member's. */
  changed(path: string): void {
    const aside = this.#aside.get(path);
    if (aside) this.rechecks.add(aside);
    else this.folders.turns.add(path);
  }

  /** Queues the files that are set aside: those of a folder, up to a number, or all. */
  sweep(which?: string | number): void {
    const aside = this.#aside;
    const due = typeof which === "string"
      ? aside.inFolder(which)
      : which
      ? aside.some(which)
      : aside;
    for (const each of due) this.rechecks.add(each);
  }

  /** Has the files that are set aside looked at again, if they have changed or have a `lost` id. */
  search(lost: ReadonlySet<string>, folders: Iterable<string>): void {
    for (const aside of this.#aside) if (lost.has(aside.info?.id ?? "")) this.#reconsider(aside);
    for (const folder of folders) {
      for (const aside of [...this.#aside.inFolder(folder)]) this.recheck(aside, lost);
    }
  }

  recheck(aside: Aside, lost?: ReadonlySet<string>): void {
    const { path, info: before, hasWarned } = aside;
    const info = this.#stat(path);
    if (!info) {
      this.#aside.delete(path);
      const log = isPackedName(path) ? this.members.get(bare(path))?.file.log : undefined;
      if (log && !log.info) log.requestLook();
      return this.folders.turns.add(path);
    }
    const isSame = info.id === before?.id;
    if (isSame && info.size === before.size && info.mtime === before.mtime) return;
    // A late writer's lines come through the log whose file it was.
    const readers = lost?.has(info.id) ? [] : this.members.reading(info.id);
    for (const reader of readers) this.host.wake(reader);
    const isStillBinary = hasWarned && isSame && info.size >= before.size;
    if (readers.length === 0 && !isStillBinary) this.#reconsider(aside);
  }

  /** A file that was set aside as a copy has turned out to be none. */
  offer(path: string): void {
    const aside = this.#aside.get(path);
    if (aside && !aside.hasWarned && !this.members.get(bare(path))) this.#reconsider(aside);
  }

  noteWarning(path: string): void {
    this.#setAside(path).hasWarned = true;
  }

  /** Drops a member that is gone, or is no log. */
  remove(member: Member): void {
    const { path, file: { log } } = member;
    this.members.remove(member);
    if (!log?.isCopy) return this.#aside.delete(path);
    // It may have changed since the look, with no further event to come.
    this.rechecks.add(Object.assign(this.#setAside(path), { info: log.info }));
  }

  /** Whether a file would be read, if it were no copy of a known one. */
  isSelected(path: string): boolean {
    if (this.members.get(path)) return true;
    return (isPackedName(path) ? this.#settingsOfPacked(path) : this.selector.byRules(path)) !==
      undefined;
  }

  /** A compressed file is read as a copy of the log that has its name without the suffix. */
  #foundPacked(path: string, isSelected: boolean): void {
    const settings = this.#settingsOfPacked(path);
    if (!settings && !isSelected) return;
    const aside = this.#setAside(path);
    const isNews = stampOf(aside.info) !== stampOf(aside.info = this.#stat(path));
    if (this.#copies) return;
    const log = this.members.get(bare(path))?.file.log;
    if (log) return log.lookout.request(isNews);
    if (settings) return void this.host.adopt(bare(path), settings, false);
    const isOwned = isTemporary(path) || this.members.ownersOf(path).length > 0;
    if (!this.#hasStarted || isOwned || aside.hasWarned) return;
    aside.hasWarned = true;
    const full = join(this.folders.root, path);
    this.host.warn(full, "binary", `${full} is compressed and belongs to no log, so it is skipped`);
  }

  /** Only a numbered file with the shape of a followed one can be a log that came and went. */
  #settingsOfPacked(path: string): Settings | undefined {
    const plain = bare(path);
    const member = this.members.get(plain);
    if (member) return member.file.subject.settings;
    const isNumbered = numbersIn(baseName(plain)).length > 0;
    if (!isNumbered || isTemporary(path) || !this.members.seriesAt(plain)) return;
    const settings = this.selector.byRules(plain) ?? this.selector.byRules(path);
    if (settings?.strategy !== "replace" && settings?.rotated !== false) return settings;
  }

  #setAside(path: string): Aside {
    const aside = this.#aside.get(path) ?? { path };
    this.#aside.set(path, aside);
    return aside;
  }

  #reconsider(aside: Aside): void {
    aside.isStale = true;
    this.folders.turns.add(aside.path);
  }

  /** Remembers a copy that has no log, in case one appears. */
  #markAsOld(path: string): void {
    const { root, rules: { settings: reading }, world: { fs } } = this.folders;
    const info = this.#stat(path);
    if (isPackedName(path)) this.#setAside(path).info = info;
    const isOwned = this.members.ownersOf(path).some((log) =>
      parentOf(log.path) === parentOf(path)
    );
    if (!info || isOwned) return;
    const { mark, print } = unlessFailing(() => {
      const file = fs.open(join(root, path));
      try {
        return runToEnd(readSurface(file, info.size, { reading, name: path, isHurried: true }));
      } finally {
        file.close();
      }
    }) ?? {};
    if (mark || print) this.old.marks.add(mark ?? keyOf(print!));
  }

  #stat(path: string): FileInfo | undefined {
    const info = unlessFailing(() => this.folders.world.fs.stat(join(this.folders.root, path)));
    if (info?.kind === "file") return info;
  }
}

/** A scan meets the same trouble, and reports it. */
function unlessFailing<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    if (!codeOf(error) && !(error instanceof Unsettled)) throw error;
  }
}
