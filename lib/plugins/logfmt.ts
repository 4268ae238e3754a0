import { checkOptions } from "../check.ts";
import type { Plugin } from "./plugin.ts";

/** The pairs of a line. A key that stands alone is `true`. */
export type LogfmtValue = Record<string, string | true>;

const PAIR = /\s*([^\s="]+)(?:=(?:"([^"\\]*(?:\\.[^"\\]*)*)"|((?!")\S*)))?(?=\s|$)/y;

/** Gives nothing unless the whole text is pairs, and one of them has a value. */
export function parseLogfmt(text: string): LogfmtValue | undefined {
  const pairs: [string, string | true][] = [];
  const { length } = text.trimEnd();
  for (PAIR.lastIndex = 0; PAIR.lastIndex < length;) {
    const [, key, quoted, bare] = PAIR.exec(text) ?? [];
    if (key === undefined) return;
    pairs.push([key, quoted === undefined ? bare ?? true : unescaped(quoted)]);
  }
  if (pairs.some(([, value]) => value !== true)) return Object.fromEntries(pairs);
}

function unescaped(text: string): string {
  return text.replace(/\\(?:u([\da-f]{4})|x([0-7][\da-f])|(["\\nrt]))/gi, (all, u, x, letter) => {
    if (!letter) return String.fromCharCode(parseInt(u ?? x, 16));
    return '"\\\n\r\t'['"\\nrt'.indexOf(letter)] ?? all;
  });
}

/**
 * Adds `value`, the `key=value` pairs of the record's text. Other text passes without `value`, after
 * one `bad-logfmt` warning for each run of such lines. Blank lines pass without either.
 *
 * @example
 * ```ts
 * import { follow, logfmt } from "@spoor/spoor";
 *
 * for await (const record of follow("app.log", { plugins: [logfmt()] })) {
 *   if (record.kind === "line" && record.value?.level === "error") console.log(record.value.msg);
 * }
 * ```
 */
export function logfmt(options: Record<string, never> = {}): Plugin<{ value?: LogfmtValue }> {
  checkOptions(options, {}, "logfmt");
  return {
    name: "logfmt",
    create({ warn }) {
      let lastWasBad = false;
      return {
        record(record) {
          if (record.text.trim() === "") return record;
          const value = parseLogfmt(record.text);
          const where = "offset" in record ? `the text at offset ${record.offset}` : "the file";
          if (!value && !lastWasBad) warn("bad-logfmt", `${where} is not key=value pairs`);
          lastWasBad = !value;
          return value ? { ...record, value } : record;
        },
      };
    },
  };
}
