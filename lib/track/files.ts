import { baseName, dirName } from "../host/path.ts";
import type { Verdict } from "../identify/books.ts";
import { type File, isSameFile, isSameInfo, type LogFacts } from "../identify/facts.ts";
import { lengthOf } from "../identify/fingerprint.ts";
import { isConventional, likelyOwnersOf } from "../identify/names/owners.ts";
import { isPackedName } from "../identify/names/suffixes.ts";
import { pathsAround } from "./around.ts";
import { companyOf } from "./company.ts";
import type { Examiner } from "./examiner.ts";
import { draftsOf, filedCopiesOf, isCopyName, type Names, namesOf } from "./family.ts";
import type { Listings } from "./listings.ts";
import type { Lookout } from "./lookout.ts";
import { describe, Unsettled } from "./open.ts";
import { otherLogOf } from "./others.ts";
import type { Sight } from "./sight.ts";
import type { Tree } from "./tree.ts";
import { type Whereabouts, whereaboutsOf } from "./whereabouts.ts";

/** How many files with unrelated names a search looks at. */
const MOST_SEARCHED = 4096;

const byLastChange = (a: File, b: File) => b.info.ctime - a.info.ctime;

/** The files that one look sees. Each path has one, however many logs ask for it. */
export class Files {
  readonly #files = new Map<string, File>();
  /** The live files that have new content. */
  readonly #renewed = new Set<string>();
  /** Whether a related path has the name of a copy, for any log. */
  readonly #isCopyName = new Map<string, boolean>();
  readonly #elsewhere = new Map<string, File[]>();

  constructor(
    readonly listings: Listings,
    readonly examiner: Examiner,
    readonly tree?: Tree<Lookout>,
  ) {}

