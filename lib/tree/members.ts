import type { FollowedFile } from "../drive/followed_file.ts";
import { baseName, joinWithSlash } from "../host/path.ts";
import { LOOKALIKES } from "../identify/bounds.ts";
import { type Fingerprint, isOneLine } from "../identify/fingerprint.ts";
import { firstLinesOf, isUnfinished, markOf } from "../identify/history.ts";
import { withoutDatedFolders } from "../identify/names/dates.ts";
import { numbersIn } from "../identify/names/numbers.ts";
import { ownersOf } from "../identify/names/owners.ts";
import { seriesOf } from "../identify/names/shapes.ts";
import { MultiMap } from "../multi_map.ts";
import type { Log } from "../track/log.ts";
import type { Lookout } from "../track/lookout.ts";
import type { Clue } from "../track/tree.ts";
import { ByPath } from "./by_path.ts";
import type { Share } from "./pool.ts";
import { homesOf, parentOf } from "./roots.ts";
import { type Queued, Series } from "./series.ts";

/** A followed file of a tree. */
export class Member implements Queued {
  file!: FollowedFile;
  series!: Series<Member>;
  share!: Share<Member>;
  ticket?: Queued["ticket"];
  isSource?: boolean;
  /** The inodes, first lines and marks under which it is entered. */
  keys: Clue[] = [];
  /** It had no second line when it was entered. */
  awaitsKey = false;
  /** When its first bytes may be read. */
  startsAt?: number;
  /** Its newest generation, as the last look saw it. */
  print?: Fingerprint;

  /** `path` is what its group knows it by. */
  constructor(readonly path: string) {}

  /** Whether it has had content of its own. */
  get isFollowed(): boolean {
    return !this.file.log?.isNewcomer && !this.file.log?.isNoLog;
  }
}

/** The followed files of a tree, by path, by series, and by what may link them into families. */
export class Members extends ByPath<Member> {
  /** Their targets' changes are announced under other names, if at all. */
  readonly linked = new Set<Member>();
  readonly #byFile = new Map<FollowedFile | Lookout, Member>();
  readonly #byKey = new MultiMap<Clue, Member>();
  readonly #byName = new MultiMap<string, Member>();
  /** The members of one shape share a series, and so may those of several shapes. */
  readonly #byShape = new MultiMap<string, Member>();

  of(file: FollowedFile | Lookout): Member | undefined {
    return this.#byFile.get(keyOf(file));
  }

  *files(): Generator<FollowedFile> {
    for (const { file } of this) yield file;
  }

  add(member: Member): void {
    const { path, file } = member;
    this.set(path, member);
    this.#byFile.set(keyOf(file), member);
    if (file.subject.settings.rotated) this.#byName.add(baseName(path), member);
    const series = this.seriesAt(path);
    series?.members.push(member);
    member.series = series ?? new Series(member);
    this.#byShape.add(shapeAt(path), member);
    this.update(member);
  }

  remove(member: Member): void {
    const { path, file, series } = member;
    this.delete(path);
    this.#byFile.delete(keyOf(file));
    for (const key of member.keys) this.#byKey.delete(key, member);
    this.#byName.delete(baseName(path), member);
    this.linked.delete(member);
    series.remove(member);
    this.#byShape.delete(shapeAt(path), member);
  }

  /** Enters a member under the files and first lines that its log has now. */
  update(member: Member): void {
    const { log } = member.file;
    if (!log) return;
    const keys = cluesOf(log);
    const { print } = log.snapshot.history.generations.at(-1) ?? {};
    member.awaitsKey = print !== undefined && isOneLine(print);
    // Each deletion leaves a hole in the map, which makes it grow.
    if (keys.length === member.keys.length && keys.every((key, i) => key === member.keys[i])) {
      return;
    }
    for (const key of member.keys) this.#byKey.delete(key, member);
    for (const key of member.keys = keys) this.#byKey.add(key, member);
  }

