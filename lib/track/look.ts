// One look at some logs: it gathers the facts, has each family decided, and applies the plans.

import { isForbidden } from "../host/errors.ts";
import { dirName } from "../host/path.ts";
import { decide, type Decision } from "../identify/decide.ts";
import { explain } from "../identify/explain.ts";
import type { File, LogFacts } from "../identify/facts.ts";
import { lengthOf, mayBeHeader } from "../identify/fingerprint.ts";
import type { Plan } from "../identify/plan.ts";
import type { Wait } from "../identify/wait.ts";
import { Examiner } from "./examiner.ts";
import { hasSameCopies, isCopyName, isUpToDate, type Names, namesOf } from "./family.ts";
import { Files } from "./files.ts";
import { handOver } from "./handover.ts";
import { Kin } from "./kin.ts";
import type { Listings } from "./listings.ts";
import { isRefusal } from "./live_path.ts";
import type { Lookout } from "./lookout.ts";
import { isText } from "./nuls.ts";
import { describe, Unsettled } from "./open.ts";
import type { Sight } from "./sight.ts";
import type { Task } from "./task.ts";
import type { Tree } from "./tree.ts";
import { isStandIn, wasLink, whereaboutsOf } from "./whereabouts.ts";

/** How often a look is repeated for a lost generation, while new files are found or looks fail. */
const MOST_SEARCHES = 4;

interface Member {
  log: Lookout;
  sight: Sight;
  family: Member[];
  names?: Names;
  /** Its path is not to be read, but its rotated copies are still its own. */
  refusal?: unknown;
  failure?: unknown;
}

/** A member, once its family has been decided. */
interface Decided extends Member {
  names: Names;
  facts: LogFacts;
}

export class Look {
  readonly #members = new Map<Lookout, Member>();
  readonly #decisions = new Map<Decided[], Decision>();
  readonly #examiner: Examiner;
  readonly #files: Files;

  constructor(
    readonly listings: Listings,
    /** Asks for a look at each log that has had a failure, and returns whether there is any. */
    readonly retryFailed: () => boolean,
    readonly tree?: Tree<Lookout>,
  ) {
    this.#examiner = new Examiner(listings.world.fs);
    this.#files = new Files(listings, this.#examiner, tree);
  }

