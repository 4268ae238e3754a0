import { baseName, dirName } from "../host/path.ts";
import type { Backups } from "./backups/backups.ts";
import type { Position } from "./bookmark.ts";
import type { Books, Verdict } from "./books.ts";
import { type Content, type File, isPacked, isSameFile, type LogFacts } from "./facts.ts";
import { type Fingerprint, lengthOf } from "./fingerprint.ts";
import {
  type GenerationState,
  isNewcomer,
  isUnfinished,
  liveOf,
  type Loss,
  type Trace,
} from "./history.ts";
import type { Warning } from "./losses.ts";
import { type Signs, signsOf } from "./mirror/signs.ts";
import { isCalledAfter } from "./names/owners.ts";
import { isPackedName } from "./names/suffixes.ts";
import { mayHoldCopies, type Row, rowsOf, shapeIn } from "./rows/row.ts";
import { Reasons } from "./wait.ts";

/** A generation that came unseen, or without a `file` a loss between two that did. */
export interface Arrival {
  file?: File;
  content?: Content;
  loss?: Loss;
  /** The known generation that it precedes, if it is not newer than all. */
  before?: Trace;
  /** What another log knew of it. */
  inherits?: Trace;
  /** Its name was made after the clock was set back, so its mtime says more of its place. */
  isSetBack?: boolean;
}

/** What the rules have settled so far for one log. */
export class Account {
  readonly rows: Row[];
  readonly isNewcomer: boolean;
  readonly mirror: Signs;
  /** The generation that was live. */
  readonly ours?: GenerationState;
  /** All that is known, oldest first. */
  readonly traces: readonly Trace[];

  // What has become of the known generations.
  readonly places = new Map<Trace, File>();
  /** What a copy has of a generation whose last bytes it lacks. */
  readonly shortened = new Map<Trace, Fingerprint | undefined>();
  readonly losses = new Map<Trace, Loss>();
  /** The files that come after the live generation's by name and by time, with their rows. */
  readonly newer = new Map<File, Row>();

  // What passes between the logs of a tree.
  /** The generations that are followed under another path from now on. */
  readonly given = new Set<Trace>();
  /** The generation that the live file has brought from another path. */
  inherited?: { from: LogFacts; trace: Trace };
  /** An earlier generation of the log whose files it takes over. */
  precedent?: Fingerprint;
  /** Its times say that its writer has gone on to another file. */
  isLeft?: boolean;

  // What is to be read.
  arrivals: Arrival[] = [];
  /** The files that are not read from their first byte, and the id that each is to keep. */
  readonly starts: [File, Position & { id?: string }][] = [];
  /** It was to start at a time, and has no times. */
  hasNoTimes?: boolean;

  // What is not.
  /** Old, foreign and unexplained files, so that none is news at the next look. */
  readonly toRemember = new Set<File>();
  /** Those of them that lie after one of its generations. */
  readonly between = new Set<File>();
  /** Absent unless two rows have the same text. */
  backups?: Backups;
  /** Files that are not what they will be, such as a copy that is being made. */
  readonly pending: File[] = [];
  /** What the newest of them has of the live file. */
  copied?: Fingerprint;

  readonly warnings: Warning[] = [];
  readonly wait = new Reasons();
  #ranks?: Map<Trace | undefined, number>;

  constructor(readonly books: Books<Account>, readonly log: LogFacts) {
    const { history } = log;
    this.rows = log.files.length > 0 ? rowsOf(log, log.files) : [];
    this.isNewcomer = isNewcomer(history);
    this.ours = liveOf(history);
    this.mirror = signsOf(log, this.rows);
    this.traces = [...history.past, ...history.generations];
  }

  get name(): string {
    return baseName(this.log.history.home);
  }

  /** Whether the file at the path has turned out to be another log's, or no log at all. */
  get isNoLog(): boolean {
    const verdict = this.log.live && this.verdictOn(this.log.live);
    return verdict !== undefined && !this.inherited &&
      (verdict.account !== this || verdict.is !== "known");
  }

  get live(): File | undefined {
    return this.isNoLog ? undefined : this.log.live;
  }

  /** The known generation that the live file holds. */
  get continuing(): Trace | undefined {
    const verdict = this.live && this.verdictOn(this.live);
    return verdict?.account === this ? verdict.trace : undefined;
  }

  /** Whether the path still names the file that it did, if with other content. */
  get keptItsFile(): boolean {
    const { ours, live } = this;
    if (!ours || !live) return false;
    if (this.log.held.get(ours)?.isProven) return ours.fileId === live.info.id;
    // A link's new target may have been given the inode of an empty one.
    return isSameFile(ours, live.info) &&
      (ours.print !== undefined || live.path === this.log.history.home);
  }

  /** When a new file was made at the path, if there is one and that is known. */
  get renewedAt(): number | undefined {
    return this.keptItsFile ? undefined : this.live?.info.birthtime;
  }

  /** Whether any generation can have come unseen. An empty log has no witness to deny it. */
  get mayHaveRotated(): boolean {
    return !this.continuing && !(this.log.isUntouched && !this.ours?.print);
  }

