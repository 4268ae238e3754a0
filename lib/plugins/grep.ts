import { checkOptions } from "../check.ts";
import { sieves } from "../frame/sieve.ts";
import { PATTERN, type Pattern, toRegExp } from "./pattern.ts";
import type { Plugin } from "./plugin.ts";

/** The options of {@linkcode grep}. At least one is needed. */
export interface GrepOptions {
  /**
   * Only records whose text matches pass.
   * @default {all pass}
   */
  keep?: Pattern;
  /**
   * Records whose text matches do not pass, whatever `keep` says.
   * @default {all pass}
   */
  drop?: Pattern;
}

/**
 * Keeps or drops records by their text. A bare pattern is short for `{ keep }`.
 *
 * @example
 * ```ts
 * import { follow, grep } from "@spoor/spoor";
 *
 * const errors = follow("app.log", { plugins: [grep({ keep: /ERROR/, drop: /healthz/ })] });
 * await errors.return();
 * ```
 */
export function grep(options: GrepOptions | Pattern): Plugin {
  if (typeof options === "string" || options instanceof RegExp) options = { keep: options };
  checkOptions(options, { keep: PATTERN, drop: PATTERN }, "grep");
  const [keep, drop] = [options.keep, options.drop].map((each) =>
    each === undefined ? undefined : toRegExp(each)
  );
  if (!keep && !drop) throw new TypeError("grep takes keep, drop or both");
  const passes = (text: string) => (keep?.test(text) ?? true) && !drop?.test(text);
  const plugin: Plugin = {
    name: "grep",
    create: () => ({ record: (record) => passes(record.text) ? record : undefined }),
  };
  if (keep) sieves.add(plugin, [keep]);
  return plugin;
}
