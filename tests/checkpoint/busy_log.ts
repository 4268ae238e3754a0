import { execFile } from "node:child_process";
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { asText, numbered } from "../support.ts";

/** Writes numbered lines to `name` while logrotate runs on it again and again, until `stop`. */
export function busyLog(dir, name, directives) {
  // What is written while logrotate copies or compresses the file is lost to every reader.
  const mustPause = directives.includes("copytruncate") ||
    (directives.includes("compress") && !directives.includes("delaycompress"));
  const lines = [];
  let [isStopped, isPaused] = [false, false];
  dir.write(name, "");
  let fd = fs.openSync(dir.path(name), "a");
  const writer = setInterval(() => {
    if (isPaused) return;
    const more = numbered(5, lines.length + 1);
    fs.writeSync(fd, asText(more));
    lines.push(...more);
  }, 5);
  const rotator = (async () => {
    const args = dir.logrotateArgs(name, "rotate 999", "notifempty", ...directives);
    while (!isStopped) {
      await sleep(100);
      isPaused = mustPause;
      await promisify(execFile)("logrotate", args);
      isPaused = false;
      // A daemon opens its log again when it is told of the rotation.
      fs.closeSync(fd);
      fd = fs.openSync(dir.path(name), "a");
    }
    fs.closeSync(fd);
  })();
  const stop = async () => {
    isStopped = true;
    clearInterval(writer);
    await rotator;
  };
  return { lines, stop, [Symbol.asyncDispose]: stop };
}
