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
  /** The tail and the character after it, if those show that no other tail can follow. */
  ending?: string;
  /** How many characters the seconds and their fraction had. */
  width: number;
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
  /** What stood before that time. A line that begins alike has its time in the same place. */
  #lead = "";
  #minute?: Minute;

  constructor(readonly zone: Zone) {}

  /** Gives NaN if the line has no time of its own. */
  timeOf(text: string): number {
    const last = this.#place;
    if (this.#lead === "" || hasAt(text, this.#lead, 0)) {
      const time = this.#inSameMinute(text, this.start);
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
        this.#lead = text.slice(0, at);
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
    if (!minute || !hasAt(text, minute.head, at)) return NaN;
    const seconds = at + minute.head.length;
    if (minute.ending && hasAt(text, minute.ending, seconds + minute.width)) {
      // The digits after the milliseconds need no look.
      const milliseconds = this.#secondsAt(text, seconds, seconds + Math.min(minute.width, 6));
      if (this.end === seconds + Math.min(minute.width, 6)) {
        this.end = seconds + minute.width + minute.tail.length;
        return minute.start + milliseconds;
      }
    }
    const milliseconds = this.#secondsAt(text, seconds);
    const { tail } = minute.notation;
    tail.lastIndex = this.end;
    const isSame = tail.test(text) && tail.lastIndex === this.end + minute.tail.length &&
      (minute.tail === "" || hasAt(text, minute.tail, this.end));
    this.end = tail.lastIndex;
    return isSame ? minute.start + milliseconds : NaN;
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
      const width = this.end - at - head[0].length;
      this.end += tail[0].length;
      const next = text[this.end] ?? "";
      const isClosed = /["\])]/.test(next) || (next === " " && tail.groups?.zone !== undefined);
      const ending = isClosed ? tail[0] + next : undefined;
      this.#minute = { notation, head: head[0], tail: tail[0], ending, width, start };
      return start + milliseconds;
    }
    return NaN;
  }

  /** Reads seconds and their fraction, if there are any, as milliseconds. Sets `end`. */
  #secondsAt(text: string, at: number, limit = text.length): number {
    this.end = at;
    const tens = digitAt(text, at);
    if (tens < 0) return 0;
    const ones = digitAt(text, at + 1);
    let milliseconds = 10_000 * tens + 1000 * ones;
    // 60 is a leap second.
    if (ones < 0 || milliseconds > 60_000) return NaN;
    const mark = (at += 2) < limit ? text.charCodeAt(at) : 0;
    let digit = mark === DOT || mark === COMMA || mark === COLON ? digitAt(text, at + 1) : -1;
    if (digit >= 0) at++;
    for (
      let worth = 100;
      digit >= 0;
      worth = worth / 10 | 0, digit = ++at < limit ? digitAt(text, at) : -1
    ) {
      milliseconds += digit * worth;
    }
    this.end = at;
    return milliseconds;
  }
}

/** In a slice of a block, this takes a third as long as `startsWith`. */
export function hasAt(text: string, part: string, at: number): boolean {
  return text.indexOf(part, at) === at;
}

function digitAt(text: string, at: number): number {
  const digit = at < text.length ? text.charCodeAt(at) - ZERO : -1;
  return digit <= 9 ? digit : -1;
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}
