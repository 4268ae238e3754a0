const MINUTE = 60_000;
const DAY = 1440 * MINUTE;

/** Gives the instant at which a zone's clocks show `wall`, a time written as if it were UTC. */
export type Zone = (wall: number) => number;

/** In hours. CST, IST and BST are left out, as each names several zones. */
const ABBREVIATIONS: Record<string, number> = {
  ...{ Z: 0, UT: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3, MSK: 3 },
  ...{ JST: 9, KST: 9, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
  ...{ EST: -5, EDT: -4, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
};

const [HOURS, MINUTES] = ["[+-](?:0\\d|1[0-4])", ":?[0-5]\\d"];

/** How a zone is written after a time. After a space, `-12` is more likely a number. */
export const ZONE = `(?:${
  [
    `${HOURS}(?:${MINUTES})?`,
    ` ${HOURS}${MINUTES}`,
    ` ?(?:UTC|GMT)[+-]\\d\\d?(?:${MINUTES})?`,
    ` ?(?:${Object.keys(ABBREVIATIONS).join("|")})`,
    "z",
  ].join("|")
})(?![\\w])`;

/** The zone that `text` names, as in `+02:00` or `UTC`. */
export function writtenZone(text: string): Zone | undefined {
  const [, name, sign, hours = 0, minutes = 0] =
    /^ ?([A-Z]*)(?:([+-])(\d\d?):?(\d\d)?)?$/.exec(text.toUpperCase()) ?? [];
  if (name ? !Object.hasOwn(ABBREVIATIONS, name) : !sign) return;
  const offset = 60 * (ABBREVIATIONS[name] ?? 0) +
    (sign === "-" ? -1 : 1) * (60 * Number(hours) + Number(minutes));
  return (wall) => wall - offset * MINUTE;
}

/** The zone of an IANA name or an offset, or else the local one. Throws for an unknown name. */
export function zoneOf(name?: string): Zone {
  if (name === undefined) return zoneWith((time) => -new Date(time).getTimezoneOffset() * MINUTE);
  const fixed = /^(Z|UTC)?([+-]|$)/i.test(name) && writtenZone(name);
  if (fixed) return fixed;
  const format = new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "longOffset" });
  return zoneWith((time) => -writtenZone(/GMT[+-]?[\d:]{0,5}/.exec(format.format(time))![0])!(0));
}

/** A time that the clocks show twice is taken for the first. */
function zoneWith(offsetAt: (time: number) => number): Zone {
  let [last, instant] = [NaN, NaN];
  return (wall) => {
    if (wall === last) return instant;
    const [before, after] = [offsetAt(wall - DAY), offsetAt(wall + DAY)];
    const isAfter = offsetAt(wall - before) !== before && offsetAt(wall - after) === after;
    last = wall;
    return instant = wall - (isAfter ? after : before);
  };
}