  seriesAt(path: string): Series<Member> | undefined {
    return this.#byShape.get(shapeAt(path), 1)[0]?.series;
  }

  /**
   * A file has been moved or linked to `member` from `source`. If that was to be numbered, one
   * writer has made both series. Returns the members that have lost their place in a queue.
   */
  joinSeries({ path, series }: Member, source: Member): Member[] {
    const joint = source.series;
    if (joint === series || numbersIn(baseName(path)).length === 0) return [];
    source.isSource = true;
    const [small, large] = [series, joint].sort((a, b) => a.members.length - b.members.length);
    const queued = small.members.filter(({ ticket }) => ticket);
    for (const member of small.members) {
      small.leave(member);
      (member.series = large).members.push(member);
    }
    return queued;
  }

  /** The members that have had a file with this id, or some of those with this first line. */
  withClue(clue: Clue): Member[] {
    return typeof clue === "string"
      ? this.#byKey.get(inodeOf(clue))
      : this.#byKey.get(clue, LOOKALIKES);
  }

  logsWith(clues: Clue[]): Lookout[] {
    return clues.flatMap((clue) => this.withClue(clue)).flatMap(({ file }) =>
      file.log?.lookout ?? []
    );
  }

  /** The members that are reading a file with this id. */
  reading(id: string): Member[] {
    return this.withClue(id).filter(({ file }) =>
      file.log!.snapshot.history.generations.some((each) =>
        each.fileId === id && isUnfinished(each)
      )
    );
  }

  /** Whether a log of that name is there in any folder. Its copies may be sent to any other. */
  hasNamesakeOf(path: string): boolean {
    const name = baseName(path);
    for (const each of this) if (each.file.log?.info && baseName(each.path) === name) return true;
    return false;
  }

  /** Whether a member is reading the file with this id, or remembers it with this `markOf`. */
  knows(id: string, mark: string): boolean {
    return this.reading(id).length > 0 ||
      [...this.withClue(id), ...this.#byKey.get(mark)].some(({ file }) => {
        const { past, generations } = file.log!.snapshot.history;
        return [...past, ...generations].some((trace) => markOf(trace) === mark);
      });
  }

  /** The members whose copy `path` might be: near it, or wherever `rotated` says. */
  ownersOf(path: string): Member[] {
    const folders = homesOf(path);
    return ownersOf(baseName(path)).flatMap((name) => {
      const near = folders.flatMap((each) => this.get(joinWithSlash(each, name)) ?? []);
      return near.length > 0 ? near.slice(0, 1) : this.#byName.get(name);
    }).filter(({ file }) => file.log && file.subject.settings.rotated !== false);
  }
}

function keyOf(file: FollowedFile | Lookout): FollowedFile | Lookout {
  return "log" in file ? file.log?.lookout ?? file : file;
}

function cluesOf({ snapshot: { history }, isStalled, info }: Log): Clue[] {
  const { past, generations } = history;
  const inodes: Clue[] = [...past, ...generations].map(({ fileId }) => inodeOf(fileId));
  // Its file may be one that another log misses.
  if (isStalled && info) inodes.push(inodeOf(info.id));
  // One that is read from its deleted original does not have the inode of its compressed copy.
  const marks = [...past.slice(-LOOKALIKES), ...generations]
    .flatMap(({ mark, isOld }) => mark && !isOld ? mark : []);
  // Half a line does not lead to a file that has been completed and compressed.
  const paths = generations.flatMap(({ path }) => path && !info ? inodeOf(path) : []);
  return inodes.concat(firstLinesOf(history), marks, paths);
}

export function shapeAt(path: string): string {
  const folder = withoutDatedFolders(parentOf(path));
  return joinWithSlash(folder, seriesOf(baseName(path)));
}

/** The device's number may change with a reboot. */
function inodeOf(id: string): string {
  return id.slice(id.indexOf(":") + 1);
}
