// What container runtimes write around each line.

import { isObject } from "../check.ts";
import { invalidLines } from "../frame/invalid.ts";
import type { LineRecord } from "../records.ts";
import { Detector, hasAt } from "../time/detector.ts";
import { zoneOf } from "../time/zone.ts";

interface Line extends LineRecord {
  stream?: string;
  timestamp?: Date;
  attrs?: object;
}

/** `<time> <stream> <tags> <text>`. The first tag is P for a fragment, or F for the last. */
const CRI = /\ufeff?\d\S+ std(?:out|err) [PF](?::\S*)?(?: |$)/y;
/** Docker's JSON if the text needs no escapes, which is faster to cut than to parse. */
const DOCKER = /\{"log":"[^\\]*\\n","stream":"std(?:out|err)","time":"/y;
/** What lies before that text, and between it and the time. */
const [BEFORE, BETWEEN] = ['{"log":"'.length, '\\n","stream":"stdout","time":"'.length];
const [SPACE, BRACE] = [32, 123];

/** Takes the envelopes off the lines of one file. */
export class Envelopes {
  readonly #times = new Detector(zoneOf());

  /** Changes the line in place, which is faster than a copy. Returns false if it has no envelope. */
  unwrap(line: Line): boolean {
    const { text } = line;
    const time = text.charCodeAt(0) === BRACE ? NaN : this.#times.dateAt(text, 0);
    const { end } = this.#times;
    // Nearly every line is a whole one of standard output.
    if (!Number.isNaN(time) && hasAt(text, " stdout F ", end)) {
      line.text = text.slice(end + " stdout F ".length);
      line.stream = "stdout";
      line.timestamp = new Date(time);
      return true;
    }
    CRI.lastIndex = 0;
    if (text.charCodeAt(0) === BRACE || !CRI.test(text)) return this.#unwrapDocker(line);
    const stream = text.indexOf(" ") + 1;
    line.text = text.slice(CRI.lastIndex);
    line.stream = text[stream + 3] === "o" ? "stdout" : "stderr";
    line.timestamp = this.#dateAt(text, text[0] === "\ufeff" ? 1 : 0);
    if (text[stream + 7] === "P") line.partial = true;
    return true;
  }

  /** The text of CRI fragments, from their bytes, since a character may lie across two. */
  textOf(fragments: Line[]): string {
    const [decoder, encoder] = [new TextDecoder("utf-8", { ignoreBOM: true }), new TextEncoder()];
    const texts = fragments.map((fragment) => {
      let bytes = invalidLines.get(fragment);
      const isCri = bytes !== undefined && bytes[0] !== BRACE;
      for (let i = 0; isCri && i < 3; i++) bytes = bytes!.subarray(bytes!.indexOf(SPACE) + 1);
      return decoder.decode(isCri ? bytes : encoder.encode(fragment.text), { stream: true });
    });
    return texts.join("") + decoder.decode();
  }

  #unwrapDocker(line: Line): boolean {
    const { text } = line;
    DOCKER.lastIndex = 0;
    if (DOCKER.test(text)) {
      const at = DOCKER.lastIndex;
      const timestamp = this.#dateAt(text, at);
      if (timestamp && this.#times.end + '"}'.length === text.length) {
        line.text = text.slice(BEFORE, at - BETWEEN);
        line.stream = text[at - 't","time":"'.length] === "t" ? "stdout" : "stderr";
        line.timestamp = timestamp;
        return true;
      }
    }
    const { log, time, stream, attrs } = parseObject(text.trimStart());
    if (typeof log !== "string" || (stream !== "stdout" && stream !== "stderr")) return false;
    line.text = log.replace(/\r?\n$/, "");
    line.stream = stream;
    line.timestamp = this.#dateAt(String(time), 0);
    if (!log.endsWith("\n")) line.partial = true;
    if (isObject(attrs)) line.attrs = attrs;
    return true;
  }

  #dateAt(text: string, at: number): Date | undefined {
    const time = this.#times.dateAt(text, at);
    return Number.isNaN(time) ? undefined : new Date(time);
  }
}

function parseObject(text: string): Record<string, unknown> {
  try {
    return text.startsWith("{") ? JSON.parse(text) : {};
  } catch {
    return {};
  }
}
