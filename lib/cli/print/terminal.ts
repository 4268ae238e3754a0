// Colours, and text from a log that must not move the cursor.

import { printable } from "./quote.ts";

// deno-lint-ignore no-control-regex
const SUSPECT = /\x1b\[[\d;:]*m|[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029]/g;

export const RESET = "\x1b[0m";

export function painted(text: string, color: string | number): string {
  return `\x1b[${color}m${text}${RESET}`;
}

/** Shows control characters as escapes. Colour codes pass, up to the end of the text, or are dropped. */
export function harmless(text: string, hasColor: boolean): string {
  let isColored = false;
  const safe = text.replace(SUSPECT, (found) => {
    if (found.length === 1) return printable(found);
    isColored = hasColor && found !== RESET;
    return hasColor ? found : "";
  });
  return isColored ? safe + RESET : safe;
}
