import { baseName, dirName, join } from "../host/path.ts";
import { ownersOf } from "../identify/names/owners.ts";
import type { Lookout } from "../track/lookout.ts";
import type { Clue, Tree } from "../track/tree.ts";
import type { Member, Members } from "./members.ts";
import type { Pool } from "./pool.ts";

/** Answers a look's questions about the other logs of a list. */
export class ListRelations implements Tree<Lookout> {
  readonly #byRealPath = new Map<string, Member>();
  readonly #realPaths = new Map<Member, string>();

  constructor(
    readonly members: Members,
    readonly pool: Pool<Member>,
    readonly mayFindFiles: () => boolean,
  ) {}

  /** Notes where a member's file lies, or would. Returns whether that has changed. */
  locate(member: Member): boolean {
    const { reader: { home }, subject: { fs, path }, log } = member.file;
    const before = this.#realPaths.get(member);
    let real = home;
    try {
      if (home === path || log?.lookout.isPacked) {
        real = join(fs.realPath(dirName(path)), baseName(path));
      }
    } catch {
      // Its first look that finds a file will tell.
    }
    if (this.#byRealPath.get(before!) === member) this.#byRealPath.delete(before!);
    if (!this.#byRealPath.has(real)) this.#byRealPath.set(real, member);
    this.#realPaths.set(member, real);
    return real !== before;
  }

  isLog(real: string): boolean {
    return this.#byRealPath.has(real);
  }

  isSelected(real: string): boolean {
    return this.isLog(real);
  }

  isAccountedFor(real: string): boolean {
    return this.isLog(real);
  }

  isFollowed(real: string): boolean {
    return this.#byRealPath.get(real)?.isFollowed ?? false;
  }

  isExcluded(): boolean {
    return false;
  }

  kinOf(log: Lookout, clues: Clue[]): Lookout[] {
    const real = this.#realPaths.get(this.members.of(log)!)!;
    const owners = this.logsAt(ownersOf(baseName(real)).map((name) => join(dirName(real), name)));
    return [...this.members.logsWith(clues), ...owners].filter((other) => other !== log);
  }

  logsAt(paths: string[]): Lookout[] {
    return paths.flatMap((real) => this.#byRealPath.get(real)?.file.log?.lookout ?? []);
  }

  offer(real: string): void {
    for (const log of this.logsAt([real])) if (log.isNoLog) log.request();
  }

  scan(): void {
    for (const { file: { log } } of this.members) {
      const state = log?.lookout.state;
      if (state === "current" || (state === "due" && !log!.info)) log!.noticeIfChanged();
    }
  }

  search(): boolean {
    this.scan();
    return this.mayFindFiles();
  }
}
