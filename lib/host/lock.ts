// Each contender makes a file of its own, `<path>.lock-<pid>-<proof>-<random>`, and then looks for
// a living rival. Of two that start together both may give up, but they cannot both go on.

import { codeOf, fileError, unlessMissing } from "./errors.ts";
import { onDeno } from "./host.ts";
import { baseName, dirName, join } from "./path.ts";

/** The proof of a process that holds a kernel lock on its file. Only Deno can take or test one. */
const KERNEL = "flock";
const UNKNOWN = "0";

export function lockFile(path: string): () => void {
  const { process } = globalThis;
  const fs = process.getBuiltinModule("node:fs");
  const [directory, prefix] = [dirName(path), `${baseName(path)}.lock-`];
  const proof = onDeno ? KERNEL : startTimeOf(process.pid);
  const ours = `${prefix}${process.pid}-${proof}-${Math.random().toString(36).slice(2, 8)}`;
  const fold = (name: string) => /win32|darwin/.test(process.platform) ? name.toLowerCase() : name;
  const remove = (name: string) => unlessMissing(() => fs.unlinkSync(join(directory, name)));
  fs.closeSync(fs.openSync(join(directory, ours), "wx", 0o600));
  const held = onDeno ? Deno.openSync(join(directory, ours), { write: true }) : undefined;
  const release = () => {
    held?.close();
    remove(ours);
  };
  try {
    held?.lockSync(true);
    const names = fs.readdirSync(directory);
    // A rival takes a file that is not locked yet for a dead process's, and removes it.
    if (!names.includes(ours)) throw fileError("EBUSY", "another process is using it");
    for (const name of names) {
      if (name === ours || !fold(name).startsWith(fold(prefix))) continue;
      const [pid, proof] = name.slice(prefix.length).split("-");
      const rival = join(directory, name);
      if (onDeno && proof === KERNEL ? isLocked(rival) : isRunning(Number(pid), proof)) {
        throw fileError("EBUSY", `process ${pid} is using it (if it is not, delete ${rival})`);
      }
      remove(name);
    }
    return release;
  } catch (error) {
    release();
    throw error;
  }
}

function isLocked(path: string): boolean {
  const file = unlessMissing(() => Deno.openSync(path, { write: true }));
  try {
    return file !== undefined && !file.tryLockSync(true);
  } finally {
    file?.close();
  }
}

function isRunning(pid: number, proof: string): boolean {
  if (onDeno && Deno.permissions.querySync({ name: "run" }).state !== "granted") return true;
  try {
    globalThis.process.kill(pid, 0);
  } catch (error) {
    if (codeOf(error) !== "EPERM") return false;
  }
  // The number may have gone to another process since, as it does in a restarted container.
  const startTime = onDeno ? UNKNOWN : startTimeOf(pid);
  if (startTime === "zombie") return false;
  return startTime === proof || [startTime, proof].includes(UNKNOWN) || proof === KERNEL;
}

function startTimeOf(pid: number): string {
  try {
    const fs = globalThis.process.getBuiltinModule("node:fs");
    const stat = fs.readFileSync(`/proc/${pid}/stat`, "latin1");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return fields[0] === "Z" ? "zombie" : fields[19];
  } catch {
    return UNKNOWN;
  }
}
