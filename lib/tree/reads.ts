import type { Step } from "../drive/followed_file.ts";
import { Turns } from "../drive/turns.ts";
import { baseName } from "../host/path.ts";
import type { World } from "../host/world.ts";
import { lengthOf } from "../identify/fingerprint.ts";
import { inDigits } from "../identify/names/dates.ts";
import { givesOrder, numbersIn } from "../identify/names/numbers.ts";
import type { Member } from "./members.ts";
import type { Series } from "./series.ts";
import { isAtStart, nextOf, SMALL_SERIES } from "./writer.ts";

/** How long a writer that has begun a file may still be flushing the one before. */
const HANDOVER_MS = 50;

/** Says which file is read next. The series take turns, and each has its files in order. */
export class Reads {
  readonly #turns = new Turns<Series<Member>>();

  constructor(
    readonly world: World,
    /** Has a file checked for changes, at once or at a time. */
    readonly wake: (member: Member, at?: number) => void,
    /** Whether a scan is due that may find an earlier file beside it. */
    readonly awaitsScan: (member: Member) => boolean,
  ) {}

  get isBusy(): boolean {
    return this.#turns.waiting > 0;
  }

  /** Queues a log, or moves it to where it now belongs in the queue. */
  add(member: Member): void {
    const { series } = member;
    const { info, isNewcomer, snapshot: { history: { generations } } } = member.file.log!;
    const isPacked = !info && (isNewcomer || generations.some(({ phase }) => phase === "copy"));
    // Its first bytes may have come between the stat and the read.
    const hasJustBegun = info?.size === 0 && generations.length === 1 && generations[0].print;
    // What is left of a rotated generation is older than the files that have come since,
    // unless a late writer has added it.
    const behind = info &&
      generations.find((each) =>
        each.phase === "renamed" && each.offset < lengthOf(each.print) && each.mtime < info.mtime
      );
    const mtime = hasJustBegun ? this.world.timeOfDay() : (behind ?? info ?? generations[0])?.mtime;
    const isUntimed = isPacked && hasOrderedName(member);
    series.enter(member, mtime ?? (isUntimed ? this.world.timeOfDay() : 0), isUntimed);
    this.#turns.add(series);
  }

  /** The writer may have come from another file of the series, whose last lines go first. */
  wakeSiblings(member: Member): void {
    const { members, last } = member.series;
    if (members.length === 1 || member === last || !member.file.log!.hasUnread) return;
    const isAll = isAtStart(member) && members.length <= SMALL_SERIES;
    for (const other of isAll ? members : last ? [last] : []) {
      const { log } = other.file;
      // One in the queue may have been written to since its size was taken.
      const isDue = other.ticket && (!isAll || log!.awaitsLook);
      if (other !== member && !isDue && !log?.isStalled) this.wake(other);
    }
  }

  /** After a look. Those that it wakes may call for another, so only news does that. */
  looked(member: Member): void {
    const { isStalled, snapshot: { history } } = member.file.log!;
    if (isStalled) return;
    const { print } = history.generations.at(-1) ?? {};
    if (!print || print !== member.print) this.wakeSiblings(member);
    member.print = print;
  }

  /** The file whose turn it is. Either `putBack` or `done` must follow. */
  take(isHurried: boolean): Member | undefined {
    for (let series; (series = this.#turns.take(0));) {
      const member = nextOf(series);
      // A look will give the series its next turn.
      if (!member || member.file.log!.awaitsLook) continue;
      if (isHurried || !this.#isTooEarly(member)) return member;
      // It keeps its place, so that only the rest of the file before can pass it.
      const last = series.last!;
      if (last.ticket && !isAtStart(last) && !last.file.log!.awaitsLook) return last;
      this.wake(member, member.startsAt);
    }
  }

  putBack({ series }: Member): void {
    this.#turns.add(series);
  }

  done(member: Member, { more, records }: Step): void {
    const { series } = member;
    const log = member.file.log!;
    if (records.some((record) => "offset" in record)) {
      series.last = member;
      member.startsAt = undefined;
    }
    if (more || log.awaitsLook) return this.add(member);
    // A file that may be a copy, or whose copy is in doubt, keeps its place while it waits.
    if (log.isWaiting && (log.isNewcomer || log.hasUnread || !log.info)) return;
    this.pass(member);
  }

  /** Takes a file out of its queue, until it is added again. */
  pass(member: Member): void {
    const { series } = member;
    series.leave(member);
    if (series.first) this.#turns.add(series);
  }

  /** Whether a file will be read without waiting for anything but its turn. */
  isNext(member: Member): boolean {
    const { series, file, startsAt = 0 } = member;
    return nextOf(series) === member && !file.log!.isWaiting && this.world.clock() >= startsAt;
  }

  #isTooEarly(member: Member): boolean {
    const { clock, timeOfDay } = this.world;
    const [{ last }, { info }] = [member.series, member.file.log!];
    if (!last || last === member || !isAtStart(member)) return false;
    const isFresh = Math.abs(timeOfDay() - (info?.mtime ?? Infinity)) < HANDOVER_MS;
    member.startsAt ??= isFresh || this.awaitsScan(member) ? clock() + HANDOVER_MS : 0;
    return clock() < member.startsAt;
  }
}

function hasOrderedName({ path }: Member): boolean {
  return givesOrder(numbersIn(inDigits(baseName(path))));
}
