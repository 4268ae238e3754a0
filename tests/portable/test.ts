// `Deno.test` on Deno. On Node and Bun, where a bundle of one test file is run, a stand-in.

import process from "node:process";

const queue = [];

async function runAll() {
  for (const { name, ignore, fn } of queue) {
    try {
      if (!ignore) await fn();
      console.log(`${ignore ? "skip" : "ok"} ${name}`);
    } catch (error) {
      console.log(`not ok ${name}\n${error.stack}`);
      process.exitCode = 1;
    }
  }
  // A test that has failed may have left a follower running.
  if (process.exitCode) process.exit();
}

export function test(name, options, fn) {
  const definition = fn ? { name, ...options, fn } : { name, fn: options };
  if ("Deno" in globalThis) return Deno.test(definition);
  if (queue.push(definition) === 1) setTimeout(runAll);
}

export const onLinux = process.platform === "linux";
export const onWindows = process.platform === "win32";
