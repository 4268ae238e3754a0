// Read from /proc, so that measuring loads nothing into the process. Linux only.

const read = (path: string): string =>
  "Deno" in globalThis
    ? Deno.readTextFileSync(path)
    : globalThis.process.getBuiltinModule("node:fs").readFileSync(path, "utf8");

export const peakMiB = (): number =>
  Number(/VmHWM:\s*(\d+)/.exec(read("/proc/self/status"))![1]) / 1024;

export const sleep = (ms: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, ms));

/** The share of one core, in percent, that all threads together use over `ms`. */
export async function cpuPercent(ms: number): Promise<number> {
  const nanoseconds = () =>
    Array.from(Deno.readDirSync("/proc/self/task"))
      .reduce((sum, { name }) => sum + parseInt(read(`/proc/self/task/${name}/schedstat`)), 0);
  const before = nanoseconds();
  await sleep(ms);
  return (nanoseconds() - before) / ms / 1e4;
}
