import type { Check } from "../check.ts";

/** A regular expression, or its source, as a JSON config has to give it. */
export type Pattern = RegExp | string;

export const PATTERN: Check = {
  takes: "a valid regular expression",
  accepts(value) {
    try {
      return value instanceof RegExp || (typeof value === "string" && Boolean(new RegExp(value)));
    } catch {
      return false;
    }
  },
};

/** Without the flags that make `test` depend on the call before. */
export function toRegExp(pattern: Pattern): RegExp {
  return new RegExp(pattern, typeof pattern === "string" ? "" : pattern.flags.replace(/[gy]/g, ""));
}
