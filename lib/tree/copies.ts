import { Turns } from "../drive/turns.ts";
import { goalOf } from "../frame/seek.ts";
import type { FileInfo } from "../host/file_system.ts";
import { baseName, joinWithSlash } from "../host/path.ts";
import { stampOf } from "../host/stamp.ts";
import { PATIENCE_MS } from "../identify/bounds.ts";
import { markOf } from "../identify/history.ts";
import { DATE } from "../identify/names/dates.ts";
import { numbersIn } from "../identify/names/numbers.ts";
import { isConventional, likelyOwnersOf } from "../identify/names/owners.ts";
import { bare, isPackedName, isTemporary } from "../identify/names/suffixes.ts";
import { MultiMap } from "../multi_map.ts";
import type { Settings } from "../options.ts";
import type { Lost } from "../track/tree.ts";
import type { Asides } from "./asides.ts";
import type { Folders } from "./folders.ts";
import type { Glance } from "./glance.ts";
import { type Member, type Members, shapeAt } from "./members.ts";
import type { Resting } from "./resting.ts";
import { homesOf, parentOf } from "./roots.ts";
import type { Selector } from "./selector.ts";

export interface CopiesHost {
  /** Starts to follow a path. With `obeysFrom`, it was there at the first start. */
  adopt(path: string, settings: Settings, obeysFrom: boolean): Member;
  warn(path: string, code: string, message: string): void;
}

/** What is known of the tree. */
interface Known {
  readonly members: Members;
  readonly asides: Asides;
  readonly resting: Resting;
  readonly folders: Folders;
  readonly selector: Selector;
  readonly glance: Glance;
  readonly host: CopiesHost;
  readonly hasStarted: boolean;
  isFirstScan(path: string): boolean;
}

/** Finds a log for each file of a tree that is named like a copy, or accounts for it without one. */
export class Copies {
  readonly old = { marks: new Set<string>(), since: 0 };
  /** The warnings of files that have no log. Each is due once that has had time to appear. */
  readonly warnings = new Turns<() => void>();
  /** The compressed ones among those files, by their series. */
  readonly #packedStrays = new MultiMap<string, string>();

  constructor(readonly tree: Known) {}

