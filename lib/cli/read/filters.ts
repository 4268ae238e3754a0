// The plugins behind --since, --until, --level, --grep and --drop.

import { sieves } from "../../frame/sieve.ts";
import { findLevel } from "../../plugins/level.ts";
import { isAtLeast, type Level } from "../../plugins/level_names.ts";
import type { Plugin } from "../../plugins/plugin.ts";
import type { TextRecord } from "../../records.ts";
import { timeReader, whyNoTimes } from "../../time/reader.ts";
import type { Command } from "../parse/command.ts";
import { jsonFields, levelIn } from "./fields.ts";
import { PAST_UNTIL } from "./source.ts";

/** Threads write their lines a little out of order, so reading goes on this far past --until. */
const DISORDER_MS = 60_000;
const MOST_UNTIMED = 10_000;
/** The first line of an exception, in which a word such as Error is no level. */
const TRACE_HEAD = /^(?:\s|Caused by: |Traceback |panic: |[\w$.]*(?:Error|Exception)\b)/;

function timesOf({ timeFormat: format, timeZone }: Command) {
  const reader = timeReader({ format, timeZone });
  const timeOf = (record: TextRecord & { timestamp?: Date }) =>
    record.timestamp?.getTime() ?? reader.timeOf(record.text);
  return { reader, timeOf };
}

/** A line without a time goes the way of the one before. */
export function window(command: Command): Plugin {
  const { since, until = Infinity } = command;
  return {
    name: "window",
    create({ warn }) {
      const { reader, timeOf } = timesOf(command);
      let [hasBegun, isInside, isOver, untimed] = [
        since === undefined,
        since === undefined,
        false,
        0,
      ];
      const warnIfUntimed = () => {
        if (untimed > 0) warn("no-times", `cannot be read by time: ${whyNoTimes(reader)}`);
        if (untimed > 0) untimed = -Infinity;
      };
      return {
        record(record) {
          if (hasBegun && until === Infinity) return record;
          const time = timeOf(record);
          if (Number.isNaN(time)) {
            if (++untimed === MOST_UNTIMED || reader.sawAmbiguous) warnIfUntimed();
          } else {
            untimed = -Infinity;
            hasBegun ||= time >= since!;
            isInside = hasBegun && time <= until;
            if (!isOver && (isOver = time > until + DISORDER_MS)) warn(PAST_UNTIL, "");
          }
          return isInside ? record : undefined;
        },
        idle: warnIfUntimed,
      };
    },
  };
}

/** A line that is no entry of its own, such as one of a stack trace, goes the way of the one before. */
export function atLeast(least: Level, command: Command): Plugin {
  return {
    name: "level",
    create({ warn }) {
      const { reader } = timesOf(command);
      const isKept = new Map<string | undefined, boolean>();
      let [hasLines, hasLevels, hasTimes] = [false, false, false];
      return {
        record(record: TextRecord & { stream?: string }) {
          const { text, stream } = record;
          const fields = jsonFields(text);
          const isTimed = !fields && !Number.isNaN(reader.timeOf(text));
          const found = fields
            ? levelIn(fields)
            : isTimed || !TRACE_HEAD.test(text)
            ? findLevel(text)
            : undefined;
          // Among lines with times, a level further in is part of an exception's message.
          const isEntry = fields || isTimed ||
            (found && (!hasTimes || ("start" in found && found.start < 12)));
          if (isEntry) isKept.set(stream, isAtLeast(found?.level, least));
          [hasLines, hasLevels, hasTimes] = [
            true,
            hasLevels || found !== undefined,
            hasTimes || isTimed,
          ];
          return isKept.get(stream) ? record : undefined;
        },
        idle() {
          if (hasLines && !hasLevels) warn("no-levels", "no line has a level that Spoor knows");
          hasLevels ||= hasLines;
        },
      };
    },
  };
}

export function matching({ grep, drop = [] }: Command): Plugin {
  const passes = (text: string) =>
    (grep?.some((each) => each.test(text)) ?? true) && !drop.some((each) => each.test(text));
  const plugin: Plugin = {
    name: "grep",
    create: () => ({ record: (record) => passes(record.text) ? record : undefined }),
  };
  if (grep) sieves.add(plugin, grep);
  return plugin;
}