  *run(logs: Lookout[]): Task {
    const { listings } = this;
    try {
      // The live files come first, so that a listing vouches for all that was seen of them.
      listings.renew();
      yield* this.#gather(logs);
      listings.renew();
      for (const family of new Set([...this.#members.values()].map(({ family }) => family))) {
        yield* this.#guarded(family, this.#decide(family));
      }
      this.#examiner.close();
      this.#handOver();
      this.#searchAgain();
      listings.renew();
      for (const [family, decision] of this.#decisions) {
        yield* this.#guarded(family, this.#conclude(family, decision));
      }
    } finally {
      this.#examiner.close();
      for (const { sight } of this.#members.values()) sight.close();
    }
  }

  /** Takes sight of each log and of its kin, and joins them into families. */
  *#gather(logs: Lookout[]): Task {
    const kin = this.tree && new Kin(this.tree, this.listings, this.#examiner);
    const queue = new Set(logs);
    const links: [Lookout, Lookout][] = [];
    for (const log of queue) {
      if (log.state === "closed") continue;
      const member = yield* this.#see(log);
      try {
        if (kin) member.names = this.#namesOf(member);
        for (const other of kin ? yield* kin.of(log, member.sight, member.names!) : []) {
          queue.add(other);
          links.push([log, other]);
        }
      } catch (error) {
        member.failure ??= error;
      }
      if (this.#members.size % 16 === 0) yield;
    }
    for (const pair of links.filter(([, other]) => this.#members.has(other))) {
      const [small, large] = pair.map((log) => this.#members.get(log)!.family)
        .sort((a, b) => a.length - b.length);
      if (small === large) continue;
      for (const member of small) (member.family = large).push(member);
    }
  }

  *#see(log: Lookout): Task<Member> {
    const member: Member = { log, sight: log.beginLook(this.#examiner), family: [] };
    member.family.push(member);
    this.#members.set(log, member);
    try {
      yield* log.takeSight(member.sight);
      this.#files.addLive(member.sight);
    } catch (error) {
      member.sight.live = undefined;
      member[this.tree && (isForbidden(error) || isRefusal(error)) ? "refusal" : "failure"] = error;
    }
    return member;
  }

  *#guarded(family: Member[], task: Task): Task {
    try {
      yield* task;
    } catch (error) {
      const looking = family.filter(({ log }) => log.state === "looking");
      if (looking.length < family.length) throw error;
      // One may have to rest while the others try again.
      if (error instanceof Unsettled) keepTogether(looking.map(({ log }) => log));
      for (const { log } of looking) log.endLook({ error });
    }
  }

  *#decide(members: Member[]): Task {
    for (const { failure } of members) if (failure) throw failure;
    const family = members.map((member) => this.#withFacts(member));
    const logs = family.map(({ facts }) => facts);
    const deciding = decide({ logs, old: this.tree?.old }, this.listings.world.clock());
    for (let count = 1;; count++) {
      const { done, value: need } = deciding.next();
      if (done) return void this.#decisions.set(family, need);
      const member = "log" in need ? family[logs.indexOf(need.log)] : undefined;
      if ("file" in need) yield* this.#examiner.answer(need, member?.log.seeker);
      else if (need.fact === "drafts") {
        need.log.drafts = this.#files.drafts(member!.log, member!.names);
      } else need.log.elsewhere = this.#files.around(member!.log);
      if (count % 64 === 0) yield;
    }
  }

  /** Throws `Unsettled` if its copies are not what they were earlier in this look. */
  #namesOf({ log, sight, names }: Member): Names {
    if (names && isUpToDate(this.listings, names)) return names;
    const where = whereaboutsOf(log, sight.live?.path);
    const now = namesOf(this.listings, where);
    if (names && !hasSameCopies(where, names, now)) throw new Unsettled();
    return now;
  }

  #withFacts(member: Member): Decided {
    const { log, log: { history, path, doubt, unread }, sight: { live, held }, refusal } = member;
    const names = this.#namesOf(member);
    const { files, followed } = this.#files.named(log, names);
    // A change up to the listing must show, so the path is looked at again.
    const isUntouched = files.length > 0 && !refusal && log.baseline.isUntouched(path.stat());
    const facts = { path: path.path, isText: isText(path.settings), history, doubt, isUntouched };
    const hasLostLink = !live && path.isVacant && wasLink(log);
    const hasLostFolder = this.tree && !live &&
      this.listings.of(dirName(history.home)).isMissing;
    // A compressed file at the path is read as the one copy of a log that is not there.
    const own = log.isPacked && live ? { files: [live] } : { live, files };
    if (log.isPacked && live) log.memory?.recall(live);
    return {
      ...member,
      names,
      facts: {
        ...facts,
        ...own,
        unread,
        hasLostLink,
        hasLostFolder,
        isStandIn: isStandIn(log),
        hasCopyFolders: names.hasCopyFolders,
        held,
        followed,
        goal: log.seeker?.goal,
      },
    };
  }

  #handOver(): void {
    for (const [family, { heirs }] of this.#decisions) {
      if (heirs.size === 0) continue;
      this.#decisions.delete(family);
      const logs = new Map(family.map(({ facts, log }) => [facts, log]));
      for (const { log } of family) log.endLook("look again");
      for (const [from, to] of heirs) handOver(logs.get(from)!, logs.get(to)!);
    }
  }

  /**
   * A file that moves during a search is missed by it, so a loss takes more than one look. So does a
   * new log with copies, which may be one whose move has not been noticed.
   */
  #searchAgain(): void {
    const losing = [...this.#decisions].map(([family, { outcomes }]) => {
      const planOf = ({ facts }: Decided) => outcomes.get(facts) as Partial<Plan>;
      const seekers = family.filter((each) =>
        planOf(each).lost?.length || (this.tree && planOf(each).hasStrangers)
      );
      return { family, seekers, lost: seekers.flatMap((each) => planOf(each).lost!) };
    }).filter(({ seekers }) => seekers.length > 0);
    if (losing.length === 0) return;
    const ids = losing.flatMap(({ lost }) => lost.map(({ fileId }) => fileId));
    const hasLog = losing.some(({ family }) => family.some(({ facts }) => !facts.live));
    const isRetrying = this.retryFailed();
    const mayFind = this.tree?.search({ ids: new Set(ids), hasLog });
    for (const { family, seekers, lost } of losing) {
      const most = isRetrying || (mayFind && lost.length > 0) ? MOST_SEARCHES : 1;
      if (seekers.every(({ log }) => log.searches >= most)) continue;
      // One that has joined late gets its own searches, but more may keep joining.
      if (family.some(({ log }) => log.searches >= 2 * most)) continue;
      this.#decisions.delete(family);
      for (const { log, names } of family) {
        for (const folder of names.folders) this.listings.distrust(folder);
        log.endLook("search again");
      }
    }
  }

  *#conclude(family: Decided[], decision: Decision): Task {
    const { outcomes, verdicts } = decision;
    const mayHaveLeft = new Set(
      family.flatMap((each) => followedCopiesOf(each, outcomes.get(each.facts)!)),
    );
    for (const member of family) {
      const outcome = outcomes.get(member.facts)!;
      const { live } = member.sight;
      const newest = "places" in outcome ? outcome.arrivals.at(-1)?.file : undefined;
      const isEmpty = newest?.info.size === 0 && !newest.surface!.mark;
      if (isEmpty && member.log.mayKeepOpen) member.sight.holdEmpty(newest);
      const isApart = family.length === 1 ||
        ("places" in outcome && outcome.continuing && !mayHaveLeft.has(live!.path)) ||
        (member.facts.history.isUnseen && !(live && verdicts.has(live)));
      // In a large family, some log that has nothing to do with the others has always changed.
      if (!isApart || mayHaveCompany(member)) yield* this.#confirm(member, outcome);
    }
    this.#confirmCopies(family, decision);
    for (const { log } of family) log.waitsWith = undefined;
    keepTogether(family.flatMap(({ log, facts }) => "until" in outcomes.get(facts)! ? log : []));
    for (const { log, facts, names, refusal } of family) {
      const outcome = outcomes.get(facts)!;
      this.listings.world.trace?.(explain(facts, outcome, verdicts));
      for (const file of "places" in outcome ? facts.files : []) {
        if (file.isSelected && !verdicts.has(file)) this.tree?.offer(file.path);
      }
      if ("places" in outcome) log.endLook({ plan: outcome, facts, names, refusal });
      else log.endLook(refusal ? { error: refusal } : outcome);
    }
  }

