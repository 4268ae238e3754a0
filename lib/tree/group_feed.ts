import { Feed, type Progress } from "../drive/feed.ts";
import { FollowedFile, type Step } from "../drive/followed_file.ts";
import { lookerFor, type Shared } from "../drive/log_reader.ts";
import type { World } from "../host/world.ts";
import type { Settings } from "../options.ts";
import type { Looker } from "../track/looker.ts";
import type { Lookout } from "../track/lookout.ts";
import type { Tree } from "../track/tree.ts";
import { Member, Members } from "./members.ts";
import { Pool } from "./pool.ts";
import { Reads } from "./reads.ts";

export const BUSY: Step = { records: [], more: true };
/** A step of a look may seem to take hours, if the machine has slept. */
const LONGEST_SLICE_MS = 500;

/** Follows many files with one pool of handles. Their logs are looked at together. */
export abstract class GroupFeed extends Feed {
  protected readonly members = new Members();
  protected readonly pool: Pool<Member>;
  protected readonly reads: Reads;
  protected abstract readonly looker: Looker;
  protected hasStarted = false;
  #isLookNext = true;
  /** Reading gets as much time as the last step of a look took. */
  #readsUntil = 0;
  #lookAt = Infinity;

  constructor(
    host: World,
    path: string,
    settings: Settings,
    progress?: Progress,
  ) {
    const pool = new Pool<Member>(host.fs, settings.maxOpenFiles, ({ file }) => {
      if (file.log?.park()) this.turns.add(file);
    });
    super({ ...host, fs: pool.shareFor() }, path, settings, progress);
    this.pool = pool;
    this.reads = new Reads(this.world, this.wake, (member) => this.awaitsScan(member));
  }

  protected get files(): Iterable<FollowedFile> {
    return this.members.files();
  }

  override get dueAt(): number {
    return Math.min(super.dueAt, this.#lookAt);
  }

  override get isOver(): boolean {
    return super.isOver && !this.looker.isBusy;
  }

  close(): void {
    this.looker.close();
    for (const file of this.files) file.reader.close();
  }

  /** Has a member checked for changes, at once or at a time. */
  protected readonly wake = ({ file }: Member, at?: number): void =>
    at ? this.turns.addAt(file, at) : this.turns.add(file);

  protected awaitsScan(_: Member): boolean {
    return false;
  }

  protected lookerFor(tree: Tree<Lookout>): Looker {
    const looker = lookerFor(this.world, tree);
    looker.onLooked = (log) => this.looked(this.members.of(log)!);
    return looker;
  }

  /** Makes a member that is known by `key`. Returns whether a checkpoint has put it in its place. */
  protected enrol(
    key: string,
    path: string,
    settings: Settings,
    setting: Shared,
  ): [Member, isRestored: boolean] {
    const member = new Member(key);
    const fs = member.share = this.pool.shareFor(member);
    // A spread would give each of thousands a second block for the added fields.
    const { clock, timeOfDay, letGo, trace } = this.world;
    member.file = new FollowedFile({ fs, clock, timeOfDay, letGo, trace, path, settings }, setting);
    const isRestored = this.progress?.restore(member.file) ?? false;
    this.members.add(member);
    return [member, isRestored];
  }

  /** All that has changed is noticed first, so that one look serves it and the oldest is read first. */
  protected override work(now: number): Step | undefined {
    const file = this.turns.take(now);
    if (file) return this.#notice(this.members.of(file)!);
    // They alternate, or the next look could always begin before its logs are read.
    const step = this.#isLookNext && now >= this.#readsUntil
      ? this.#look(now) ?? this.#read()
      : this.#read() ?? this.#look(now);
    return step ?? (this.turns.waiting > 0 ? BUSY : undefined);
  }

  protected looked(member: Member): void {
    const { source: path } = member.file.log!.lookout;
    for (const source of path ? this.looker.tree!.logsAt([path]) : []) {
      this.members.joinSeries(member, this.members.of(source)!).forEach((each) =>
        this.#queue(each)
      );
    }
    this.members.update(member);
    this.progress?.touch(member.file);
    if (this.hasStarted) this.reads.looked(member);
    this.#queue(member);
  }

  protected stepMember(member: Member): Step {
    const { file } = member;
    const step = this.stepFile(file);
    this.pool.used(member.share, { busy: step.more, hadData: step.records.length > 0 });
    if (member.awaitsKey && step.records.length > 0) this.members.update(member);
    if (step.more && !file.log) this.turns.add(file);
    return step;
  }

  #notice(member: Member): Step {
    const { file, file: { log } } = member;
    if (!log) return this.stepMember(member);
    log.notice();
    if (log.skipsTurn() && file.dueAt === Infinity && !this.finishing) {
      this.catchUp?.forget(file);
      file.isExpected = false;
      return BUSY;
    }
    if (!member.ticket) this.reads.wakeSiblings(member);
    this.#queue(member);
    return BUSY;
  }

  #look(now: number): Step | undefined {
    const state = this.looker.step();
    this.#lookAt = state === "waiting" ? now + 1 : Infinity;
    if (state !== "busy") return;
    const end = this.world.clock();
    [this.#isLookNext, this.#readsUntil] = [false, end + Math.min(end - now, LONGEST_SLICE_MS)];
    return BUSY;
  }

  #queue(member: Member): void {
    this.reads.add(member);
    if (this.finishing) this.waiting.add(member.file);
  }

  #read(): Step | undefined {
    const { reads } = this;
    const member = reads.take(this.finishing);
    if (!member) return;
    this.#isLookNext = true;
    const turn = this.catchUp?.turn;
    if (turn && turn !== member.file) return reads.pass(member), BUSY;
    if (this.pool.isFullFor(member.share, (other) => reads.isNext(other))) {
      return reads.putBack(member), BUSY;
    }
    const step = this.stepMember(member);
    reads.done(member, step);
    // Each look may queue idle logs ahead of one that has lines.
    this.#isLookNext = step.more || step.records.length > 0;
    return step;
  }
}
