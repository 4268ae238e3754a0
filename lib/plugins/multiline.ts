import { checkOptions, milliseconds, oneOf, wholeNumber } from "../check.ts";
import type { LineRecord, Span } from "../records.ts";
import type { ContainerFields } from "./container.ts";
import { joinLines } from "./join.ts";
import { PATTERN, type Pattern, toRegExp } from "./pattern.ts";
import type { Plugin } from "./plugin.ts";
import { type Joins, type Preset, PRESETS } from "./traces.ts";

type Line = LineRecord & ContainerFields;

/** The options of {@linkcode multiline}. It takes one of `preset`, `start` and `continuation`. */
export interface MultilineOptions {
  /**
   * Joins the stack traces of a language.
   * @default {none}
   */
  preset?: Preset;
  /**
   * Matches the first line of a group. Other lines join the one before.
   * @default {none}
   */
  start?: Pattern;
  /**
   * Matches the lines that join the one before.
   * @default {none}
   */
  continuation?: Pattern;
  /**
   * A group has at most this many lines. The rest start a new one.
   * @default {500}
   */
  maxLines?: number;
  /**
   * A group of several lines takes up at most this many bytes of the file.
   * @default {1 MiB}
   */
  maxBytes?: number;
  /**
   * A group is delivered this many milliseconds after its first line, if the file has no more.
   * @default {1000}
   */
  flushAfter?: number;
}

/**
 * Joins the lines of a stack trace or the like into one record, with `\n` between them. It has the
 * fields of the first line and the `end` of the last. A group never spans two generations, nor
 * the two streams of {@linkcode container}.
 *
 * @example
 * ```ts
 * import { follow, multiline } from "@spoor/spoor";
 *
 * for await (const record of follow("app.log", { plugins: [multiline({ continuation: /^\s/ })] })) {
 *   if (record.kind === "line") console.log(JSON.stringify(record.text));
 * }
 * ```
 */
export function multiline(options: MultilineOptions): Plugin<{ parts?: Span[] }> {
  checkOptions(options, {
    preset: oneOf(...Object.keys(PRESETS)),
    start: PATTERN,
    continuation: PATTERN,
    maxLines: wholeNumber(1),
    maxBytes: wholeNumber(1, 256 * 1024 * 1024),
    flushAfter: milliseconds(0),
  }, "multiline");
  const { maxLines = 500, maxBytes = 1024 * 1024, flushAfter } = options;
  const goesOn = ruleOf(options);
  const joins = (group: Line[], line: Line) =>
    group.length > 0 && group.length < maxLines && line.generation === group[0].generation &&
    line.stream === group[0].stream && line.end - group[0].offset <= maxBytes &&
    !group.at(-1)!.partial && goesOn(line.text, group);

  return {
    name: "multiline",
    create() {
      const group: Line[] = [];
      const flush = () => group.length > 0 ? joinLines(group.splice(0), "\n") : undefined;
      return {
        record(record) {
          if (record.kind !== "line") return record;
          const finished = joins(group, record) ? undefined : flush();
          group.push(record);
          return finished;
        },
        event: (event) => event.kind === "warning" ? undefined : flush(),
        held: () => group,
        flush,
        flushAfter,
      };
    },
  };
}

function ruleOf({ preset, start, continuation }: MultilineOptions): Joins {
  if ([preset, start, continuation].filter((each) => each !== undefined).length !== 1) {
    throw new TypeError("multiline takes either start or continuation, or a preset");
  }
  if (preset) return PRESETS[preset];
  const pattern = toRegExp(start ?? continuation!);
  return (text) => pattern.test(text) === (start === undefined);
}
