import { checkOptions, milliseconds, wholeNumber } from "../check.ts";
import type { LineRecord, Span } from "../records.ts";
import { parseRfc3339 } from "../timestamp.ts";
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
  /** Where its fragments lie, if other lines or a rotation come between them. */
  parts?: Span[];
}

type Line = LineRecord & ContainerFields;

/** `<time> <stream> <tags> <text>`. The first tag is P for a fragment, or F for the last. */
const CRI = /^(\d\S+) (stdout|stderr) ([PF])(?::\S*)?(?: |$)/;

/** The container's own text in a line of either format, `partial` if it is a fragment. */
function unwrap(line: LineRecord): Line | undefined {
  const cri = CRI.exec(line.text);
  let { log: text, time, stream } = cri
    ? { log: line.text.slice(cri[0].length), time: cri[1], stream: cri[2] }
    : parseObject(line.text);
  if (typeof text !== "string" || (stream !== "stdout" && stream !== "stderr")) return;
  const isFragment = cri ? cri[3] === "P" : !text.endsWith("\n");
  if (!cri) text = text.replace(/\r?\n$/, "");
  const timestamp = parseRfc3339(String(time));
  return { ...line, text: text as string, stream, timestamp, ...(isFragment && { partial: true }) };
}

function parseObject(text: string): Record<string, unknown> {
  try {
    return text.startsWith("{") ? JSON.parse(text) : {};
  } catch {
    return {};
  }
}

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
  return {
    name: "container",
    create({ warn }) {
      const groups = new Map<string, { fragments: Line[]; bytes: number }>();
      let warned = false;
      const release = (stream: string): Line => {
        const { fragments } = groups.get(stream)!;
        groups.delete(stream);
        return joinLines(fragments, "");
      };
      const flush = () => [...groups.keys()].map(release);
      return {
        record(record) {
          if (record.kind !== "line") return record;
          const line = unwrap(record);
          if (!line) {
            const message = `the line at offset ${record.offset} is neither CRI nor Docker JSON`;
            if (!warned) warn("not-container", message);
            warned = true;
            return record;
          }
          const group = groups.get(line.stream!) ?? { fragments: [], bytes: 0 };
          if (!line.partial && group.fragments.length === 0) return line;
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
}
