// One look at some logs: it gathers the facts, has each family decided, and applies the plans.

import { isForbidden } from "../host/errors.ts";
import { dirName } from "../host/path.ts";
import { decide, type Decision } from "../identify/decide.ts";
import { explain } from "../identify/explain.ts";
import { isRetimed } from "../identify/mirror/retimed.ts";
import type { Plan } from "../identify/plan.ts";
import { confirm } from "./confirm.ts";
import { Examiner } from "./examiner.ts";
import { Files } from "./files.ts";
import { handOver } from "./handover.ts";
import { Kin } from "./kin.ts";
import type { Listings } from "./listings.ts";
import { isRefusal } from "./live_path.ts";
import type { Lookout } from "./lookout.ts";
import { currentNames, type Decided, type Member } from "./member.ts";
import { isText } from "./nuls.ts";
import { Unsettled } from "./open.ts";
import type { Task } from "./task.ts";
import type { Tree } from "./tree.ts";
import { isStandIn, wasLink } from "./whereabouts.ts";

/** How often a look is repeated for a lost generation, while new files are found or looks fail. */
const MOST_SEARCHES = 4;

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
        if (kin) member.names = currentNames(this.listings, member);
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
      if (member.sight.live) this.listings.expect(member.sight.live.path);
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
      } else if (need.fact === "filed") need.log.filed = this.#files.filed(member!.log);
      else need.log.elsewhere = this.#files.around(member!.log);
      if (count % 64 === 0) yield;
    }
  }

  #withFacts(member: Member): Decided {
    const { log, log: { history, path, doubt, unread }, sight: { live, held }, refusal } = member;
    const names = currentNames(this.listings, member);
    const { files, followed } = this.#files.named(log, names);
    if (isRetimed({ history, live, files, doubt })) member.sight.takeAsFetched();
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
    yield* confirm(family, decision, this.#files);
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
}

/** A look at any of them takes in the first, and that all the others. */
function keepTogether(logs: Lookout[]): void {
  for (const log of logs) log.waitsWith = log === logs[0] ? logs : [logs[0]];
}
