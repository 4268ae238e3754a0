import type { Old } from "../identify/facts.ts";
import { isPackedName } from "../identify/names/suffixes.ts";
import { isCopyName } from "../track/family.ts";
import type { Lookout } from "../track/lookout.ts";
import type { Clue, Lost, Tree } from "../track/tree.ts";
import { isStandIn, whereaboutsOf } from "../track/whereabouts.ts";
import type { Member } from "./members.ts";
import type { Pool } from "./pool.ts";
import { parentOf } from "./roots.ts";
import type { Roster } from "./roster.ts";

/** Answers a look's questions about the tree around a log. */
export class Relations implements Tree<Lookout> {
  /** The folders whose names have changed since the last search. */
  readonly stirred = new Set<string>();

  constructor(
    readonly roster: Roster,
    readonly pool: Pool<Member>,
    readonly poll: () => void,
    readonly mayFindFiles: () => boolean,
  ) {}

  get old(): Old {
    return this.roster.copies.old;
  }

  isLog(real: string): boolean {
    return this.#memberAt(real) !== undefined;
  }

  isStandIn(real: string): boolean {
    return this.logsAt([real]).some(isStandIn);
  }

  isFollowed(real: string): boolean {
    return this.#memberAt(real)?.isFollowed ?? false;
  }

  isExcluded(real: string): boolean {
    const path = this.roster.folders.roots.known(real);
    return path !== undefined && this.roster.folders.roots.excludes(path);
  }

  isSelected(real: string): boolean {
    const path = this.roster.folders.roots.known(real);
    return path !== undefined && this.roster.isSelected(path);
  }

  isAccountedFor(real: string): boolean {
    const { roster } = this;
    const path = roster.folders.roots.known(real);
    if (path === undefined) return false;
    return (!isPackedName(path) && roster.isSelected(path)) ||
      roster.members.ownersOf(path).some((log) => parentOf(log.path) === parentOf(path));
  }

  hasOwner(real: string): boolean {
    const path = this.roster.folders.roots.known(real);
    return path !== undefined && this.roster.members.ownersOf(path).length > 0;
  }

  marksIfOld(real: string): boolean {
    const { roster: { folders, selector } } = this;
    const path = folders.roots.known(real);
    return path !== undefined && folders.has(parentOf(path)) && !folders.roots.excludes(path) &&
      selector.isCopyLike(path, selector.byRules(path));
  }

  kinOf(log: Lookout, clues: Clue[]): Lookout[] {
    const { members } = this.roster;
    const owners = members.ownersOf(members.of(log)!.path).map(({ file }) => file.log!.lookout)
      // A look at `app.log` lists all its relatives, which is too much for each `app-4711.log`.
      .filter((each) => each.state !== "current" || isCopyName(whereaboutsOf(each), log.path.path));
    return [...members.logsWith(clues), ...owners].filter((other) => other !== log);
  }

  offer(real: string): void {
    this.roster.asides.offer(this.roster.folders.roots.known(real) ?? "");
  }

  logsAt(paths: string[]): Lookout[] {
    return paths.flatMap((real) => this.#memberAt(real)?.file.log?.lookout ?? []);
  }

  /** Returns whether any folder had changed. */
  scan(): boolean {
    this.poll();
    return this.roster.folders.scan();
  }

  search(lost: Lost): boolean {
    const { roster, stirred } = this;
    // A file may move between two folders while they are listed.
    if (this.scan()) this.scan();
    roster.search(lost, stirred);
    for (const folder of stirred) {
      for (const { file: { log } } of roster.members.inFolder(folder)) {
        if (log?.info && !log.awaitsLook) log.noticeIfChanged();
      }
    }
    roster.folders.scan();
    stirred.clear();
    return this.mayFindFiles();
  }

  #memberAt(real: string): Member | undefined {
    return this.roster.members.get(this.roster.folders.roots.known(real) ?? "");
  }
}
