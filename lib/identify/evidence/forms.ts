// A copy may lie there both plain and compressed: while it is being compressed, or for good.

import { MultiMap } from "../../multi_map.ts";
import type { Account } from "../account.ts";
import {
  beginsWith,
  contentOf,
  type Deciding,
  type File,
  hasAllOf,
  isCostly,
  leadOf,
  surfaceOf,
} from "../facts.ts";
import { isLineless, lengthOf } from "../fingerprint.ts";
import type { Trace } from "../history.ts";
import { isPackedName } from "../names/suffixes.ts";
import type { Entry } from "../rows/entry.ts";
import { isAsLeft } from "./inode.ts";

/** Whether a compressed file has the text of a plain one, or its start. */
export function* isBeingPacked(plain: File, packed: File): Deciding<boolean> {
  if (yield* isCostly(packed)) return yield* hasItsLead(plain, packed);
  if (!(yield* beginsWith(plain, packed))) return false;
  // One that has been left over is complete, and may have the same header.
  const { print, damage } = yield* contentOf(packed);
  return damage !== undefined || !isLineless(print) || (yield* hasItsLength(plain, packed));
}

/** Whether it has all of that text. */
export function* isPackedWhole(plain: File, packed: File): Deciding<boolean> {
  if (yield* isCostly(packed)) return yield* hasItsLead(plain, packed);
  return (yield* beginsWith(plain, packed)) && (yield* hasItsLength(plain, packed));
}

function* hasItsLead(plain: File, packed: File): Deciding<boolean> {
  const print = yield* leadOf(packed);
  return !print || (yield* hasAllOf(plain, { print }));
}

function* hasItsLength(plain: File, packed: File): Deciding<boolean> {
  return lengthOf((yield* contentOf(packed)).print) === lengthOf((yield* surfaceOf(plain)).print);
}

/** The copies of a log whose compressor keeps the original. */
export class Forms {
  #byMark?: MultiMap<string, Trace>;
  readonly #settled = new Set<File>();

  constructor(readonly account: Account) {}

  /** What a compressed file was known to hold, if it is as it was. */
  *traceByMark(packed: File): Deciding<Trace | undefined> {
    const { mark } = yield* surfaceOf(packed);
    if (!mark) return;
    if (!this.#byMark) {
      this.#byMark = new MultiMap();
      for (const trace of this.account.traces) if (trace.mark) this.#byMark.add(trace.mark, trace);
    }
    return this.#byMark.get(mark).find((each) => isAsLeft(each, packed));
  }

  /** The first look may have taken both forms for old. The row needs only one. */
  *settle(plain: File, packed: File, trace: Trace): Deciding {
    if (!trace.isOld || !(yield* isPackedWhole(plain, packed))) return;
    this.account.place(trace, packed);
    this.#settled.add(packed);
  }

  /** Takes those out of their rows, and waits if a shift has moved just one form of a copy. */
  *finish(): Deciding {
    const { account, account: { rows, copyRows, log } } = this;
    for (const row of this.#settled.size > 0 ? rows : []) {
      row.entries = row.entries.filter(({ file }) => !this.#settled.has(file));
    }
    for (const { entries } of log.history.isUnseen ? [] : copyRows) {
      for (const [original, file] of oneApart(entries)) {
        const isNews = account.isUndecided(file) && !(yield* this.traceByMark(file));
        if (isNews && (yield* isPackedWhole(original, file))) account.wait.for(file);
      }
    }
  }
}

/** The pairs of a plain and a compressed file whose numbers are next to each other. */
function oneApart(entries: Entry[]): [plain: File, packed: File][] {
  const placeOf = ({ numbers }: Entry, step = 0) =>
    [...numbers.slice(0, -1), Number(numbers.at(-1)) + step].join();
  const packed = entries.filter(({ file }) => isPackedName(file.path));
  if (packed.length === 0) return [];
  const plain = new Map(
    entries.filter(({ file }) => file.info.size > 0 && !isPackedName(file.path))
      .map((entry) => [placeOf(entry), entry.file]),
  );
  // If its number is there twice, the two are in different rows, where one will be a spare copy.
  return packed.filter((each) => !plain.has(placeOf(each))).flatMap((entry) =>
    [-1, 1].flatMap((step) => plain.get(placeOf(entry, step)) ?? [])
      .map((original): [File, File] => [original, entry.file])
  );
}
