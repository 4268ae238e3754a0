import type { FollowedFile } from "../drive/followed_file.ts";
import { generationOf, LogReader } from "../drive/log_reader.ts";
import type { FollowRecord, Span } from "../records.ts";
import type { Generation } from "../track/generation.ts";
import type { Replay, SavedFile, SavedGeneration } from "./format.ts";

/** What a checkpoint keeps of a generation between saves. */
export interface Mark {
  file: FollowedFile;
  /** The offset that was last saved, which is always safe to save again. */
  offset: number;
  /** The furthest end of a handled record. Past `offset` only if plugins reorder records. */
  handled: number;
  /** Says which records to pass over, while those from before a restart are coming again. */
  replay?: Replay;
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
  let olderIsOwed = false;
  const generations = reader.history.generations.map((generation) => {
    const { id } = generation;
    const owed = [
      ...unhandled.spansOf(id),
      ...held.filter((record) => "generation" in record && record.generation === id) as Span[],
    ];
    const framed = reader.framedUpTo(generation);
    const mark = marks.get(id) ?? { file, offset: framed, handled: 0 };
    // A record that a plugin is joining across a rotation may have parts anywhere in this one.
    const ceiling = olderIsOwed ? mark.offset : framed;
    mark.offset = owed.reduce(
      (least, span) => Math.min(least, span.offset),
      Math.min(framed, ceiling),
    );
    if (generation.print) marks.set(id, Object.assign(mark, { file }));
    olderIsOwed ||= pipeline !== undefined && owed.length > 0;

    const saved = stateOf(generation, mark.offset);
    if (mark.handled > mark.offset) {
      const notYetReplayed = mark.replay?.except.filter(([, end]) => end > framed) ?? [];
      const except = owed.map(({ offset, end }): [number, number] => [offset, end]);
      saved.replay = {
        handled: mark.handled,
        except: [...except, ...notYetReplayed].filter(([offset]) => offset < mark.handled),
      };
    }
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
  const generations = saved.log!.generations.map(({ replay, ...generation }) => {
    if (generation.print) {
      marks.set(generation.id, {
        file,
        offset: generation.offset,
        handled: replay?.handled ?? 0,
        replay,
      });
    }
    // An encoding that is given now beats the one that was found then.
    return /^(auto|utf-16)$/i.test(settings.encoding)
      ? generation
      : { ...generation, encoding: undefined };
  });
  Object.assign(reader.history, saved.log, { generations });
  return true;
}

/** Whether the consumer had this record before the restart. */
export function wasHandled(record: FollowRecord, marks: Map<string, Mark>): boolean {
  if (!("generation" in record)) return false;
  const replay = marks.get(record.generation)?.replay;
  return replay !== undefined && record.end <= replay.handled &&
    !replay.except.some(([start, end]) => start <= record.offset && record.offset < end);
}
