import { checkOptions, FUNCTION } from "../check.ts";
import { timeKeeper, type TimestampParser } from "../timestamp.ts";
import type { Plugin } from "./plugin.ts";

/** The options of {@linkcode timestamps}. */
export interface TimestampsOptions {
  /**
   * Finds the time in a record's text.
   * @default {a leading RFC 3339 timestamp}
   */
  parser?: TimestampParser;
}

/**
 * Adds `timestamp`: the record's own time, else the last one seen in its file, else the present.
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
export function timestamps(options: TimestampsOptions = {}): Plugin<{ timestamp: Date }> {
  checkOptions(options, { parser: FUNCTION }, "timestamps");
  return {
    name: "timestamps",
    create() {
      const timeOf = timeKeeper(options.parser);
      return { record: (record) => ({ ...record, timestamp: timeOf(record.text) }) };
    },
  };
}
