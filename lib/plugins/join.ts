import type { FollowRecord, LineRecord, Span } from "../records.ts";

/** The stretches of the log that a record was made of. */
export function partsOf(record: FollowRecord & { parts?: Span[] }): Span[] {
  return "generation" in record ? record.parts ?? [record] : [];
}

/** One record with the fields of the first line. It lists its `parts` unless they are adjacent. */
export function joinLines<Line extends LineRecord>(lines: Line[], separator: string): Line {
  if (lines.length === 1) return lines[0];
  const parts: Span[] = [];
  for (const { generation, offset, end } of lines.flatMap(partsOf)) {
    const last = parts.at(-1);
    if (last?.generation === generation && last.end === offset) last.end = end;
    else parts.push({ generation, offset, end });
  }
  const { partial: _, ...first } = lines[0];
  return {
    ...first as Line,
    text: lines.map(({ text }) => text).join(separator),
    end: parts.findLast(({ generation }) => generation === first.generation)!.end,
    ...(lines.at(-1)!.partial && { partial: true }),
    ...(parts.length > 1 && { parts }),
  };
}
