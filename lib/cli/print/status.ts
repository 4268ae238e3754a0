// One line on standard error that is overwritten, and makes way for anything else.

import { hostProcess } from "../../host/process.ts";

let shown = 0;

/** `text` must be printable, and fit on a line. */
export function showStatus(text: string): void {
  hostProcess.stderr.write(`\r${text.padEnd(shown)}`);
  shown = Math.max(shown, text.length);
}

export function clearStatus(): void {
  if (shown > 0) hostProcess.stderr.write(`\r${" ".repeat(shown)}\r`);
  shown = 0;
}
