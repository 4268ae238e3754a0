import { DenoStdout } from "./deno_stdout.ts";
import { outputFiles } from "./output_files.ts";
import type { Process, Stream } from "./process_types.ts";

/** The process of the Deno runtime. It keeps off `process`, which is slow to load, where it can. */
export function denoProcess(): Process {
  return {
    args: Deno.args,
    invokedAs: () => [globalThis.process.argv0, Deno.mainModule],
    env: (variable) =>
      Deno.permissions.querySync({ name: "env", variable }).state === "granted"
        ? Deno.env.get(variable)
        : undefined,
    allowsColor: () => !Deno.noColor,
    stdin: { ...streamOf(Deno.stdin), close() {}, isTerminal: () => Deno.stdin.isTerminal() },
    stdout: new DenoStdout(),
    stderr: {
      isTerminal: () => Deno.stderr.isTerminal(),
      write: (text) => void Deno.stderr.writeSync(new TextEncoder().encode(text)),
    },
    printError: (line) => console.error("%s", line),
    outputFiles,
    openStream: (path) => streamOf(Deno.openSync(path)),
    kill: (pid, signal) => Deno.kill(pid === "self" ? Deno.pid : pid, signal),
    trap(signal, handler) {
      Deno.addSignalListener(signal, handler);
      return () => Deno.removeSignalListener(signal, handler);
    },
    exit: (status) => Deno.exit(status),
  };
}

function streamOf(file: Pick<Deno.FsFile, "read" | "readSync" | "close">): Stream {
  return {
    readSync: (buffer) => file.readSync(buffer) ?? 0,
    read: async (buffer) => await file.read(buffer) ?? 0,
    close: () => file.close(),
  };
}
