// --pretty

import { findLevel } from "../../plugins/level.ts";
import type { Level } from "../../plugins/level_names.ts";
import { parseLogfmt } from "../../plugins/logfmt.ts";
import { epochOf } from "../../time/calendar.ts";
import { Detector } from "../../time/detector.ts";
import { TIME_FIELDS } from "../../time/places.ts";
import { zoneOf } from "../../time/zone.ts";
import type { Command } from "../parse/command.ts";
import { Digits, type Fields, jsonFields, levelIn } from "../read/fields.ts";
import { harmless, painted } from "./terminal.ts";

const MESSAGE_FIELDS = ["msg", "message", "@message", "@m", "@mt", "Message", "event", "text"];
const COLORS: Record<Level | "time" | "key" | "match", string> = {
  ...{ trace: "2", debug: "34", info: "32", notice: "36", warn: "33", error: "31", fatal: "1;31" },
  ...{ time: "2", key: "36", match: "7" },
};

/** A stretch of a line that has a colour. Of two that overlap, the later wins. */
type Stroke = [start: number, end: number, color: string];

interface Line {
  text: string;
  strokes: Stroke[];
}

/** Gives the function that makes a record's text readable, and safe for a terminal. */
export function prettifier({ grep = [] }: Command, hasColor: boolean): (text: string) => string {
  const detector = new Detector(zoneOf());
  const patterns = grep.map((each) => new RegExp(each, `${each.flags}g`));
  return (given) => {
    const [first] = given.split("\n", 1);
    const fields = jsonFields(first) ?? logfmtFields(first);
    const { text, strokes } = fields
      ? laidOut(fields, given.slice(first.length))
      : plain(given, detector);
    // A line that has colours of its own keeps them.
    if (!hasColor || text.includes("\x1b")) return harmless(text, hasColor);
    for (const { index, 0: { length } } of patterns.flatMap((each) => [...text.matchAll(each)])) {
      strokes.push([index, index + length, COLORS.match]);
    }
    return paint({ text, strokes });
  };
}

/** Prose with a pair or two in it is no logfmt. */
function logfmtFields(text: string): Fields | undefined {
  const fields = /^\ufeff?[\w.@-]+=/.test(text) ? parseLogfmt(text) : undefined;
  // A key that comes twice would be lost.
  const pairs = text.replace(/"(?:[^"\\]|\\.)*"/g, "").match(/\S+/g)?.length;
  const values = Object.values(fields ?? {});
  if (values.length === pairs && !values.includes(true)) return fields;
}

function plain(text: string, detector: Detector): Line {
  const strokes: Stroke[] = [];
  const found = findLevel(text);
  if (!Number.isNaN(detector.timeOf(text))) {
    strokes.push([detector.start, detector.end, COLORS.time]);
  }
  if (found) strokes.push([found.start, found.end, COLORS[found.level]]);
  return { text, strokes };
}

function laidOut(fields: Fields, rest: string): Line {
  const line: Line = { text: "", strokes: [] };
  const add = (gap: string, text: string, color?: string) => {
    const start = (line.text += line.text === "" ? "" : gap).length;
    line.text += text;
    if (color) line.strokes.push([start, line.text.length, color]);
  };
  const time = TIME_FIELDS.find((key) => timeText(fields[key]));
  const { level, key: levelKey } = levelIn(fields) ?? {};
  const message = MESSAGE_FIELDS.find((key) => typeof fields[key] === "string");
  if (time) add("", timeText(fields[time])!, COLORS.time);
  if (level) add(" ", level.toUpperCase().padEnd(5), COLORS[level]);
  const [headline, ...more] = message ? String(fields[message]).trimEnd().split(/\r?\n/) : [];
  if (headline) add(" ", headline);

  const others = flattened(
    Object.entries(fields).filter(([key]) => ![time, levelKey, message].includes(key)),
  );
  const isLong = (value: unknown): value is string =>
    typeof value === "string" && value.trim().includes("\n");
  for (const [key, value] of others.filter(([, value]) => !isLong(value))) {
    add(" ", `${key.replaceAll("\n", "\\n")}=`, COLORS.key);
    add("", valueText(value));
  }
  for (const each of more) add("\n    ", each);
  for (const [key, value] of others) {
    if (!isLong(value)) continue;
    add("\n    ", `${key}:`, COLORS.key);
    add(" ", value.trim().replace(/\r?\n/g, "\n    "));
  }
  return { ...line, text: (line.text || "{}") + rest };
}

/** An inner object gives keys such as `err.stack`. */
function flattened(entries: [string, unknown][], depth = 4): [string, unknown][] {
  return entries.flatMap(([key, value]): [string, unknown][] => {
    const inner = depth > 0 && value?.constructor === Object ? Object.entries(value) : [];
    if (inner.length === 0) return [[key, value]];
    return flattened(inner.map(([name, each]) => [`${key}.${name}`, each]), depth - 1);
  });
}

function valueText(value: unknown): string {
  if (value instanceof Digits) return value.text;
  return typeof value === "string" && /^[^\s"=]+$/.test(value) ? value : JSON.stringify(value);
}

/** A time as it was written, or for a number, in the local zone. */
function timeText(value: unknown): string | undefined {
  const text = value instanceof Digits
    ? value.text
    : typeof value === "object"
    ? ""
    : String(value);
  const [, digits, fraction] = /^([12]\d{9}(?:\d{3}){0,3})(?:\.(\d+))?$/.exec(text) ?? [];
  if (!digits) return /\d:\d\d/.test(text) && text.length < 48 ? text : undefined;
  const time = epochOf(digits, fraction);
  const local = new Date(time - new Date(time).getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 23).replace("T", " ");
}

function paint({ text, strokes }: Line): string {
  const colors = new Array<string | undefined>(text.length);
  for (const [start, end, color] of strokes) colors.fill(color, start, end);
  let out = "";
  for (let start = 0, end = 1; start < text.length; end++) {
    if (end < text.length && colors[end] === colors[start]) continue;
    const piece = harmless(text.slice(start, end), false);
    out += colors[start] ? painted(piece, colors[start]!) : piece;
    start = end;
  }
  return out;
}
