import type { Account } from "../account.ts";
import { type Deciding, type File, hasAllOf } from "../facts.ts";
import { keyOf, mayBeHeader } from "../fingerprint.ts";
import { isUnfinished, type Trace } from "../history.ts";
import type { Shelf, Spot } from "./shelf.ts";
import { textOf } from "./text.ts";

/** Whether a file may be a known one in another form, or the only one with the live generation. */
export function* isNeeded(
  account: Account,
  file: File,
  { spots }: Shelf,
  originals: Spot[],
): Deciding<boolean> {
  const { ours, live, keptItsFile, places } = account;
  const resident = new Set([...spots, ...originals].map(({ trace }) => trace));
  const unknown = originals.filter(({ trace }) => !trace);
  for (const trace of account.traces) {
    if (trace.isBetween || places.has(trace) || resident.has(trace)) continue;
    if (!(yield* mayHold(file, trace))) continue;
    let isElsewhere = trace === ours && keptItsFile && (yield* hasAllOf(live, ours));
    for (const { file } of unknown) {
      isElsewhere ||= yield* (trace.print ? hasAllOf(file, trace) : mayHold(file, trace));
    }
    if (!isElsewhere) return true;
  }
  return false;
}

/** Any generation begins with a header, so that is a claim only to a file that has no more. */
function* mayHold(file: File, trace: Trace): Deciding<boolean> {
  const { print, mark } = trace;
  if (!print) return mark !== undefined && mark === file.surface!.mark;
  if (isUnfinished(trace) && !mayBeHeader(print)) return yield* hasAllOf(file, trace);
  return keyOf(print) === (yield* textOf(file));
}
