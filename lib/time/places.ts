// Where in a line its own time stands. A time within the message is not the line's.

/** Gives the first index at or after `from` at which a time may start, or -1. */
export type Place = (text: string, from: number) => number;

const LEVEL = "trace|debug|info|notice|warn(?:ing)?|err(?:or)?|crit(?:ical)?|fatal|panic|severe";
const NAMES = "time|timestamp|@timestamp|ts|t|@t|date|datetime|asctime|timeMillis|eventTime";
export const TIME_FIELDS = NAMES.split("|");
const JSON_FIELD = new RegExp(`[{,] *"(?:${NAMES})" *: *(?:\\{ *"\\$date" *: *)?"?`, "gi");
const LOGFMT_PAIRS = `(?:[^\\s="]+=(?:"(?:[^"\\\\]|\\\\.)*"|[^\\s"]*) +){0,32}?`;

function after(pattern: RegExp): Place {
  return (text, from) => {
    pattern.lastIndex = 0;
    return from === 0 && pattern.test(text) ? pattern.lastIndex : -1;
  };
}

/** After brackets, colour codes, a level or a syslog priority. An indented line has no time. */
export const atStart: Place = after(
  new RegExp(
    `\ufeff?(?:(?:\x1b\\[[\\d;]*m|<\\d+>(?:1 )?|[[("]|(?:${LEVEL})(?![a-z])|[DIWEF],)[ \\t\\]):|-]*){0,8}`,
    "iy",
  ),
);

/** A field of the outermost object. */
export const inJson: Place = (text, from) => {
  if (text[0] !== "{" && !text.startsWith("\ufeff{")) return -1;
  JSON_FIELD.lastIndex = from;
  while (JSON_FIELD.test(text)) {
    const { lastIndex } = JSON_FIELD;
    const inner = text.indexOf("{", 2);
    if (inner < 0 || inner >= lastIndex || isOutermost(text.slice(0, lastIndex))) return lastIndex;
  }
  return -1;
};

function isOutermost(start: string): boolean {
  const bare = start.replace(/\{ *"\$date" *: *"?$/, "").replace(/"(?:[^"\\]|\\.)*"/g, "");
  return bare.split("{").length - bare.split("}").length === 1;
}

export const PLACES: readonly Place[] = [
  atStart,
  inJson,
  after(new RegExp(`\ufeff?${LOGFMT_PAIRS}(?:${NAMES})="?`, "y")),
  // After the client and the user of an access log, and perhaps a virtual host.
  after(/[^ ]+ [^ ]+ [^ ]+ (?:[^ []+ )?\[(?=\d\d\/|\d{4}-)/y),
];