  /** A writer that moves on may have compressed its first files before any of their kind was followed. */
  findEarlier({ path }: Member): void {
    if (this.#packedStrays.isEmpty) return;
    const series = shapeAt(path);
    for (const packed of this.#packedStrays.get(series)) {
      if (!this.settingsOfPacked(packed)) continue;
      this.#packedStrays.delete(series, packed);
      this.foundPacked(packed, true);
    }
  }

  /** A copy may be found before its log, and would then pass for a log itself. */
  findOwners(path: string): void {
    const { members, folders, selector } = this.tree;
    for (const name of likelyOwnersOf(baseName(path))) {
      for (const each of homesOf(path)) {
        const owner = joinWithSlash(each, name);
        if (!members.get(owner) && selector.byRules(owner)) folders.look(owner);
      }
    }
  }

  /** A log that has moved and is half-way through a rotation has only a copy's name. */
  adoptOwners({ ids, hasLog }: Lost, folders: ReadonlySet<string>): void {
    const { members, asides, glance, host, selector } = this.tree;
    for (const { path, info, isStray } of asides) {
      const isStirred = folders.has(parentOf(path));
      const owner = (isStirred || ids.has(info?.id ?? "")) && !members.get(path) &&
        this.#absentOwnerOf(path);
      if (!owner) continue;
      const isLost = ids.has(glance.stat(path)?.id ?? "") ||
        (hasLog && isStray && !members.hasNamesakeOf(owner));
      if (isLost) host.adopt(owner, selector.byRules(owner)!, false);
    }
  }

  /** With a start in the past, a log of which only copies are left is read too. */
  adoptForItsPast(path: string): boolean {
    const { members, glance, host, selector } = this.tree;
    const isOwned = members.get(bare(path)) ||
      members.ownersOf(path).some((log) => isConventional(baseName(log.path), baseName(path)));
    const packed = isPackedName(path) && !isOwned && this.settingsOfPacked(path);
    const log = packed ? bare(path) : this.#absentOwnerOf(path);
    const settings = packed || (log && selector.byRules(log));
    if (!settings || !goalOf(settings.from) || this.#isTooOld(path, glance.stat(path))) {
      return false;
    }
    return Boolean(host.adopt(log!, settings, true));
  }

  /** Only a numbered file with the shape of a followed one can be a log that came and went. */
  settingsOfPacked(path: string): Settings | undefined {
    const { members, selector } = this.tree;
    const plain = bare(path);
    const member = members.get(plain);
    if (member) return member.file.subject.settings;
    const isNumbered = numbersIn(baseName(plain)).length > 0 || DATE.test(parentOf(plain));
    if (!isNumbered || isTemporary(path) || !members.seriesAt(plain)) return;
    const settings = selector.byRules(plain) ?? selector.byRules(path);
    if (settings && hasCopies(settings)) return settings;
  }

  /** A compressed file is read as a copy of the log that has its name without the suffix. */
  foundPacked(path: string, isSelected: boolean): void {
    const { members, asides, resting, glance, host, hasStarted } = this.tree;
    const settings = this.settingsOfPacked(path);
    if (!settings && !isSelected) return this.foundUnread(path);
    const aside = asides.add(path);
    const isNews = stampOf(aside.info) !== stampOf(aside.info = glance.stat(path));
    if (this.tree.isFirstScan(path)) return;
    const hasRestingOwner = resting.wakeOwners(path, aside.info) || resting.has(bare(path));
    const log = members.get(bare(path))?.file.log;
    if (log) return log.lookout.request(isNews);
    if (hasRestingOwner || (aside.info && this.#isTooOld(path, aside.info))) return;
    if (settings) return void host.adopt(bare(path), settings, false);
    if (!hasStarted) return this.foundUnread(path);
    if (isTemporary(path)) return;
    this.#warnLater(path, "binary", () => {
      if (members.get(bare(path)) || members.ownersOf(path).length > 0) return;
      if (aside.info && members.knows(aside.info.id, this.#markOf(path, aside.info) ?? "")) return;
      return "is compressed and belongs to no log, so it is skipped";
    });
  }

  /** A log may come and go unseen. Its copies are not read, so the consumer is told of them. */
  foundUnread(path: string): void {
    const { members, asides, glance } = this.tree;
    if (this.tree.isFirstScan(path) || !this.#absentOwnerOf(path)) return;
    const info = asides.add(path).info = glance.stat(path);
    // A checkpoint of version 1 does not say which logs have come and gone.
    if (this.old.since > 0 || !info?.size || this.#isTooOld(path, info)) return;
    const mark = this.#markOf(path, info) ?? "";
    if (this.old.marks.has(mark)) return;
    this.#warnLater(path, "unexplained", () => {
      const owner = this.#absentOwnerOf(path);
      // A log that waits has yet to show whether this is its file, or has only been given its inode.
      const mustWait = members.reading(info.id).some(({ file }) => file.log!.isWaiting);
      if (mustWait) this.foundUnread(path);
      if (mustWait || !owner || members.knows(info.id, mark)) return;
      // It may have come too recently for a scan to have found it.
      if (homesOf(path).some((home) => glance.stat(joinWithSlash(home, baseName(owner))))) return;
      return "is named like a copy of a log that was never followed, so it is not read; " +
        `to have it read, make an empty ${baseName(owner)} beside it`;
    });
  }

  /** Remembers a copy that has no log, in case one appears. */
  markAsOld(path: string): void {
    const { members, asides, glance } = this.tree;
    const info = glance.stat(path);
    if (isPackedName(path)) asides.add(path).info = info;
    const isOwned = members.ownersOf(path).some((log) => parentOf(log.path) === parentOf(path));
    const mark = info && !isOwned && this.#markOf(path, info);
    if (mark) this.old.marks.add(mark);
  }

  /** `complaint` says what is still wrong with the file by then, if anything. */
  #warnLater(path: string, code: string, complaint: () => string | undefined): void {
    const { asides, glance, host, folders: { roots, world } } = this.tree;
    const [aside, full] = [asides.add(path), roots.full(path)];
    aside.isStray = true;
    if (isPackedName(path)) this.#packedStrays.add(shapeAt(path), path);
    this.warnings.addAt(() => {
      this.#packedStrays.delete(shapeAt(path), path);
      const text = !aside.hasWarned && glance.stat(path) && complaint();
      if (!text) return;
      aside.hasWarned = true;
      host.warn(full, code, `${full} ${text}`);
    }, world.clock() + PATIENCE_MS);
  }

  #markOf(path: string, info: FileInfo): string | undefined {
    const { folders, glance } = this.tree;
    const { settings } = folders.roots.of(path).rules;
    return glance.at(path, info, settings, markOf);
  }

  /** For a copy that has no log: the path beside it that would be followed as one. */
  #absentOwnerOf(path: string): string | undefined {
    const { members, resting, selector } = this.tree;
    const names = likelyOwnersOf(baseName(path));
    if (names.length === 0 || members.ownersOf(path).length > 0) return;
    const owner = names.map((name) => joinWithSlash(parentOf(path), name))
      .find((each) => selector.byRules(each));
    if (owner && !resting.has(owner) && hasCopies(selector.byRules(owner)!)) return owner;
  }

  #isTooOld(path: string, info: FileInfo | undefined): boolean {
    const { roots, world: { timeOfDay } } = this.tree.folders;
    return timeOfDay() - (info?.mtime ?? 0) > roots.of(path).rules.ignoreOlder;
  }
}

function hasCopies({ strategy, rotated }: Settings): boolean {
  return strategy !== "replace" && rotated !== false;
}
