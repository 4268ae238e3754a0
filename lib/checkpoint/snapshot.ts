import { decodeCursor } from "../cursor/format.ts";
import type { FollowedFile } from "../drive/followed_file.ts";
import { generationOf, LogReader } from "../drive/log_reader.ts";
import { folderApart, type History, type Trace } from "../identify/history.ts";
import { truncated, unreadable, vanished } from "../identify/losses.ts";
import { partsOf } from "../plugins/join.ts";
import type { FollowRecord, Span } from "../records.ts";
import { framedUpTo, type Generation } from "../track/generation.ts";
import type { Range, SavedFile, SavedGeneration, SavedLog } from "./entries.ts";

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
  const { wasRegular, ...state } = reader instanceof LogReader
    ? reader.log.snapshot
    : reader.snapshot;
  const present = change ? change.kind === "removed" : state.present;
  if (!(reader instanceof LogReader)) {
    const isOwed = [...unhandled.others, ...held].some(({ kind }) => kind === "replace");
    return { present, wasRegular, content: isOwed ? undefined : reader.snapshot.content };
  }
  const heldSpans = held.flatMap(partsOf);
  const { history } = reader.log.snapshot;
  const resting = history.isSeeking && restingCursorOf(file);
  if (resting) return { present, resting };
  const generations = history.generations.map((generation) => {
    const { id } = generation;
    const owed = [...unhandled.spansOf(id), ...heldSpans.filter((span) => span.generation === id)];
    const framed = framedUpTo(generation);
    const offset = owed.reduce((least, span) => Math.min(least, span.offset), framed);
    const handled = marks.get(id)?.handled.filter(([, end]) => end > framed) ?? [];
    // A look that fails takes back a first fingerprint, which must then be saved again.
    if (generation.print) marks.set(id, { file, handled });
    else marks.delete(id);

    const saved = stateOf(generation, offset);
    saved.folder = folderApart(generation, history.home);
    const ahead = pipeline?.canHold ? [...between(owed, offset, framed), ...handled] : [];
    if (ahead.length > 0) saved.handled = ahead;
    for (const event of unhandled.others.filter((event) => generationOf.get(event) === id)) {
      if (event.kind === "gap") {
        const { reason, message, file, bytes } = event;
        saved.loss = { reason, message, file, bytes };
      }
      if (event.kind === "rotation") saved.rotation = event.reason;
    }
    return saved;
  });
  const { past: _, ...rest } = history;
  return { present, wasRegular, log: { ...rest, generations } };
}

/** Until a look has found where a file that rested is to go on, only its cursor knows. */
function restingCursorOf({ subject: { settings: { from } } }: FollowedFile): string | undefined {
  const cursor = typeof from === "object" && "cursor" in from ? from.cursor : undefined;
  if (cursor && decodeCursor(cursor)?.bookmark.isResting) return cursor;
}

function stateOf(generation: Readonly<Generation>, offset: number): SavedGeneration {
  const { id, print, mark, fileId, mtime, birthtime, seenAt, activeAt, rotation, loss } =
    generation;
  const isReopened = offset < generation.offset && ["done", "lost"].includes(generation.phase);
  const phase = isReopened ? "copy" : generation.phase;
  const encoding = /^utf-(8|16[lb]e)$/.exec(generation.encoding ?? "")?.[0];
  return {
    id,
    phase,
    offset,
    print,
    mark,
    fileId,
    mtime,
    birthtime,
    seenAt,
    firstName: generation.firstName,
    copied: generation.copied,
    isBirthSure: generation.isBirthSure || undefined,
    isUncopied: generation.isUncopied,
    activeAt: Math.floor(activeAt),
    encoding,
    rotation,
    loss,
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
export function restore(
  file: FollowedFile,
  { present, wasRegular = false, content, log, resting }: SavedFile,
  past: Trace[],
  marks: Map<string, Mark>,
): boolean {
  const { reader, subject: { settings } } = file;
  if (resting) return false;
  if (!(reader instanceof LogReader)) {
    if (!log) reader.restore({ present, wasRegular, content });
    return !log;
  }
  if (!log) return false;
  const generations = log.generations.map(({ handled = [], gap, ...generation }) => {
    if (generation.print) marks.set(generation.id, { file, handled });
    if (gap) generation.loss = LOSSES[gap]();
    // An encoding that is given now beats the one that was found then.
    return /^(auto|utf-16)$/i.test(settings.encoding)
      ? generation
      : { ...generation, encoding: undefined };
  });
  reader.log.restore({ present, wasRegular, history: { ...lessonsOf(log), generations, past } });
  if (file.pipeline && log.generations.some(({ handled }) => handled)) {
    file.pipeline.skips = wasHandledIn(log.generations);
  }
  return true;
}

const LOSSES = {
  truncated,
  missing: vanished,
  unreadable: () => unreadable("a rotated copy", "cannot be read"),
};

/** Version 1 knows one shape at most, and has `since` from its first look on. */
function lessonsOf(log: SavedLog): Omit<History, "past" | "generations"> {
  const { home, cause, since, scheme, shapes, places = [], isUnseen, isSeeking } = log;
  const { precedent, neighbours, isMirror, wasFetched, goneAt } = log;
  if (shapes) {
    const learned = {
      shapes,
      places,
      neighbours,
      precedent,
      ...isMirror && { isMirror },
      ...wasFetched && { wasFetched },
    };
    return { home, cause, since, isUnseen, isSeeking, ...learned, ...goneAt && { goneAt } };
  }
  const learned = scheme ? [{ name: scheme.replace("@", "##").replaceAll("@", "#") }] : [];
  return {
    home,
    cause,
    since,
    shapes: learned,
    places,
    isUnseen: since === undefined || undefined,
  };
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
