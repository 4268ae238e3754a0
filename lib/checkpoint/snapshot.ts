import type { FollowedFile } from "../drive/followed_file.ts";
import { generationOf, LogReader } from "../drive/log_reader.ts";
import { partsOf } from "../plugins/join.ts";
import type { FollowRecord, Span } from "../records.ts";
import type { Generation } from "../track/generation.ts";
import type { Range, SavedFile, SavedGeneration } from "./entries.ts";

/** What a checkpoint keeps of a generation between saves. */
export interface Mark {
  file: FollowedFile;
  /** What the run before this one had handled past its offset. */
  handled: Range[];
}

/** What has come out but is not handled yet. */
export interface Unhandled {
  spansOf(generation: string): Span[];
  /** The file's records that have no position. */
  others: FollowRecord[];
}

/** Describes a file as the consumer knows it, rather than as far as it has been read. */
export function snapshot(
  file: FollowedFile,
  unhandled: Unhandled,
  marks: Map<string, Mark>,
): SavedFile {
  const { reader, pipeline } = file;
  const held = pipeline?.held ?? [];
  const change = unhandled.others.find(({ kind }) => kind === "appeared" || kind === "removed");
  const present = change ? change.kind === "removed" : reader.present;
  const wasRegular = reader.livePath.wasRegular;
  if (!(reader instanceof LogReader)) {
    const isOwed = [...unhandled.others, ...held].some(({ kind }) => kind === "replace");
    return { present, wasRegular, content: isOwed ? undefined : reader.delivered };
  }
  const heldSpans = held.flatMap(partsOf);
  const generations = reader.history.generations.map((generation) => {
    const { id } = generation;
    const owed = [...unhandled.spansOf(id), ...heldSpans.filter((span) => span.generation === id)];
    const framed = reader.framedUpTo(generation);
    const offset = owed.reduce((least, span) => Math.min(least, span.offset), framed);
    const handled = marks.get(id)?.handled.filter(([, end]) => end > framed) ?? [];
    if (generation.print) marks.set(id, { file, handled });

    const saved = stateOf(generation, offset);
    const ahead = pipeline?.canHold ? [...between(owed, offset, framed), ...handled] : [];
    if (ahead.length > 0) saved.handled = ahead;
    for (const event of unhandled.others.filter((event) => generationOf.get(event) === id)) {
      if (event.kind === "gap") saved.gap = event.reason;
      if (event.kind === "rotation") saved.rotation = event.reason;
    }
    return saved;
  });
  const { home, since, scheme, cause } = reader.history;
  return { present, wasRegular, log: { home, since, scheme, cause, generations } };
}

function stateOf(generation: Generation, offset: number): SavedGeneration {
  const { id, print, fileId, mtime, activeAt, rotation, gap } = generation;
  const isReopened = offset < generation.offset && ["done", "lost"].includes(generation.phase);
  const phase = isReopened ? "copy" : generation.phase;
  const encoding = /^utf-(8|16[lb]e)$/.exec(generation.encoding ?? "")?.[0];
  return {
    id,
    phase,
    offset,
    print,
    fileId,
    mtime,
    activeAt: Math.floor(activeAt),
    encoding,
    rotation,
    gap,
  };
}

/** What `spans` leave free of the bytes from `start` to `end`, in order. */
function* between(spans: Span[], start: number, end: number): Generator<Range> {
  for (const span of spans.toSorted((a, b) => a.offset - b.offset)) {
    if (span.offset > start) yield [start, span.offset];
    start = Math.max(start, span.end);
  }
  if (end > start) yield [start, end];
}

/** The reverse of {@link snapshot}. Returns false if the entry was made by another strategy. */
export function restore(file: FollowedFile, saved: SavedFile, marks: Map<string, Mark>): boolean {
  const { reader, subject: { settings } } = file;
  if (reader instanceof LogReader !== (saved.log !== undefined)) return false;
  reader.present = saved.present;
  reader.livePath.wasRegular = saved.wasRegular ?? false;
  if (!(reader instanceof LogReader)) {
    reader.delivered = saved.content;
    return true;
  }
  const generations = saved.log!.generations.map(({ handled = [], ...generation }) => {
    if (generation.print) marks.set(generation.id, { file, handled });
    // An encoding that is given now beats the one that was found then.
    return /^(auto|utf-16)$/i.test(settings.encoding)
      ? generation
      : { ...generation, encoding: undefined };
  });
  Object.assign(reader.history, saved.log, { generations });
  if (file.pipeline && saved.log!.generations.some(({ handled }) => handled)) {
    file.pipeline.skips = wasHandledIn(saved.log!.generations);
  }
  return true;
}

/** Tells which lines the consumer had before the restart, alone or joined to others. */
function wasHandledIn(generations: SavedGeneration[]): (record: FollowRecord) => boolean {
  const stacks = new Map(generations.map(({ id, handled = [] }) => [id, handled.toReversed()]));
  return (record) => {
    if (!("generation" in record)) return false;
    const stack = stacks.get(record.generation) ?? [];
    while (stack.length > 0 && stack.at(-1)![1] < record.end) stack.pop();
    return stack.length > 0 && stack.at(-1)![0] <= record.offset;
  };
}
