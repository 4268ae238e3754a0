import type { SavedTree } from "../drive/feed.ts";
import { Turns } from "../drive/turns.ts";
import { goalOf } from "../frame/seek.ts";
import type { FileInfo } from "../host/file_system.ts";
import { baseName, joinWithSlash } from "../host/path.ts";
import { stampOf } from "../host/stamp.ts";
import { keyOf } from "../identify/fingerprint.ts";
import {
  bare,
  isConventional,
  isPackedName,
  isTemporary,
  numbersIn,
  ownersOf,
} from "../identify/names.ts";
import type { Settings } from "../options.ts";
import { ByPath } from "./by_path.ts";
import type { Folders } from "./folders.ts";
import { Glance } from "./glance.ts";
import type { Member, Members } from "./members.ts";
import { Resting } from "./resting.ts";
import { isRoot, parentOf, type Root } from "./roots.ts";
import type { Selector } from "./selector.ts";

/** A selected file that is no log for as long as it stays as it is. */
interface Aside {
  path: string;
  info?: FileInfo;
  /** It has changed since it was set aside. */
  isStale?: boolean;
  hasWarned?: boolean;
  /** Its stamp when the logs that read it were last told of a change. */
  wokenFor?: string;
}

/** What a roster has its feed do. */
export interface Host {
  /** Starts to follow a path. With `obeysFrom`, it was there at the first start. */
  adopt(path: string, settings: Settings, obeysFrom: boolean): Member;
  wake(member: Member): void;
  /** Has a checkpoint keep the cursor of a resting file, or forget it. */
  rest(path: string, cursor: string | undefined): void;
  warn(path: string, code: string, message: string): void;
}

/** Keeps account of a tree's files: which are followed, and which are set aside as copies. */
export class Roster {
  readonly resting: Resting;
  readonly old = { marks: new Set<string>(), since: 0 };
  /** The files that were set aside, and are due a check. */
  readonly rechecks = new Turns<Aside>();
  readonly #aside = new ByPath<Aside>();
  readonly #glance: Glance;
  /** During the first scan: the roots that have no past, and their files that look like copies. */
  #unseen = new Set<Root>();
  #copies: string[] = [];
  #hasStarted = false;

