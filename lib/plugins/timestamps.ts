import { checkOptions } from "../check.ts";
import type { TextRecord } from "../records.ts";
import { TIME_CHECKS, type TimeOptions, timeReader, whyNoTimes } from "../time/reader.ts";
import type { Plugin } from "./plugin.ts";

/** The options of {@linkcode timestamps}. */
export interface TimestampsOptions extends TimeOptions {}

/** What {@linkcode timestamps} adds. */
export interface TimeFields {
  /** The record's own time, else the last one seen in its file, else the present. */
  timestamp: Date;
  /** Whether `timestamp` was read from this very record. */
  hasOwnTime: boolean;
}

/** A header or the end of a stack trace may come first, but not this many lines. */
const MOST_UNTIMED = 500;

/**
 * Adds each record's time. It finds the usual formats by itself, and gives one `no-times` warning for
 * a file in which it finds none.
 *
 * @example
 * ```ts
 * import { follow, timestamps } from "@spoor/spoor";
 *
 * for await (const record of follow("app.log", { plugins: [timestamps()] })) {
 *   if (record.kind === "line") console.log(record.timestamp.getTime(), record.text);
 * }
 * ```
 */
export function timestamps(options: TimestampsOptions = {}): Plugin<TimeFields> {
  checkOptions(options, TIME_CHECKS, "timestamps");
  return {
    name: "timestamps",
    create({ warn }) {
      const reader = timeReader(options);
      let last: number | undefined;
      let untimed = 0;
      let hasWarned = false;
      const warnIfUntimed = () => {
        if (hasWarned || last !== undefined || untimed === 0) return;
        hasWarned = true;
        warn("no-times", `the lines get the time at which they are read: ${whyNoTimes(reader)}`);
      };
      return {
        record(given) {
          // To add the fields in place is several times as fast as to copy the record.
          const record = given as TextRecord & TimeFields;
          let time = reader.timeOf(record.text);
          // `container` has left the runtime's time.
          if (Number.isNaN(time) && record.timestamp instanceof Date) {
            time = record.timestamp.getTime();
          }
          const hasOwnTime = !Number.isNaN(time);
          if (hasOwnTime) last = time;
          else if (last === undefined && record.text.trim() !== "") {
            if (++untimed >= MOST_UNTIMED || reader.sawAmbiguous) warnIfUntimed();
          }
          record.timestamp = new Date(last ?? Date.now());
          record.hasOwnTime = hasOwnTime;
          return record;
        },
        idle: warnIfUntimed,
      };
    },
  };
}
