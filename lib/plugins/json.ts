import { checkOptions } from "../check.ts";
import type { Plugin } from "./plugin.ts";

/**
 * Adds `value`, the record's text parsed as JSON. Bad JSON passes with its text and without
 * `value`, after a `bad-json` warning: one for each run of bad lines, or for each bad version of a
 * file. Blank lines pass without either.
 *
 * @example
 * ```ts
 * import { follow, json } from "@spoor/spoor";
 *
 * for await (const record of follow("config.json", { strategy: "replace", plugins: [json()] })) {
 *   if (record.kind === "replace" && record.value !== undefined) console.log(record.value);
 * }
 * ```
 */
export function json<Value = unknown>(
  options: Record<string, never> = {},
): Plugin<{ value?: Value }> {
  checkOptions(options, {}, "json");
  return {
    name: "json",
    create({ warn }) {
      let lastWasBad = false;
      return {
        record(record) {
          if (record.kind !== "replace" && record.text.trim() === "") return record;
          try {
            // Files that were joined have a byte order mark in the middle.
            const value = JSON.parse(
              record.text[0] === "\ufeff" ? record.text.slice(1) : record.text,
            );
            lastWasBad = false;
            return { ...record, value };
          } catch (error) {
            const where = record.kind === "replace"
              ? "the file"
              : `the text at offset ${record.offset}`;
            if (!lastWasBad) warn("bad-json", `${where} is not JSON: ${(error as Error).message}`);
            lastWasBad = record.kind !== "replace";
            return record;
          }
        },
      };
    },
  };
}
