// A plugin may still owe lines from before a record. A cursor then goes back to those, and what has
// been delivered since is made again and left out.

import type { FollowRecord, Span } from "../records.ts";
import type { Cursor } from "./format.ts";

type Resumption = Pick<Span, "generation" | "offset"> & Pick<Cursor, "handled">;

const overtaking = new WeakMap<object, Resumption>();

export function resumptionAfter(record: Span): Resumption {
  const { generation, end } = lastPartOf(record);
  return overtaking.get(record) ?? { generation, offset: end };
}

/**
 * Notes which of a step's records have overtaken others, or those that are still `held`. `newest` is
 * the generation that was read last, so any other is the one before.
 */
export function noteOvertaking(
  records: FollowRecord[],
  held: readonly FollowRecord[],
  newest: string | undefined,
): void {
  const isBefore = (a: Span, b: Span, at: number) =>
    a.generation === b.generation ? a.offset < at : b.generation === newest;
  let first: Span | undefined;
  let next: Span | undefined;
  for (const each of held) {
    if ("generation" in each && (!first || isBefore(each, first, first.offset))) first = each;
  }
  for (let i = records.length - 1; i >= 0; i--) {
    const record = records[i];
    if (!("generation" in record)) continue;
    const last = lastPartOf(record);
    if (first && isBefore(first, last, last.end)) {
      // Records that were split from one line come again together.
      const isSplit = next?.generation === last.generation && next.end <= last.end;
      const end = isSplit ? last.offset : last.end;
      const handled = { end, isInNextGeneration: first.generation !== last.generation };
      overtaking.set(record, { generation: first.generation, offset: first.offset, handled });
    }
    if (!first || isBefore(record, first, first.offset)) first = record;
    next = last;
  }
}

/** Tells the records that were delivered before a cursor was made, up to the first that was not. */
export function handledBy(
  { bookmark: { id }, handled }: Cursor,
): (record: FollowRecord) => boolean {
  return (record) => {
    if (!handled || !("generation" in record)) return false;
    const { generation, end } = lastPartOf(record);
    const isHandled = generation === id
      ? handled.isInNextGeneration || end <= handled.end
      : handled.isInNextGeneration && end <= handled.end;
    if (!isHandled || (end === handled.end && (generation !== id) === handled.isInNextGeneration)) {
      handled = undefined;
    }
    return isHandled;
  };
}

function lastPartOf(record: Span & { parts?: Span[] }): Span {
  return record.parts?.at(-1) ?? record;
}