  constructor(
    readonly members: Members,
    readonly folders: Folders,
    readonly selector: Selector,
    readonly host: Host,
  ) {
    this.#glance = new Glance(folders.world.fs, folders.roots);
    this.resting = new Resting(this.#glance, {
      save: host.rest,
      forget: (path) => (host.rest(path, undefined), folders.turns.add(path)),
      follow: (path, cursor) => {
        const settings = selector.byRules(path);
        if (settings) host.wake(host.adopt(path, { ...settings, from: { cursor } }, true));
        else host.rest(path, undefined);
      },
    });
  }

  /** Scans the tree for the first time. `look` must give each new log its first look. */
  start(savedOf: (root: string) => SavedTree | undefined, look: () => void): void {
    const { roots } = this.folders;
    // The files that a checkpoint knows are claimed by the innermost of two roots.
    const depthOf = (root: string) => roots.full(root).length;
    for (const root of roots.paths.sort((a, b) => depthOf(b) - depthOf(a))) {
      const saved = savedOf(roots.full(root));
      if (saved) this.#resume(root, saved);
      else this.#unseen.add(roots.of(root));
    }
    this.folders.scan();
    const copies = this.#copies.splice(0).filter((path) => !this.#adoptForItsPast(path));
    if (this.#unseen.size > 0) look();
    this.#unseen.clear();
    for (const path of [...copies, ...this.#copies.splice(0)]) this.#markAsOld(path);
    this.#hasStarted = true;
  }

  /** Takes a file that a scan has found. */
  found(path: string, isLinked: boolean): void {
    let member = this.members.get(path);
    const [aside, log] = [this.#aside.get(path), member?.file.log];
    // It is back, or a search is to learn that another's file has taken its name.
    if (log && !log.info && this.#hasStarted) log.notice();
    if (!member && (!aside || aside.isStale) && !this.resting.has(path)) {
      const settings = this.selector.settingsFor(path, isLinked);
      if (aside) aside.isStale = false;
      const isPacked = isPackedName(path) && settings?.strategy !== "bytes";
      if (this.#isFirstScan(path) && !isLinked && this.selector.isCopyLike(path, settings)) {
        this.#copies.push(path);
      }
      if (isPacked) this.#foundPacked(path, settings !== undefined);
      else if (settings) {
        if (this.#hasStarted) this.#findOwners(path);
        member = this.#admit(path, settings, isLinked);
      }
    }
    if (member && isLinked) this.members.linked.add(member);
  }

  /** Takes a watcher's hint about a path that is no member's. */
  changed(path: string): void {
    const aside = this.#aside.get(path);
    if (aside) this.rechecks.add(aside);
    else if (!this.resting.changed(path)) this.folders.turns.add(path);
  }

  /** Queues the files that are set aside: those of a folder, up to a number, or all. */
  sweep(which?: string | number): void {
    for (const each of this.#aside.select(which)) this.rechecks.add(each);
    this.resting.sweep(which);
  }

  /** Has the files that are set aside looked at again, if they have changed or have a `lost` id. */
  search(lost: ReadonlySet<string>, folders: Iterable<string>): void {
    for (const aside of this.#aside) if (lost.has(aside.info?.id ?? "")) this.#reconsider(aside);
    for (const folder of folders) {
      for (const aside of [...this.#aside.inFolder(folder)]) this.recheck(aside, lost);
      this.resting.recheckAll(folder);
      if (lost.size > 0) this.#adoptOwners(folder, lost);
    }
  }

  recheck(aside: Aside, lost?: ReadonlySet<string>): void {
    const { path, info: before, hasWarned } = aside;
    const info = this.#glance.stat(path);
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
    // Their looks may search, and come here again.
    if (!lost || aside.wokenFor !== stampOf(info)) readers.forEach((each) => this.host.wake(each));
    aside.wokenFor = stampOf(info);
    const isStillBinary = hasWarned && isSame && info.size >= before.size;
    if (readers.length === 0 && !isStillBinary) this.#reconsider(aside);
  }

  /** A file that was set aside as a copy has turned out to be none. */
  offer(path: string): void {
    const [aside, member] = [this.#aside.get(path), this.members.get(bare(path))];
    const log = member?.file.log;
    if (aside && !aside.hasWarned && !log) this.#reconsider(aside);
    if (!member || !log?.isCopy || log.lookout.state !== "current") return;
    // Its own look may call it a copy again, so it gets one for each change.
    const stamp = stampOf(log.info);
    if (member.offered !== stamp) log.requestLook();
    member.offered = stamp;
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

  #resume(root: string, { old: { since, marks }, files }: SavedTree): void {
    this.old.since = Math.max(this.old.since, since);
    for (const mark of marks) this.old.marks.add(mark);
    for (const { path: rest, resting } of files) {
      const path = joinWithSlash(root, rest);
      // A log that is known only by its compressed copy may be selected by the name of that.
      const settings = this.selector.byRules(path) ?? this.selector.byRules(`${path}.gz`);
      if (!settings || (resting && this.resting.restore(path, resting))) continue;
      this.host.adopt(path, settings, false);
    }
  }

  #isFirstScan(path: string): boolean {
    return this.#unseen.has(this.folders.roots.of(path));
  }

  #admit(path: string, settings: Settings, isLinked: boolean): Member | undefined {
    const { roots, world: { timeOfDay } } = this.folders;
    const { ignoreOlder } = roots.of(path).rules;
    const info = ignoreOlder < Infinity ? this.#glance.stat(path) : undefined;
    // A followed file may have moved here.
    const isOld = info !== undefined && timeOfDay() - info.mtime > ignoreOlder &&
      this.members.withClue(info.id).length === 0;
    const mayRest = info && !isLinked && settings.strategy !== "replace";
    if (mayRest && this.resting.takes(path, info, settings, isOld)) return;
    if (isOld) return this.host.adopt(path, { ...settings, from: "end" }, true);
    return this.host.adopt(path, settings, this.#isFirstScan(path));
  }

  /** With a start in the past, a log of which only a compressed file is left is read too. */
  #adoptForItsPast(path: string): boolean {
    const { roots, world: { timeOfDay } } = this.folders;
    const isOwned = this.members.get(bare(path)) ||
      this.members.ownersOf(path).some((log) => isConventional(baseName(log.path), baseName(path)));
    const settings = isPackedName(path) && !isOwned && this.#settingsOfPacked(path);
    if (!settings || !goalOf(settings.from)) return false;
    const age = timeOfDay() - (this.#glance.stat(path)?.mtime ?? 0);
    if (age > roots.of(path).rules.ignoreOlder) return false;
    return Boolean(this.host.adopt(bare(path), settings, true));
  }

  /** A copy may be found before its log, and would then pass for a log itself. */
  #findOwners(path: string): void {
    const [name, folder] = [baseName(path), parentOf(path)];
    for (const owner of ownersOf(name).filter((each) => isConventional(each, name))) {
      for (const each of isRoot(folder) ? [folder] : [folder, parentOf(folder)]) {
        const log = joinWithSlash(each, owner);
        if (!this.members.get(log) && this.selector.byRules(log)) this.folders.look(log);
      }
    }
  }

  /** A log that has moved and is half-way through a rotation has only a copy's name. */
  #adoptOwners(folder: string, lost: ReadonlySet<string>): void {
    const { members, resting, selector } = this;
    for (const name of this.#glance.namesIn(folder)) {
      const path = joinWithSlash(folder, name);
      if (members.get(path) || members.ownersOf(path).length > 0) continue;
      const owner = ownersOf(name).map((each) => joinWithSlash(folder, each)).find((each) =>
        selector.byRules(each)
      );
      if (!owner || resting.has(owner) || !lost.has(this.#glance.stat(path)?.id ?? "")) continue;
      const settings = selector.byRules(owner)!;
      if (hasCopies(settings)) this.host.adopt(owner, settings, false);
    }
  }

  /** A compressed file is read as a copy of the log that has its name without the suffix. */
  #foundPacked(path: string, isSelected: boolean): void {
    const settings = this.#settingsOfPacked(path);
    if (!settings && !isSelected) return;
    const aside = this.#setAside(path);
    const isNews = stampOf(aside.info) !== stampOf(aside.info = this.#glance.stat(path));
    if (this.#isFirstScan(path)) return;
    const hasRestingOwner = this.resting.wakeOwners(path, aside.info) ||
      this.resting.has(bare(path));
    const log = this.members.get(bare(path))?.file.log;
    if (log) return log.lookout.request(isNews);
    const { roots, world: { timeOfDay } } = this.folders;
    const isOld = timeOfDay() - (aside.info?.mtime ?? Infinity) > roots.of(path).rules.ignoreOlder;
    if (hasRestingOwner || isOld) return;
    if (settings) return void this.host.adopt(bare(path), settings, false);
    const isOwned = isTemporary(path) || this.members.ownersOf(path).length > 0;
    if (!this.#hasStarted || isOwned || aside.hasWarned) return;
    aside.hasWarned = true;
    const full = roots.full(path);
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
    if (settings && hasCopies(settings)) return settings;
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
    const { settings } = this.folders.roots.of(path).rules;
    const info = this.#glance.stat(path);
    if (isPackedName(path)) this.#setAside(path).info = info;
    const isOwned = this.members.ownersOf(path).some((log) =>
      parentOf(log.path) === parentOf(path)
    );
    if (!info || isOwned) return;
    const { mark, print } = this.#glance.at(path, info, settings, (surface) => surface) ?? {};
    if (mark || print) this.old.marks.add(mark ?? keyOf(print!));
  }
}

function hasCopies({ strategy, rotated }: Settings): boolean {
  return strategy !== "replace" && rotated !== false;
}
