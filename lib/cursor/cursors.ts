import { baseName } from "../host/path.ts";
import { type Bookmark, inodeNumber, type Previous } from "../identify/bookmark.ts";
import { lengthOf } from "../identify/fingerprint.ts";
import {
  type GenerationState,
  type History,
  isUnfinished,
  type Trace,
} from "../identify/history.ts";
import { bare, blank, isConventional, isPackedCopy, isPlausible } from "../identify/names.ts";
import type { Span } from "../records.ts";
import { framedUpTo, type Generation } from "../track/generation.ts";
import { encodeCursor, nameNumber } from "./format.ts";
import { resumptionAfter } from "./replay.ts";

/** How many finished generations a cursor can still be made for. */
const MOST_FINISHED = 4096;
const MOST_SWITCHES = 64;

interface Entry {
  generation: Readonly<GenerationState>;
  history: Readonly<History>;
  previous: Readonly<Trace> | "none" | "unknown";
  older: number;
  /** Each time that reading came here from another generation: where, and how far that had got. */
  switches?: { at: number; other: string; offset: number }[];
}

/** Knows the generations of one follower's records, to make cursors of them. */
export class Cursors {
  readonly #entries = new Map<string, Entry>();
  readonly #finished = new Set<string>();

  /** Notes that the next records are of `generation`, and that the last were of `last`. */
  turnTo(generation: Generation, last: Generation | undefined, history: Readonly<History>): void {
    let entry = this.#entries.get(generation.id);
    if (entry?.generation !== generation) {
      this.#finished.delete(generation.id);
      entry = { generation, history, ...before(generation, history) };
      this.#entries.set(generation.id, entry);
    }
    if (!last) return;
    const turn = { at: framedUpTo(generation), other: last.id, offset: framedUpTo(last) };
    entry.switches = [...entry.switches?.slice(-MOST_SWITCHES) ?? [], turn];
  }

  end(generation: Generation): void {
    const { id } = generation;
    // Another log may have taken it over.
    if (this.#entries.get(id)?.generation !== generation) return;
    const finished = this.#finished.add(id);
    if (finished.size <= MOST_FINISHED) return;
    const [oldest] = finished;
    finished.delete(oldest);
    this.#entries.delete(oldest);
  }

  after(record: Span & { path: string }): string {
    const { generation: id, offset, handled } = resumptionAfter(record);
    const own = this.#entries.get(id);
    if (!own?.generation.print) {
      throw new TypeError("cursor takes a recent line, chunk or bytes record of this follower");
    }
    const turn = own.switches?.findLast(({ at }) => at < offset || (handled && at === offset));
    const other = this.#entries.get(turn?.other ?? "");
    // A late writer's line has come after those of the next generation.
    const isLate = !handled && other?.previous === own.generation;
    const bookmark = isLate
      ? bookmarkIn(other, turn!.offset, offset)
      : bookmarkIn(own, offset, other?.generation === own.previous ? turn!.offset : undefined);
    return encodeCursor({ name: nameNumber(baseName(record.path)), bookmark, handled });
  }
}

function bookmarkIn(entry: Entry, offset: number, previousOffset: number | undefined): Bookmark {
  const { generation: { id, print, fileId, birthtime, mtime }, previous, older, history } = entry;
  return {
    ...{ id, print: print!, mtime, older, inode: inodeNumber(fileId, birthtime) },
    offset: Math.min(offset, lengthOf(print)),
    counts: history.shapes.findLast(({ counts }) => counts)?.counts,
    previous: typeof previous === "string" ? previous : positioned(previous, previousOffset),
  };
}

function positioned(trace: Trace & { id?: string }, offset = Infinity): Previous {
  const { id, print, mark, mtime } = trace;
  const isOpen = id && offset <= lengthOf(print) &&
    (offset < lengthOf(print) || isUnfinished(trace));
  return { print, mark, mtime, unfinished: isOpen ? { id, offset } : undefined };
}

function before(generation: GenerationState, { home, past, generations }: History) {
  const log = baseName(home);
  const isCopy = ({ name = "" }: Trace) =>
    [isConventional, isPlausible, isPackedCopy].some((test) => test(log, name)) ||
    (/\d/.test(log) && blank(bare(name)) === blank(log));
  const all = [
    ...past.filter((each) => each.isOld && isCopy(each)).sort((a, b) => a.mtime - b.mtime),
    ...past.filter(({ isOld }) => !isOld),
    ...generations.slice(0, generations.indexOf(generation)).filter(({ print }) => print),
  ];
  const last = all.at(-1);
  const isKnown = last
    ? last.print !== undefined || /^\d+-\d+-\d+$/.test(last.mark!)
    : !past.some(({ name }) => /\d/.test(name ?? ""));
  return { previous: isKnown ? last ?? "none" : "unknown", older: all.length } as const;
}