  #confirmCopies(family: Decided[], { outcomes, verdicts }: Decision): void {
    const tenants = new Map(family.map(({ sight, facts }) => [sight.live, outcomes.get(facts)!]));
    for (const [file, verdict] of verdicts) {
      const [tenant, { is, trace }] = [tenants.get(file), verdict];
      const isMade = trace ? trace.fileId !== file.info.id : is === "new";
      // One at a followed path was seen before the rest, when it may not have been finished.
      const wasSeenEarly = tenant && "isNoLog" in tenant && tenant.isNoLog;
      if (!tenant || isMade) this.#files.confirm(file, verdict, !wasSeenEarly);
    }
  }

  /** Throws `Unsettled` unless the family's names are still what they were. */
  *#confirm(member: Decided, outcome: Plan | Wait): Task {
    const { log, sight, refusal } = member;
    this.#namesOf(member);
    if (!refusal) yield* sight.confirm();
    // A copy shows that the live file had more than was seen. It may be truncated by now.
    const length = lengthOf(sight.live?.surface?.print);
    const isAhead = (file: File) => lengthOf((file.content ?? file.surface)!.print) > length;
    if (!("places" in outcome)) return;
    if (outcome.continuing && outcome.pending.some(isAhead)) throw new Unsettled();
    // Its mtime was taken before the others', so it may only have seemed the oldest.
    const left = outcome.isLeft && sight.live;
    if (left && describe(log.world.fs, left.path)?.mtime !== left.info.mtime) throw new Unsettled();
    // A copy that has been finished meanwhile may have what seems to be lost, or what a header hides.
    const hasGrown = ({ path, info, surface }: File) =>
      (surface?.print || isCopyName(whereaboutsOf(log), path)) &&
      describe(log.world.fs, path)?.size !== info.size;
    const { print } = outcome.continuing ?? {};
    const isInDoubt = outcome.lost.length > 0 || !print || mayBeHeader(print);
    if (isInDoubt && outcome.pending.some(hasGrown)) throw new Unsettled();
  }
}

/** A look at any of them takes in the first, and that all the others. */
function keepTogether(logs: Lookout[]): void {
  for (const log of logs) log.waitsWith = log === logs[0] ? logs : [logs[0]];
}

/** A folder that has moved away since the live file was seen may have had copies. */
function mayHaveCompany({ names, facts: { live, files, history, elsewhere } }: Decided): boolean {
  return names.paths.size + files.length + history.past.length > 0 || elsewhere !== undefined ||
    (live !== undefined && names.missing.length > 0);
}

/** If a log has a new copy, that may have been made of one that is followed, since that was seen. */
function followedCopiesOf({ log, facts }: Decided, outcome: Plan | Wait): string[] {
  const hasNews = "places" in outcome && outcome.arrivals.some(({ file }) => file);
  return hasNews ? facts.followed.filter((path) => isCopyName(whereaboutsOf(log), path)) : [];
}
