import { epochOf, minuteOf } from "./calendar.ts";
import { AMBIGUOUS, EPOCH, type Notation, NOTATIONS } from "./notations.ts";
import { atStart, type Place, PLACES } from "./places.ts";
import type { Zone } from "./zone.ts";

const [ZERO, COMMA, DOT, COLON] = [..."0,.:"].map((character) => character.charCodeAt(0));

/** The last time that was read in full. Most lines differ from it only in their seconds. */
interface Minute {
  notation: Notation;
  head: string;
  tail: string;
  start: number;
}

/** Finds the times in one file's lines, whatever their notation. */
export class Detector {
  /** A line has had a date in which day and month could be either way round. */
  sawAmbiguous = false;
  /** Where the last time that was read starts and ends in its line. */
  start = 0;
  end = 0;
  #place: Place = atStart;
  #minute?: Minute;

  constructor(readonly zone: Zone) {}

  /** Gives NaN if the line has no time of its own. */
  timeOf(text: string): number {
    const last = this.#place;
    if (last === atStart && this.start === 0) {
      const time = this.#inSameMinute(text, 0);
      if (!Number.isNaN(time)) return time;
    }
    let time = this.#timeIn(last, text);
    for (let i = 0; Number.isNaN(time) && i < PLACES.length; i++) {
      if (PLACES[i] !== last) time = this.#timeIn(PLACES[i], text);
    }
    return time;
  }

  /** The time that is written with a date at an index. */
  dateAt(text: string, at: number): number {
    const time = this.#inSameMinute(text, at);
    return Number.isNaN(time) ? this.#read(text, at) : time;
  }

  #timeIn(place: Place, text: string): number {
    for (let at = place(text, 0); at >= 0; at = place(text, at + 1)) {
      // In a log with dates, a line that starts with a long number is part of a message.
      const mayBeEpoch = place !== atStart || !this.#minute;
      let time = this.dateAt(text, at);
      if (Number.isNaN(time) && mayBeEpoch) time = this.#epochAt(text, at);
      if (!Number.isNaN(time)) {
        this.#place = place;
        this.start = at;
        return time;
      }
      this.sawAmbiguous ||= matchAt(AMBIGUOUS, text, at) !== null;
    }
    return NaN;
  }

  #epochAt(text: string, at: number): number {
    const match = matchAt(EPOCH, text, at);
    if (!match) return NaN;
    this.end = EPOCH.lastIndex;
    return epochOf(match[1], match[2]);
  }

  #inSameMinute(text: string, at: number): number {
    const minute = this.#minute;
    if (!minute || text.slice(at, at + minute.head.length) !== minute.head) return NaN;
    const milliseconds = this.#secondsAt(text, at + minute.head.length);
    const { end } = this;
    const { tail } = minute.notation;
    tail.lastIndex = end;
    if (!tail.test(text) || text.slice(end, tail.lastIndex) !== minute.tail) return NaN;
    this.end = tail.lastIndex;
    return minute.start + milliseconds;
  }

  #read(text: string, at: number): number {
    for (const notation of NOTATIONS) {
      const head = matchAt(notation.head, text, at);
      if (!head) continue;
      const milliseconds = this.#secondsAt(text, at + head[0].length);
      const tail = matchAt(notation.tail, text, this.end);
      if (!tail) continue;
      const start = minuteOf({ ...head.groups, ...tail.groups }, this.zone);
      if (Number.isNaN(start + milliseconds)) return NaN;
      this.#minute = { notation, head: head[0], tail: tail[0], start };
      this.end += tail[0].length;
      return start + milliseconds;
    }
    return NaN;
  }

  /** Reads seconds and their fraction, if there are any, as milliseconds. Sets `end`. */
  #secondsAt(text: string, at: number): number {
    this.end = at;
    const tens = digitAt(text, at);
    if (tens < 0) return 0;
    const ones = digitAt(text, at + 1);
    let milliseconds = 10_000 * tens + 1000 * ones;
    // 60 is a leap second.
    if (ones < 0 || milliseconds > 60_000) return NaN;
    const mark = text.charCodeAt(at += 2);
    if ((mark === DOT || mark === COMMA || mark === COLON) && digitAt(text, at + 1) >= 0) {
      for (let digit, worth = 100; (digit = digitAt(text, ++at)) >= 0; worth = worth / 10 | 0) {
        milliseconds += digit * worth;
      }
    }
    this.end = at;
    return milliseconds;
  }
}

function digitAt(text: string, at: number): number {
  const digit = at < text.length ? text.charCodeAt(at) - ZERO : -1;
  return digit <= 9 ? digit : -1;
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}
