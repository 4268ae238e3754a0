// In the right order, all unknown files of a row come after the known ones. Those before are strays:
//
//     right    old  read  ?  ?        no strays
//     wrong    ?  ?  read  old        two

import type { Account } from "../account.ts";
import { wasSeenAsCopy } from "../evidence/copies.ts";
import { changedBlanks } from "../evidence/inode.ts";
import { beginsWith, contentOf, type Deciding, type File, isCostly } from "../facts.ts";
import type { Trace } from "../history.ts";
import type { Order } from "./order.ts";
import type { Row } from "./row.ts";

/** The strays of one order. Only a row whose old files are remembered has any. */
export interface StrayCounts {
  /** The unknown files before a known one or after the live one, less those that have an excuse. */
  strays: number;
  /** Such files that are empty, or may be mere copies since the next begins with them. */
  slightStrays: number;
  /** Of a log that has kept its file: the strays that only a late writer would explain. */
  filled: number;
  /** How many old compressed files are gone. Each may have been unpacked into a stray. */
  neverUnpacked: number;
}

/** Counts the strays, as a row is walked from its oldest file. */
export class Strays {
  /** The unknown files since the last known one, and how many more are empty. */
  unknown: File[] = [];
  blanks = 0;
  afterLive = 0;
  #strays = 0;
  #slight = 0;
  #damaged = 0;

  constructor(readonly account: Account, readonly row: Row) {}

  /** Whether an unknown file has come before a known one, excused or not. */
  get hasAny(): boolean {
    return this.#strays > 0;
  }

  /** A known file makes strays of the unknown ones before it. The last may be only a part of it. */
  *passKnown(file: File): Deciding {
    const { account } = this;
    const last = this.row.knowsItsOldFiles ? this.unknown.at(-1) : undefined;
    this.#strays += this.unknown.length;
    this.#slight += this.blanks;
    [this.unknown, this.blanks] = [[], 0];
    if (!last || (yield* isCostly(last))) return;
    const { damage } = yield* contentOf(last);
    const wasSeen = yield* wasSeenAsCopy(account, last);
    const mayBeCopy = wasSeen || account.keptItsFile || account.log.history.cause === "truncated";
    if (damage !== undefined) this.#damaged++;
    else if (mayBeCopy && (yield* beginsWith(file, last))) {
      this.#strays--;
      if (!wasSeen) this.#slight++;
    }
  }

  /**
   * Each of these excuses a stray: a generation that was `leftEmpty` or a copy that came so, since a
   * late writer may have filled it, and for a damaged stray any generation that is `unfound`.
   */
  counts(order: Order, leftEmpty: number, unfound: Trace[]): StrayCounts {
    const changed = changedBlanks(this.account, order);
    const excuses = leftEmpty + changed + Math.min(this.#damaged, unfound.length);
    const { knowsItsOldFiles } = this.row;
    return {
      strays: knowsItsOldFiles ? Math.max(0, this.#strays - excuses) + this.afterLive : 0,
      slightStrays: knowsItsOldFiles ? this.#slight : 0,
      filled: this.account.keptItsFile ? Math.min(this.#strays, changed) : 0,
      neverUnpacked: unfound.filter(({ mark, print }) => mark && !print).length,
    };
  }
}
