import type { Account } from "../account.ts";
import { type Deciding, type File, hasAllOf } from "../facts.ts";
import { keyOf, mayBeHeader } from "../fingerprint.ts";
import { isUnfinished, type Trace } from "../history.ts";
import type { Shelf, Spot } from "./shelf.ts";
import { textOf } from "./text.ts";

/** The traces whose files have changed or gone since the last look. Each may need an unknown file. */
export class Needs {
  readonly #traces: Trace[];

  constructor(readonly account: Account, shelves: Shelf[]) {
    const settled = new Set(shelves.flatMap(({ spots }) => spots.map(({ trace }) => trace)));
    this.#traces = account.traces.filter((trace) =>
      !trace.isBetween && !account.places.has(trace) && !settled.has(trace)
    );
  }

  /** Whether one of them may be in this file, and in none of the `originals`. */
  *claims(file: File, originals: Spot[]): Deciding<boolean> {
    for (const trace of this.#traces) {
      if ((yield* mayHold(file, trace)) && !(yield* this.#isIn(originals, trace))) return true;
    }
    return false;
  }

  *#isIn(spots: Spot[], trace: Trace): Deciding<boolean> {
    const { ours, live, keptItsFile } = this.account;
    if (trace === ours && keptItsFile && (yield* hasAllOf(live, ours))) return true;
    for (const { file } of spots.filter((spot) => !spot.trace)) {
      if (yield* (trace.print ? hasAllOf(file, trace) : mayHold(file, trace))) return true;
    }
    return false;
  }
}

/** Any generation begins with a header, so that is a claim only to a file that has no more. */
function* mayHold(file: File, trace: Trace): Deciding<boolean> {
  const { print, mark } = trace;
  if (!print) return mark !== undefined && mark === file.surface!.mark;
  if (isUnfinished(trace) && !mayBeHeader(print)) return yield* hasAllOf(file, trace);
  return keyOf(print) === (yield* textOf(file));
}
