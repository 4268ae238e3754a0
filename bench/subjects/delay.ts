import { median, onDeno } from "../support.ts";

export const APPENDS = 200;

/** The median milliseconds from another process's append to one of `paths` until `next` has it. */
export async function medianDelay(paths: string[], next: () => Promise<string>): Promise<number> {
  const [deno, ...args] = onDeno("subjects/append.ts");
  const writer = new Deno.Command(deno, { args: [...args, String(APPENDS), ...paths] }).spawn();
  const delays = [];
  while (delays.length < APPENDS) {
    const written = BigInt(await next());
    delays.push(Number(Temporal.Now.instant().epochNanoseconds - written) / 1e6);
  }
  await writer.status;
  return median(delays);
}
