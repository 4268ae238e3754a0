import { codeOf } from "./errors.ts";
import { outputFiles } from "./output_files.ts";
import type { Process, Stream } from "./process_types.ts";

/**
 * The process of Node and Bun. It uses bare descriptors, because `process.stdin` and
 * `process.stdout` make a pipe non-blocking for all who share it, and buffer without bound.
 */
export function nodeProcess(): Process {
  const { process } = globalThis;
  const fs = process.getBuiltinModule("node:fs");
  const isTerminal = (fd: number) => process.getBuiltinModule("node:tty").isatty(fd);

  const writeError = (text: string) => {
    try {
      fs.writeSync(2, text);
    } catch {
      // There is nowhere left to report this.
    }
  };

  const streamOf = (fd: number): Stream => ({
    readSync(buffer) {
      try {
        return fs.readSync(fd, buffer, 0, buffer.length, null);
      } catch (error) {
        return endOfPipe(error);
      }
    },
    read: (buffer) =>
      counted((done) => fs.read(fd, buffer, 0, buffer.length, null, done)).catch(endOfPipe),
    close: () => fs.closeSync(fd),
  });

  return {
    args: process.argv.slice(2),
    invokedAs: () => [process.argv0, process.argv[1]],
    env: (name) => process.env[name],
    allowsColor: () => !process.env.NO_COLOR,
    stdin: { ...streamOf(0), close() {}, isTerminal: () => isTerminal(0) },
    stdout: {
      isTerminal: () => isTerminal(1),
      write: (bytes, mayBlock) =>
        mayBlock ? fs.writeSync(1, bytes) : counted((done) => fs.write(1, bytes, done)),
    },
    outputFiles,
    stderr: { isTerminal: () => isTerminal(2), write: writeError },
    printError: (line) => writeError(`${line}\n`),
    openStream(path) {
      const fd = fs.openSync(path, "r");
      const stream = streamOf(fd);
      if (!fs.fstatSync(fd).isFIFO()) return stream;
      // Node cannot exit while one of its threads waits in a read.
      const polled = streamOf(fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK));
      return { ...stream, read: polled.read, close: () => (stream.close(), polled.close()) };
    },
    kill: (pid, signal) => process.kill(pid === "self" ? process.pid : pid, signal),
    trap(signal, handler) {
      process.on(signal, handler);
      return () => process.off(signal, handler);
    },
    exit: (status) => process.exit(status),
  };
}

function counted(start: (done: (error: unknown, count: number) => void) => void): Promise<number> {
  return new Promise((resolve, reject) =>
    start((error, count) => error ? reject(error) : resolve(count))
  );
}

/** Windows reports the end of a pipe as an error. */
function endOfPipe(error: unknown): number {
  if (codeOf(error) !== "EOF") throw error;
  return 0;
}