  addLive({ live, isSteady }: Sight): void {
    if (!live) return;
    if (!this.#files.has(live.path)) this.#files.set(live.path, live);
    if (!isSteady) this.#renewed.add(live.path);
    if (this.tree) live.isSelected = true;
  }

  named(log: Lookout, names: Names): Pick<LogFacts, "files" | "followed"> {
    const [files, followed]: [File[], string[]] = [[], []];
    const where = whereaboutsOf(log);
    for (const [path, flags] of companyOf(log, names)) {
      const isFollowed = this.tree?.isFollowed(path) && !this.#isLeftBy(log, path);
      if (isFollowed) followed.push(path);
      // Another log's path may have been given a copy of this one.
      if (isFollowed && !this.#renewed.has(path)) continue;
      const isCopy = this.#isCopyName.get(path) || isCopyName(where, path);
      this.#isCopyName.set(path, isCopy);
      const file = this.#at(path, log, !isCopy);
      if (!file && !isCopy) continue;
      if (!file) {
        this.listings.distrust(dirName(path));
        throw new Unsettled();
      }
      files.push(Object.assign(file, flags));
    }
    return { files, followed };
  }

  /** Only their names and stamps count, so none is opened. */
  drafts({ history: { home } }: Lookout, names: Names): File[] {
    return draftsOf(this.listings, home, names).flatMap((path) => {
      const info = describe(this.listings.world.fs, path);
      return info ? { path, info } : [];
    });
  }

  filed(log: Lookout): File[] {
    return filedCopiesOf(this.listings, whereaboutsOf(log))
      .flatMap((path) => this.tree?.isFollowed(path) ? [] : this.#at(path, log, true) ?? []);
  }

  /** The files around a log, the most recently changed first. */
  around(log: Lookout): File[] {
    const where = whereaboutsOf(log);
    if (where.rotated === false) return [];
    const all = this.#elsewhere.get(dirName(where.home)) ?? this.#unaccounted(log, where);
    if (where.isSeeking && all.length === MOST_SEARCHED) {
      // A past that is cut short would look whole.
      return [...pathsAround(this.listings, where, "related")]
        .filter((path) => !this.tree?.isAccountedFor(path))
        .flatMap((path) => this.#at(path, log, true) ?? []);
    }
    const files = this.#withoutOthers(all, log, where);
    if (!this.tree || where.shapes.length === 0) return files;
    // Its copies may go to another folder from now on, where it has stopped looking.
    const named = [...namesOf(this.listings, { ...where, shapes: [] }).paths]
      .filter(([path, { isAfar }]) => isAfar && !this.tree!.isFollowed(path))
      .flatMap(([path]) => this.#at(path, log, true) ?? []);
    return named.length > 0 ? [...named.sort(byLastChange), ...files] : files;
  }

  /** A copy of `app-2.log` may have the header of `app.log`, so only an inode makes it that one's. */
  #withoutOthers(files: File[], { history }: Lookout, where: Whereabouts): File[] {
    const [stem] = baseName(where.home).split(".");
    const beside = this.listings.of(dirName(where.home));
    // A file that is compressed gets another inode, so one that has a plain file's was given it anew.
    const mayBeRenamed = ({ path, info }: File) =>
      history.generations.some((each) =>
        isSameFile(each, info) && (each.mark || !isPackedName(path))
      );
    return files.filter((file) => {
      if (!file.path.includes(stem) || mayBeRenamed(file)) return true;
      const other = otherLogOf(where, beside, dirName(file.path), baseName(file.path));
      // `app.log.1.txt` is named after `app.log.1`, but that is no log.
      return !other || isConventional(baseName(where.home), other);
    });
  }

  #unaccounted(log: Lookout, where: Whereabouts): File[] {
    const files: File[] = [];
    if (this.#elsewhere.size === 0) this.tree?.scan();
    this.#elsewhere.set(dirName(where.home), files);
    for (const path of pathsAround(this.listings, where)) {
      const file = this.tree?.isAccountedFor(path) ? undefined : this.#at(path, log, true);
      if (file) file.isMarkedIfOld = this.tree?.marksIfOld?.(path);
      if (file) file.hasOwner = this.tree?.hasOwner?.(path) || this.#hasOwnerNear(path, log);
      if (file && files.push(file) === MOST_SEARCHED) break;
    }
    return files.sort(byLastChange);
  }

  #hasOwnerNear(path: string, log: Lookout): boolean {
    const listings = [path, log.history.home, log.path.path]
      .map((each) => this.listings.of(dirName(each)));
    return likelyOwnersOf(baseName(path)).some((owner) =>
      listings.some(({ kinds }) => ["file", "symlink"].includes(kinds.get(owner)!))
    );
  }

  /** Throws `Unsettled` if a rotated file has changed, other than as a late writer changes it. */
  confirm(file: File, { is, trace }: Pick<Verdict, "is" | "trace">, mayHaveWriter: boolean): void {
    const isNew = is === "new";
    if (this.#isCopyName.get(file.path) === false && !isNew && (!trace || trace.isOld)) return;
    const [then, now] = [file.info, describe(this.listings.world.fs, file.path)];
    // One that was short, or new and ended within a line, may have been a copy in the making.
    const mayGrow = isNew
      ? then.size === 0 || (mayHaveWriter && file.surface?.endsLine)
      : mayHaveWriter && (file.surface?.mark || then.size >= lengthOf(trace?.print));
    const isSame = now && isSameInfo(then, now) &&
      ((mayGrow && now.size > then.size) || (now.size === then.size && now.mtime === then.mtime));
    if (!isSame) throw new Unsettled();
  }

  /** A list knows a link by its last target, even if it has moved on. */
  #isLeftBy(log: Lookout, path: string): boolean {
    return path === log.history.home && this.tree!.logsAt([path]).includes(log);
  }

  #at(path: string, log: Lookout, isStranger: boolean): File | undefined {
    const known = this.#files.get(path);
    const info = known ? undefined : describe(this.listings.world.fs, path);
    if (!info) return known;
    const file = this.examiner.file(path, info, {
      reading: log.path.settings,
      name: baseName(path),
      isHurried: log.history.isUnseen,
      isStranger,
    });
    file.isSelected = this.tree?.isSelected(path) && !this.#isLeftBy(log, path);
    log.memory?.recall(file);
    this.#files.set(path, file);
    return file;
  }
}
