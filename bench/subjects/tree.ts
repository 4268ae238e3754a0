// Takes on a tree of files with ten lines each: `tree.ts HOW DIRECTORY FILES EARLIER_RUNS`.

import { APPENDS, medianDelay } from "./delay.ts";
import { cpuPercent, peakMiB, sleep } from "./usage.ts";

const [how, dir, files, earlierRuns] = Deno.args;
const start = performance.now();
const report = (more = {}, ms = performance.now() - start, mib = peakMiB()) => {
  console.log(JSON.stringify({ ms, mib, ...more }));
  Deno.exit();
};

if (how === "chokidar") {
  const { watch } = await import("chokidar");
  watch(dir).on("ready", () => report());
} else {
  const { watchDir } = await import("../../mod.ts");
  const options = { recursive: true, from: "start" } as const;
  if (how === "checkpoint") {
    let lines = 0;
    for await (
      const batch of watchDir(dir, { ...options, live: false, checkpoint: `${dir}.json` }).batches()
    ) {
      lines += batch.length;
    }
    report({ lines });
  }
  const follower = watchDir(dir, options);
  let lines = 0;
  for (
    const batches = follower.batches();
    lines < 10 * Number(files) + APPENDS * Number(earlierRuns);
  ) {
    lines += (await batches.next()).value!.filter(({ kind }) => kind === "line").length;
  }
  const [ms, mib] = [performance.now() - start, peakMiB()];
  let pending = follower.next();
  // The watchers start now, and each file gets another look once they have.
  await sleep(2000 + Number(files) / 5);
  const idle = await cpuPercent(10_000);
  const paths = Array.from({ length: 200 }, (_, i) => {
    const n = i * 7919 % Number(files);
    return `${dir}/${Math.floor(n / 20)}/${n}.log`;
  });
  const delay = await medianDelay(paths, async () => {
    const { value } = await pending;
    pending = follower.next();
    return value?.kind === "line" ? value.text : "";
  });
  report({ idle, delay }, ms, mib);
}
