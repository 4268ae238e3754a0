import type { SavedTree } from "../drive/feed.ts";
import { joinWithSlash } from "../host/path.ts";
import { isPackedName } from "../identify/names/suffixes.ts";
import type { Settings } from "../options.ts";
import type { Lost } from "../track/tree.ts";
import { Asides } from "./asides.ts";
import { Copies, type CopiesHost } from "./copies.ts";
import { Drafts } from "./drafts.ts";
import type { Folders } from "./folders.ts";
import { Glance } from "./glance.ts";
import type { Member, Members } from "./members.ts";
import { Resting } from "./resting.ts";
import type { Root } from "./roots.ts";
import type { Selector } from "./selector.ts";

/** What a roster has its feed do. */
export interface Host extends CopiesHost {
  wake(member: Member): void;
  /** Has a checkpoint keep the cursor of a resting file, or forget it. */
  rest(path: string, cursor: string | undefined): void;
}

/** Keeps account of a tree's files: which are followed, which rest, and which are set aside. */
export class Roster {
  readonly glance: Glance;
  readonly resting: Resting;
  readonly asides: Asides;
  readonly copies = new Copies(this);
  readonly drafts = new Drafts(this);
  hasStarted = false;
  /** During the first scan: the roots that have no past, and their files that look like copies. */
  #unseen = new Set<Root>();
  #copyLike: string[] = [];

  constructor(
    readonly members: Members,
    readonly folders: Folders,
    readonly selector: Selector,
    readonly host: Host,
  ) {
    this.glance = new Glance(folders.world.fs, folders.roots);
    this.asides = new Asides(members, folders, this.glance, host.wake);
    this.resting = new Resting(this.glance, {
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
    const copies = this.#copyLike.splice(0).filter((path) => !this.copies.adoptForItsPast(path));
    if (this.#unseen.size > 0) look();
    this.#unseen.clear();
    for (const path of [...copies, ...this.#copyLike.splice(0)]) this.copies.markAsOld(path);
    this.hasStarted = true;
  }

  /** Takes a file that a scan has found. */
  found(path: string, isLinked: boolean): void {
    let member = this.members.get(path);
    const [aside, log] = [this.asides.get(path), member?.file.log];
    // It is back, or a search is to learn that another's file has taken its name.
    if (log && !log.info && this.hasStarted) log.notice();
    if (!member && (!aside || aside.isStale) && !this.resting.has(path) && !this.drafts.has(path)) {
      const settings = this.selector.settingsFor(path, isLinked);
      if (aside) aside.isStale = false;
      const isCopyLike = !isLinked && this.selector.isCopyLike(path, settings);
      if (isCopyLike && this.isFirstScan(path)) this.#copyLike.push(path);
      if (isPackedName(path) && settings?.strategy !== "bytes") {
        this.copies.foundPacked(path, settings !== undefined);
      } else if (settings) member = this.#admit(path, settings, isLinked);
      else if (isCopyLike) this.copies.foundUnread(path);
    }
    if (member && isLinked) this.members.linked.add(member);
  }

  /** Takes a watcher's hint about a path that is no member's. */
  changed(path: string): void {
    const aside = this.asides.get(path);
    if (aside) this.asides.rechecks.add(aside);
    else if (!this.resting.changed(path)) this.folders.turns.add(path);
  }

  /** Queues the files that are set aside: those of a folder, up to a number, or all. */
  sweep(which?: string | number): void {
    for (const each of this.asides.select(which)) this.asides.rechecks.add(each);
    this.resting.sweep(which);
  }

  /** Looks for what is lost among the files that are not followed. */
  search(lost: Lost, folders: ReadonlySet<string>): void {
    this.asides.search(lost.ids, folders);
    for (const folder of folders) this.resting.recheckAll(folder);
    if (lost.ids.size > 0) this.copies.adoptOwners(lost, folders);
  }

  /** Drops a member that is gone, or is no log. */
  remove(member: Member): void {
    const { path, file: { log } } = member;
    this.members.remove(member);
    if (!log?.isNoLog) return this.asides.delete(path);
    // It may have changed since the look, with no further event to come.
    this.asides.rechecks.add(Object.assign(this.asides.add(path), { info: log.info }));
  }

  /** Whether a file would be read, if it were no copy of a known one. */
  isSelected(path: string): boolean {
    if (this.members.get(path)) return true;
    const { copies, selector } = this;
    return Boolean(isPackedName(path) ? copies.settingsOfPacked(path) : selector.byRules(path));
  }

  isFirstScan(path: string): boolean {
    return this.#unseen.has(this.folders.roots.of(path));
  }

  #resume(root: string, { old: { since, marks }, files }: SavedTree): void {
    this.copies.old.since = Math.max(this.copies.old.since, since);
    for (const mark of marks) this.copies.old.marks.add(mark);
    for (const { path: rest, resting } of files) {
      const path = joinWithSlash(root, rest);
      // A log that is known only by its compressed copy may be selected by the name of that.
      const settings = this.selector.byRules(path) ?? this.selector.byRules(`${path}.gz`);
      if (!settings || (resting && this.resting.restore(path, resting))) continue;
      this.host.adopt(path, settings, false);
    }
  }

  #admit(path: string, settings: Settings, isLinked: boolean): Member | undefined {
    if (this.hasStarted) this.copies.findOwners(path);
    const { roots, world: { timeOfDay } } = this.folders;
    const { ignoreOlder } = roots.of(path).rules;
    const info = ignoreOlder < Infinity ? this.glance.stat(path) : undefined;
    // A followed file may have moved here.
    const isOld = info !== undefined && timeOfDay() - info.mtime > ignoreOlder &&
      this.members.withClue(info.id).length === 0;
    const mayRest = info && !isLinked && settings.strategy !== "replace";
    if (mayRest && this.resting.takes(path, info, settings, isOld)) return;
    if (isOld) return this.host.adopt(path, { ...settings, from: "end" }, true);
    const member = this.host.adopt(path, settings, this.isFirstScan(path));
    this.copies.findEarlier(member);
    return member;
  }
}