  /** Whether nothing shows where the log's copies go: it was empty, is lost, or has moved on. */
  get hasNoLead(): boolean {
    const { ours, books, log: { live, files } } = this;
    const file = ours?.print && this.places.get(ours);
    if (!file || this.given.has(ours)) return true;
    const isAmongAnothersCopies = books.rowsWith(file) > 0 && !files.includes(file);
    return !live && books.accounts.length > 1 && isAmongAnothersCopies;
  }

  /** The generations with content that are yet to be read to their end, and have no place. */
  get sought(): GenerationState[] {
    return this.log.history.generations.filter((each) =>
      isUnfinished(each) && each.print && !this.places.has(each)
    );
  }

  /** The generations that were empty when they were renamed, and are neither open nor found. */
  get leftEmpty(): GenerationState[] {
    return this.log.history.generations.filter((each) =>
      each.phase === "renamed" && !each.print && !this.places.has(each) && !this.isHeldWhole(each)
    );
  }

  /** Whether the live generation was empty, has left the path, and has not been found. */
  get hasLostEmpty(): boolean {
    const { ours } = this;
    return ours !== undefined && !ours.print && !this.keptItsFile && !this.places.has(ours);
  }

  /** Later generations rank higher. All of the past ranks alike, as its order is not known. */
  rankOf(trace: Trace | undefined): number {
    this.#ranks ??= new Map(this.log.history.generations.map((each, i) => [each, i + 1]));
    return this.#ranks.get(trace) ?? 0;
  }

  /** What any log of the family has found a file to be. */
  verdictOn(file: File): Verdict<Account> | undefined {
    return this.books.verdicts.get(file);
  }

  isUndecided(file: File): boolean {
    return !this.books.verdicts.has(file) && file !== this.log.live;
  }

  /** A log may take for an old or a mere copy a file that another is still reading. */
  mayHold(file: File): boolean {
    const verdict = this.verdictOn(file);
    const isSpare = verdict?.is === "second container" &&
      this.books.withId(file.info.id).length === 1 &&
      !isPackedName(file.path);
    return !verdict || (verdict.account !== this && (isSpare || verdict.trace?.isOld === true));
  }

  /** Whether a generation is open and has left the path, so that all that it has is known. */
  isHeldWhole(trace: Trace): boolean {
    const held = this.log.held.get(trace);
    // In a mirror, its original may have gone on.
    return held?.isProven === true && held.file !== this.log.live && !this.mirror.isLikely;
  }

  /** The trace of this log that a file is known to hold. */
  traceIn(file: File): Trace | undefined {
    const verdict = this.verdictOn(file);
    return verdict?.account === this ? verdict.trace : undefined;
  }

  /** Whether a rotated file holds a generation that stays with this log. */
  keeps(file: File): boolean {
    const trace = this.traceIn(file);
    return trace !== undefined && this.rankOf(trace) > 0 && !this.given.has(trace) &&
      file !== this.log.live;
  }

  /** The rows whose names speak for rotated copies of this log. */
  get copyRows(): Row[] {
    return this.rows.filter(mayHoldCopies);
  }

  /** The row of copies in which a file lies. */
  rowOf(file: File): Row | undefined {
    return this.copyRows.find(({ entries }) => entries.some((each) => each.file === file));
  }

  judge(file: File, is: Verdict["is"], trace?: Trace): void {
    this.books.verdicts.set(file, { is, rule: this.books.rule, account: this, trace });
  }

  /** Settles that `file` holds `trace`. At another log's path, that is a move unless it is a copy. */
  place(trace: Trace, file: File): void {
    this.places.set(trace, file);
    const tenant = this.books.tenants.get(file);
    // A log that merely remembered the file has no say in it any more.
    const { account: before, trace: weaker } = this.verdictOn(file) ?? {};
    if (tenant && weaker && before!.given.delete(weaker)) tenant.inherited = undefined;
    if (tenant && tenant !== this && this.#hasMovedTo(file, trace)) {
      this.given.add(trace);
      // Of an empty one there is nothing to take over, so the other log begins afresh.
      if (!trace.print) return;
      tenant.inherited = { from: this.log, trace };
    }
    this.judge(file, "known", trace);
  }

  unplace(file: File): void {
    const trace = this.traceIn(file);
    if (trace) this.places.delete(trace);
    if (trace) this.books.verdicts.delete(file);
  }

  reopenIfPending(file: File): void {
    const at = this.pending.indexOf(file);
    if (at < 0 || this.verdictOn(file)?.is !== "second container") return;
    this.pending.splice(at, 1);
    this.toRemember.delete(file);
    this.books.verdicts.delete(file);
    this.copied = undefined;
  }

  #hasMovedTo(file: File, trace: Trace): boolean {
    if (isPacked(file)) return false;
    if (isUnfinished(trace)) return !this.#isCopyName(file);
    return lengthOf(file.surface!.print) > lengthOf(trace.print);
  }

  #isCopyName(file: File): boolean {
    const { home, shapes } = this.log.history;
    const shape = shapeIn(this.log, file.path);
    const isNear = [dirName(file.path), dirName(dirName(file.path))].includes(dirName(home));
    const isOwnName = shapes.some(({ name }) => name === shape) ||
      isCalledAfter(this.name, baseName(file.path));
    return this.books.rowsWith(file) > 0 || (isNear && isOwnName);
  }
}

export function isLive({ log: { live } }: Account, file: File): boolean {
  return file.info.id === live?.info.id;
}
