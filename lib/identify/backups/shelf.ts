// Before a row has been matched, only inodes say which of its files are known, and only names and
// times which came last. That is enough to compare two rows.

import { MultiMap } from "../../multi_map.ts";
import { type Account, isLive } from "../account.ts";
import { NEWEST } from "../bounds.ts";
import { isAsLeft } from "../evidence/inode.ts";
import { mayBeSibling } from "../evidence/siblings.ts";
import {
  beginsWith,
  type Deciding,
  type File,
  hasAllOf,
  isEmpty,
  isPacked,
  type LogFacts,
  openingOf,
  surfaceOf,
} from "../facts.ts";
import { isLineless } from "../fingerprint.ts";
import { nameOf, type Trace } from "../history.ts";
import { isPackedName } from "../names/suffixes.ts";
import { isDotted } from "../neighbours.ts";
import { mtimesBack } from "../rows/misfits.ts";
import { type Order, straightOrders } from "../rows/order.ts";
import { filesIn, fitsRow, isApart, isDated, type Row } from "../rows/row.ts";

/** The files of a row that count. */
export interface Shelf {
  row: Row;
  /** Those with content, the oldest first. */
  spots: Spot[];
  /** Those that are empty and unknown. */
  blanks: File[];
  /** When a file last came or was shifted. */
  changedAt: number;
  /** Some of its files were backups at the last look, or surely are now. */
  hasBackups: boolean;
}

export interface Spot {
  file: File;
  shelf: Shelf;
  index: number;
  /** What it held at the last look, if it is as it was then. */
  trace?: Trace;
}

/** The likeliest to be the rotation's own comes first. */
export function* shelvesOf(account: Account): Deciding<Shelf[]> {
  const traces = new MultiMap<string, Trace>();
  for (const trace of account.traces) {
    if (!account.places.has(trace)) traces.add(trace.fileId, trace);
  }
  const ranked: [Shelf, number][] = [];
  for (const row of account.copyRows) {
    const shelf = yield* shelfOf(account, row, traces);
    ranked.push([shelf, rankOf(account, shelf)]);
  }
  return ranked.sort(([, a], [, b]) => a - b).map(([shelf]) => shelf);
}

function* shelfOf(account: Account, row: Row, traces: MultiMap<string, Trace>): Deciding<Shelf> {
  const shelf: Shelf = { row, spots: [], blanks: [], changedAt: 0, hasBackups: false };
  const isOwn = yield* isOwnRow(account, row);
  for (const file of withoutBygone(account.log, filesIn(likeliestOrder(row)))) {
    const verdict = account.verdictOn(file);
    if (isLive(account, file) || verdict?.is === "second container") continue;
    yield* surfaceOf(file);
    const trace = verdict?.trace ?? traces.get(file.info.id).find((each) => isAsLeft(each, file));
    if (!isOwn && (yield* mayBeOthers(account, row, file, trace))) continue;
    if (!(yield* isEmpty(file))) {
      shelf.spots.push({ file, shelf, index: shelf.spots.length, trace });
    } else if (!trace) shelf.blanks.push(file);
    shelf.changedAt = Math.max(shelf.changedAt, file.info.ctime, file.info.mtime);
    shelf.hasBackups ||= trace?.isBetween === true;
  }
  return shelf;
}

/** What lies long before a time or a cursor is not worth unpacking. */
function withoutBygone({ goal }: LogFacts, files: File[]): File[] {
  if (typeof goal !== "object") return files;
  const time = "id" in goal ? goal.mtime : goal.time;
  const first = files.findIndex(({ info }) => info.mtime >= time);
  return files.slice(Math.max(0, (first < 0 ? files.length : first) - NEWEST));
}

function likeliestOrder({ entries, counts }: Row): Order {
  const misfitsOf = (order: Order) =>
    counts && order.counts !== counts ? Infinity : mtimesBack(filesIn(order));
  return straightOrders(entries).reduce((a, b) => misfitsOf(b) < misfitsOf(a) ? b : a);
}

/** Each sign of a backup outweighs all after it. */
function rankOf({ ours, log, traces }: Account, { spots, row, hasBackups }: Shelf): number {
  return [
    !spots.some(({ trace }) => trace && trace === ours),
    hasBackups,
    !spots.some(({ file }) => file.info.id === ours?.fileId && !isPacked(file)),
    row.standing !== "learned",
    !traces.some((trace) => fitsRow(log, nameOf(trace) ?? "", row)),
    isApart(log, row),
    isDated(row),
  ].reduce((rank, sign) => 2 * rank + Number(sign), 0);
}

/** `app.1.log` may be another log, unless it is compressed or has this one's lines. */
function* isOwnRow(account: Account, row: Row): Deciding<boolean> {
  const { ours } = account;
  if (row.standing !== "plausible") return true;
  for (const file of isDotted(row.name) ? filesIn(row) : []) {
    if (account.keeps(file) || isPackedName(file.path)) return true;
    if (!isLineless(ours?.print) && (yield* hasAllOf(file, ours!))) return true;
  }
  return false;
}

/** Another log may well have the same text, and must not be taken into this one's rows for that. */
function* mayBeOthers(account: Account, row: Row, file: File, trace?: Trace): Deciding<boolean> {
  if (trace?.isOld) return !trace.isBetween;
  // Its new file may have been given the inode of one with the same header.
  if (trace && (account.places.has(trace) || !isLineless(trace.print))) return false;
  if (mayBeSibling(row, file) || account.books.tenants.get(file)?.isNewcomer === false) return true;
  if (file.isAfar) return false;
  const { live } = account;
  return !isDotted(row.name) ||
    (isLineless(yield* openingOf(file)) && (yield* beginsWith(live, file)));
}

export function isUnknown(account: Account, { file, trace }: Spot): boolean {
  return !trace && account.isUndecided(file);
}

/** The files of a shelf that another's may repeat. */
export function originalsOn(account: Account, { spots }: Shelf): Spot[] {
  return spots.filter((spot) => spot.trace ? !spot.trace.isBetween : isUnknown(account, spot));
}

export function beside({ shelf, index }: Spot, step: number): Spot | undefined {
  return shelf.spots[index + step];
}

/** Up to so many of those before it, and of those after it. */
export function around({ shelf: { spots }, index }: Spot, before: number, after: number): Spot[] {
  return [
    ...spots.slice(Math.max(0, index - before), index),
    ...spots.slice(index + 1, index + 1 + after),
  ];
}
