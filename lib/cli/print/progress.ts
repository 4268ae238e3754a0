import { clearStatus, showStatus } from "./status.ts";

const FIRST_MS = 500;
const EVERY_MS = 200;

/** Shows how far a search has got, for as long as `bytesBehind` gives a number. Returns its end. */
export function showProgress(
  bytesBehind: () => number | undefined,
  isQuiet: () => boolean,
): () => void {
  let total = 0;
  const tick = () => {
    const left = bytesBehind();
    timer = setTimeout(tick, EVERY_MS);
    if (left === undefined) return total = 0, clearStatus();
    total = Math.max(total, left);
    if (Date.now() < startsAt || !isQuiet()) return;
    const percent = Math.floor(100 * (total - left) / Math.max(1, total));
    showStatus(
      left === total ? "checking the copies" : `searching: ${percent}%, ${sizeOf(left)} left`,
    );
  };
  const startsAt = Date.now() + FIRST_MS;
  let timer = setTimeout(tick, 0);
  return () => (clearTimeout(timer), clearStatus());
}

function sizeOf(bytes: number): string {
  return bytes < 1e9 ? `${Math.ceil(bytes / 1e6)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;
}
