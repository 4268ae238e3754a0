import { checkOptions, milliseconds, wholeNumber } from "../check.ts";
import { invalidLines, mendsInvalid } from "../frame/invalid.ts";
import type { LineRecord, Span } from "../records.ts";
import { Envelopes } from "./envelopes.ts";
import { joinLines } from "./join.ts";
import type { Plugin } from "./plugin.ts";

/** The options of {@linkcode container}. */
export interface ContainerOptions {
  /**
   * Fragments that take up more of the file than this are delivered as `partial`.
   * @default {16 MiB}
   */
  maxBytes?: number;
  /**
   * Fragments whose end has not come after this many milliseconds are delivered as `partial`.
   * @default {5000}
   */
  flushAfter?: number;
}

/** What {@linkcode container} adds. A line in neither format has none of it. */
export interface ContainerFields {
  /** Where the container wrote the line. */
  stream?: "stdout" | "stderr";
  /** When the runtime received its first fragment. */
  timestamp?: Date;
  /** The labels and variables that Docker was told to add. */
  attrs?: Record<string, string>;
  /** Where its fragments lie, if other lines or a rotation come between them. */
  parts?: Span[];
}

type Line = LineRecord & ContainerFields;

const INVALID = "has bytes that are not valid UTF-8, which read as U+FFFD";

/**
 * Unwraps Kubernetes CRI and Docker json-file lines. Fragments are joined separately for stdout and
 * stderr, also across a rotation; `offset` and `end` are then those of the part before it.
 *
 * @example
 * ```ts
 * import { container, watchDir } from "@spoor/spoor";
 *
 * for await (const record of watchDir("pods", { recursive: true, plugins: [container()] })) {
 *   if (record.kind === "line") console.log(record.stream, record.text);
 * }
 * ```
 */
export function container(options: ContainerOptions = {}): Plugin<ContainerFields> {
  const maxBytesCheck = wholeNumber(1, 256 * 1024 * 1024);
  checkOptions(options, { maxBytes: maxBytesCheck, flushAfter: milliseconds(0) }, "container");
  const { maxBytes = 16 * 1024 * 1024, flushAfter = 5000 } = options;
  const plugin: Plugin<ContainerFields> = {
    name: "container",
    create({ warn }) {
      const groups = new Map<string, { fragments: Line[]; bytes: number }>();
      const envelopes = new Envelopes();
      const warned = new Set<string>();
      const warnOnce = (code: string, { offset }: Line, fault: string) => {
        if (!warned.has(code)) warn(code, `the line at offset ${offset} ${fault}`);
        warned.add(code);
      };
      const checked = (line: Line, isInvalid = invalidLines.has(line)) => {
        if (isInvalid) warnOnce("invalid-bytes", line, INVALID);
        return line;
      };
      const release = (stream: string): Line => {
        const { fragments } = groups.get(stream)!;
        groups.delete(stream);
        const line = joinLines(fragments, "");
        if (!fragments.some((each) => invalidLines.has(each))) return line;
        line.text = envelopes.textOf(fragments);
        return checked(line, line.text.includes("\ufffd"));
      };
      const flush = () => [...groups.keys()].map(release);
      return {
        record(record) {
          if (record.kind !== "line") return record;
          const line: Line = record;
          if (!envelopes.unwrap(line)) {
            warnOnce("not-container", line, "is neither CRI nor Docker JSON");
            return checked(line);
          }
          if (!line.partial && (groups.size === 0 || !groups.has(line.stream!))) {
            return checked(line);
          }
          const group = groups.get(line.stream!) ?? { fragments: [], bytes: 0 };
          group.fragments.push(line);
          group.bytes += line.end - line.offset;
          groups.set(line.stream!, group);
          if (!line.partial || group.bytes > maxBytes) return release(line.stream!);
        },
        // The fragment after a gap may belong to another line.
        event: (event) => event.kind === "gap" ? flush() : undefined,
        held: () => [...groups.values()].flatMap(({ fragments }) => fragments),
        flush,
        flushAfter,
      };
    },
  };
  mendsInvalid.add(plugin);
  return plugin;
}
