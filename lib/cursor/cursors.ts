import { baseName } from "../host/path.ts";
import {
  type Bookmark,
  FEW,
  inodeNumber,
  MOST_BEHIND,
  type Previous,
} from "../identify/bookmark.ts";
import { hasSureBirth } from "../identify/evidence/inode.ts";
import { type Fingerprint, lengthOf, mayBeHeader } from "../identify/fingerprint.ts";
import {
  type GenerationState,
  type History,
  isUnfinished,
  type Trace,
} from "../identify/history.ts";
import { orNone } from "../none.ts";
import type { Span } from "../records.ts";
import { framedUpTo, type Generation } from "../track/generation.ts";
import { encodeCursor, nameNumber } from "./format.ts";
import { directionOf, endsOf, pastInOrder, previousOf } from "./past.ts";
import { resumptionAfter } from "./replay.ts";

/** How many finished generations a cursor can still be made for. */
const MOST_FINISHED = 4096;
const MOST_TURNS = 64;

interface Entry {
  generation: Readonly<GenerationState>;
  history: Readonly<History>;
  previous: Readonly<Trace> | "none" | "unknown";
  older: number;
  headers: number;
  /** The last few of the older ones. */
  few: readonly Trace[];
  /** Each time that reading came here: where, and how far the others had got. */
  turns?: { at: number; others: Mark[] }[];
}

/** How far a generation has been delivered. */
interface Mark {
  generation: Readonly<GenerationState>;
  offset: number;
  /** Present if it is newer than the one whose turn it is. */
  entry?: Entry;
}

/** Knows the generations of one follower's records, to make cursors of them. */
export class Cursors {
  readonly #entries = new Map<string, Entry>();
  readonly #finished = new Set<string>();
  /** Kept for the next generation, of which a backlog may have thousands. */
  #past?: { of: History["past"]; inOrder: Trace[] };

  /** Notes that the next records are of `generation`. */
  turnTo(generation: Generation, history: Readonly<History<Generation>>, path: string): void {
    const { generations } = history;
    const own = generations.indexOf(generation);
    const newest = own + 1 +
      generations.slice(own + 1, own + 1 + MOST_BEHIND).findLastIndex(hasBegun);
    const others = generations.slice(0, newest + 1).flatMap((other, index): Mark | [] => {
      if (other === generation || (index < newest && !isUnfinished(other))) return [];
      const entry = index === newest ? this.#entryOf(other, history, path) : undefined;
      return { generation: other, offset: framedUpTo(other), entry };
    });
    const entry = this.#entryOf(generation, history, path);
    if (others.length === 0 && !entry.turns) return;
    entry.turns = [...entry.turns?.slice(-MOST_TURNS) ?? [], {
      at: framedUpTo(generation),
      others,
    }];
  }

  end({ id }: Generation): void {
    if (!this.#entries.has(id)) return;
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
    const { others = [] } =
      own.turns?.findLast(({ at }) => at < offset || (handled && at === offset)) ?? {};
    const newest = others.find(({ entry }) => entry);
    const older = others.filter((mark) => mark !== newest);
    // A late writer's line has come after those of a newer generation.
    const bookmark = newest && !handled
      ? bookmarkIn(newest.entry!, newest.offset, [...older, { generation: own.generation, offset }])
      : bookmarkIn(own, offset, newest ? [] : older);
    return encodeCursor({ name: nameNumber(baseName(record.path)), bookmark, handled });
  }

  #entryOf(generation: Generation, history: Readonly<History>, path: string): Entry {
    let entry = this.#entries.get(generation.id);
    if (entry?.generation === generation) return entry;
    const { past, generations } = history;
    if (this.#past?.of !== past) this.#past = { of: past, inOrder: pastInOrder(history, path) };
    const { inOrder } = this.#past;
    const earlier = generations.slice(0, generations.indexOf(generation)).filter(({ print }) =>
      print
    );
    const previous = previousOf(earlier.at(-1) ?? inOrder.at(-1), past);
    const isHeader = ({ print }: Trace) =>
      print && mayBeHeader(print) && lengthOf(print) <= lengthOf(generation.print) &&
      print.head.hash === generation.print?.firstLine.hash;
    const last = [...inOrder.slice(-MOST_BEHIND), ...earlier.slice(-MOST_BEHIND)];
    const headers = last.filter(isHeader).length;
    const older = inOrder.length + earlier.length;
    entry = { generation, history, previous, older, headers, few: orNone(last.slice(-FEW)) };
    this.#finished.delete(generation.id);
    this.#entries.set(generation.id, entry);
    return entry;
  }
}

function hasBegun(generation: Generation): boolean {
  return framedUpTo(generation) > (generation.print?.head.start ?? Infinity);
}

function bookmarkIn(entry: Entry, offset: number, older: Mark[]): Bookmark {
  const { generation, previous, history } = entry;
  const { id, print, copied, fileId, birthtime, mtime } = generation;
  // What seemed to be copies of its header may be the generations before.
  const copies = previous === "none"
    ? [copied, ...history.past.filter(({ mayFill }) => mayFill).map((each) => each.print)]
    : [];
  const least = print!.secondLine?.start ?? print!.firstLine.end;
  const isHeader = (copy?: Fingerprint) => copy && mayBeHeader(copy) && lengthOf(copy) >= least;
  const suspected = copies.some(isHeader) ? MOST_BEHIND : 0;
  // A later file may have the same header, and within a tick the same inode and birth time too.
  const inode = mayBeHeader(print!) && !hasSureBirth(generation)
    ? 0
    : inodeNumber(fileId, birthtime);
  const last = older.find(({ generation }) => generation === previous);
  const owing = older.filter((mark) =>
    mark !== last && mark.offset < lengthOf(mark.generation.print)
  );
  return {
    ...{ id, print: print!, mtime, older: entry.older + suspected, inode },
    offset: Math.min(offset, lengthOf(print)),
    headers: entry.headers,
    ends: entry.older <= FEW
      ? endsOf(entry.few)
      : endsOf(mayBeHeader(print!) ? entry.few.filter((each) => each.print) : []),
    counts: directionOf(history),
    previous: typeof previous === "string" ? previous : positioned(previous, last?.offset),
    owed: owing.map(({ generation: { id, print }, offset }) => (
      { id, print: print!, offset }
    )),
  };
}

function positioned(trace: Trace & { id?: string }, offset = Infinity): Previous {
  const { id, print, mark, mtime } = trace;
  const isOpen = id && offset <= lengthOf(print) &&
    (offset < lengthOf(print) || isUnfinished(trace));
  return { print, mark, mtime, unfinished: isOpen ? { id, offset } : undefined };
}
