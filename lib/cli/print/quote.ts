// Shows a user's text so that no control character reaches a terminal, in GNU's styles.

import { hostProcess } from "../../host/process.ts";

// Ranges, because `\p{Cc}` takes a millisecond to compile.
// deno-lint-ignore no-control-regex
const CONTROLS = /[\x00-\x1f\x7f-\x9f\u2028\u2029]+/g;

function escapeSequences(controls: string): string {
  return Array.from(
    new TextEncoder().encode(controls),
    (byte) => `\\${"abtnvfr"[byte - 7] ?? byte.toString(8).padStart(3, "0")}`,
  ).join("");
}

/** Writes control characters as in C, and leaves the rest alone. */
export function printable(text: string): string {
  return text.replace(CONTROLS, escapeSequences);
}

/** Writes the control characters that `JSON.stringify` leaves in a string as JSON escapes. */
export function printableJson(json: string): string {
  return json.replace(/[\x7f-\x9f]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`);
}

/** A file name as a shell would read it back. */
export function quoted(name: string): string {
  const hasControls = printable(name) !== name;
  if (name.includes("'") && !hasControls && !/[!"$&()*;<=>?[\\^`|]/.test(name)) return `"${name}"`;
  // Splitting leaves text at the even places, and what cannot stand in quotes at the odd ones.
  const parts = name.split(new RegExp(`('|${CONTROLS.source})`));
  return parts.map((part, index) => {
    if (index % 2 === 1) return part === "'" ? "\\'" : `$'${escapeSequences(part)}'`;
    const followsControls = index > 0 && parts[index - 1] !== "'";
    return part === "" && followsControls ? "" : `'${part}'`;
  }).join("");
}

export function quotedIfNeeded(name: string): string {
  const isPlain = /^[^#~]/.test(name) && !/[ !"$&'()*:;<=>?[\\^`|]/.test(name);
  return isPlain && printable(name) === name ? name : quoted(name);
}

/** An option's value, in the quotation marks of the locale. */
export function quotedValue(value: string): string {
  const { env } = hostProcess;
  const text = printable(value.replaceAll("\\", "\\\\"));
  const isUtf8 = /utf-?8/i.test(env("LC_ALL") || env("LC_CTYPE") || env("LANG") || "");
  return isUtf8 ? `‘${text}’` : `'${text.replaceAll("'", "\\'")}'`;
}
