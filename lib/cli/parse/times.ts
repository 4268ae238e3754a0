// The values of --since and --until.

import { checkValue } from "../../check.ts";
import { Detector } from "../../time/detector.ts";
import { TIME_CHECKS } from "../../time/reader.ts";
import { zoneOf } from "../../time/zone.ts";
import { quotedValue } from "../print/quote.ts";
import type { Command } from "./command.ts";
import { spanOf } from "./numbers.ts";

const DAY = 24 * 3600 * 1000;

/** Fills in the instants, which depend on options that may come after their own. */
export function resolveTimes(command: Command, now: number): void {
  const { sinceText, untilText, timeFormat, timeZone } = command;
  if (timeFormat !== undefined) checkValue("--time-format", timeFormat, TIME_CHECKS.format);
  if (timeZone !== undefined) checkValue("--time-zone", timeZone, TIME_CHECKS.timeZone);
  const instantsOf = (option: string, text: string) => {
    const instants = readInstants(text, now, timeZone);
    if (instants.length > 0) return instants;
    throw new Error(
      `invalid time for ${option}: ${
        quotedValue(text)
      }; give one such as 90s, 2h, 14:30 or '2026-01-31 14:30'`,
    );
  };
  const lastUpToNow = (instants: number[]) =>
    instants.findLast((time) => time <= now) ?? instants[0];
  const since = command.since = sinceText === undefined
    ? undefined
    : lastUpToNow(instantsOf("--since", sinceText));
  if (untilText === undefined) return;
  const instants = instantsOf("--until", untilText);
  const isTimeOfDay = instants.length > 1;
  command.until = since !== undefined && isTimeOfDay
    ? instants.find((time) => time >= Math.max(since, now - DAY)) ?? instants.at(-1)
    : lastUpToNow(instants);
  if (since !== undefined && command.until! < since) throw new Error("--until is before --since");
}

/** A time of day gives its instants on the days around today. */
function readInstants(text: string, now: number, timeZone: string | undefined): number[] {
  const span = spanOf(text);
  if (span !== undefined) return [now - span];
  const dated = /^\d\d?:\d\d/.test(text)
    ? [-2, -1, 0, 1, 2].map((days) =>
      `${new Date(now + days * DAY).toISOString().slice(0, 10)} ${text}`
    )
    : [/^\d{4}-\d\d-\d\d$/.test(text) ? `${text} 00:00` : text];
  return dated.flatMap((each) => {
    const detector = new Detector(zoneOf(timeZone));
    const time = detector.timeOf(each);
    return Number.isNaN(time) || detector.end < each.length ? [] : time;
  });
}
