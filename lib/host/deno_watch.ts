// `Deno.watchFs` runs in a worker, for two reasons. It opens each file that an event names, so a new
// FIFO blocks it, and with it the next thread to open or close a watcher. And all of a thread's
// watchers share their kernel watches, so closing one deafens any other that overlaps it.

import { MultiMap } from "../multi_map.ts";
import { hostClock } from "./clock.ts";
import { type Report, type Wanted, WORKER_SOURCE } from "./deno_watch_worker.ts";
import type { WatchListener } from "./file_system.ts";
import { baseName, below, dirName } from "./path.ts";

/** A worker that has not answered for this long is blocked, and is replaced. */
const BLOCKED_MS = 1500;

interface Watcher extends Wanted {
  /** By directory. */
  listeners: MultiMap<string, WatchListener>;
}

const watchers = new Set<Watcher>();
let lastId = 0;
let worker: Worker | undefined;
/** When each request that the worker has yet to answer was made. */
let unanswered: number[] = [];
let isUpdateQueued = false;

/**
 * Implements `FileSystem.watch` for real paths. A tree gets one recursive watcher, because every
 * further watched path slows down each event.
 */
export function watchDirectory(
  directory: string,
  listener: WatchListener,
  root?: string,
): () => void {
  const recursive = root !== undefined && below(root, directory) !== undefined;
  const path = recursive ? root : directory;
  const known = [...watchers].find((each) => each.path === path && each.recursive === recursive);
  const watcher = known ?? { id: 0, path, recursive, listeners: new MultiMap() };
  watchers.add(watcher);
  // A directory that was deleted and made again needs a new kernel watch under its old name.
  if (!known || directory === path) renew(watcher);
  watcher.listeners.add(directory, listener);

  return () => {
    watcher.listeners.delete(directory, listener);
    if (watcher.listeners.isEmpty && watchers.delete(watcher)) renew(watcher);
  };
}

/** Has a watcher opened anew or closed, and those that this would deafen opened anew. */
function renew(first: Watcher): void {
  const affected = new Set([first]);
  for (const one of affected) {
    one.id = ++lastId;
    for (const other of watchers) if (covers(one, other) || covers(other, one)) affected.add(other);
  }
  if (!isUpdateQueued) queueMicrotask(update);
  isUpdateQueued = true;
}

function covers(outer: Watcher, inner: Watcher): boolean {
  const rest = below(outer.path, inner.path);
  return rest !== undefined && (outer.recursive || !rest.includes("/"));
}

function update(): void {
  isUpdateQueued = false;
  if (watchers.size === 0 || hostClock() - unanswered[0] > BLOCKED_MS) {
    worker?.terminate();
    [worker, unanswered] = [undefined, []];
  }
  if (watchers.size === 0) return;
  if (!worker) {
    worker = new Worker(`data:text/javascript,${encodeURIComponent(WORKER_SOURCE)}`, {
      type: "module",
    });
    worker.onmessage = ({ data }) => receive(data);
    unref(worker);
  }
  unanswered.push(hostClock());
  // Recursive ones go last, since a later watch on the same directory decides whether it is.
  const wanted = [...watchers].map(({ id, path, recursive }): Wanted => ({ id, path, recursive }));
  worker.postMessage(wanted.sort((a, b) => Number(a.recursive) - Number(b.recursive)));
}

/**
 * Even a terminated worker keeps the process alive while it is blocked. The method behind `unref` of
 * `node:worker_threads` is called directly, as loading that module would take five times as long.
 */
function unref(worker: Worker): void {
  const setRef = Object.getOwnPropertySymbols(Worker.prototype).find((key) => !key.description);
  if (setRef) Reflect.get(worker, setRef).call(worker, false);
}

function receive(report: Report): void {
  if (report === "done") return void unanswered.shift();
  const { id, paths, error, ended } = report;
  if (paths) worker?.postMessage("more");
  const watcher = [...watchers].find((each) => each.id === id);
  if (!watcher) return;
  if (ended) return renew(watcher);
  const { listeners } = watcher;
  for (const path of paths ?? []) {
    listeners.get(dirName(path)).forEach((listener) => listener.changed(baseName(path)));
    listeners.get(path).forEach((listener) => listener.changed());
  }
  if (paths) return;
  if (error) watchers.delete(watcher);
  if (error && watchers.size === 0) update();
  for (const listener of listeners.all) {
    if (error) listener.failed(Object.assign(new Error(error.message), error));
    else listener.changed();
  }
}
