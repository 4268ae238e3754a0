// How severe a line says that it is.

import { BY_NAME, BY_PRIORITY, type Level, levelNamed, LEVELS } from "./level_names.ts";

const BY_LETTER: Record<string, Level> = {
  ...{ V: "trace", D: "debug", I: "info", W: "warn", E: "error", F: "fatal", A: "fatal" },
};

/** The names of the field that holds it in JSON and logfmt. */
export const LEVEL_FIELDS = [
  ...["level", "lvl", "severity", "levelname", "loglevel", "log.level", "@level", "@l", "Level"],
];

/** A level further into a line than this is part of the message. */
const REACH = 160;
const WORDS = [...BY_NAME.keys()].filter((name) => name !== "http").join("|");
const COLOR = "\\x1b\\[[\\d;]*m";
/** Each alternative has the level as its one group. The first in the line counts. */
const IN_TEXT = new RegExp(
  [
    `(?<=^|\\s)(?:${LEVEL_FIELDS.join("|")})="?(\\w+)`,
    `(?<=^|[^\\w/.=-]|${COLOR})(${WORDS.toUpperCase()})(?![\\w/=]|\\.\\w)`,
    `(?<=\\w\\.)(${WORDS.toUpperCase()}):`,
    "^<(\\d{1,3})>",
    "^([IWEF])(?:\\d{4}){1,2} \\d\\d:",
    "^[\\d-]{5,10} [\\d:.]{12} +(?:\\d+ +){0,3}([VDIWEFA])[ /]",
  ].join("|"),
  "d",
);
/** In small letters it takes brackets, a colon, tabs or a colour to set it off from prose. */
const IN_SMALL_LETTERS = new RegExp(
  [
    `[[<(](?:\\w+:)?(${WORDS})\\d? *[\\]>)]`,
    `(?:^|[\\d\\]Z:] +|${COLOR})(${WORDS})(?:${COLOR})*:`,
    `(?:\\t|\\| *|${COLOR})(${WORDS})(?:\\t| *\\||${COLOR})`,
    `^\\S*\\d(?:Z| [\\d:.,]+Z?)? (${WORDS}) `,
  ].join("|"),
  "di",
);

/** The level of a plain or logfmt line, and where it is written. */
export function findLevel(text: string): { level: Level; start: number; end: number } | undefined {
  // What is in quotes is a message. In logfmt, the level may come after a long one.
  const head = /^\S+=/.test(text)
    ? text.replace(/(?<==")[^"\\]*(?:\\.[^"\\]*)*(?=")/g, blankUnlessLevel)
    : text.slice(0, REACH);
  const [match] = [IN_TEXT.exec(head), IN_SMALL_LETTERS.exec(head)].filter((each) => each !== null)
    .sort((a, b) => a.index - b.index);
  const group = match?.findIndex((each, i) => i > 0 && each !== undefined);
  if (!match) return;
  const [start, end] = match.indices![group]!;
  const isPriority = match[0][0] === "<" && /^\d/.test(match[group]);
  const level = isPriority
    ? BY_PRIORITY[Number(match[group]) % 8]
    : levelNamed(match[group]) ?? BY_LETTER[match[group]];
  return LEVELS.includes(level) ? { level, start, end } : undefined;
}

function blankUnlessLevel(value: string, at: number, text: string): string {
  const isLevel = LEVEL_FIELDS.some((field) => text.endsWith(`${field}="`, at));
  return isLevel ? value : "_".repeat(value.length);
}
