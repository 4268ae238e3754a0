/** One `Deno.watchFs` call. A new `id` for the same path asks for a new call. */
export interface Wanted {
  id: number;
  path: string;
  recursive: boolean;
}

/** What the worker says. A report without `paths` means that anything may have changed. */
export type Report =
  | { id: number; paths?: string[]; error?: { message: string; code?: string }; ended?: true }
  | "done";

/**
 * The worker's program: it is sent all the watchers that are wanted, and answers "done" once it has
 * just those. After a report of paths it gathers further ones until it is sent "more", or a busy
 * thread would find a message for each write. It is text so that it survives bundling and
 * `deno compile`.
 */
export const WORKER_SOURCE = `
const running = new Map();
const gathered = new Map();
let queue = Promise.resolve();
let isWanted = true;
onmessage = ({ data }) => {
  if (data !== "more") return void (queue = queue.then(() => reconcile(data)));
  isWanted = true;
  report();
};

function report() {
  for (const [id, paths] of isWanted ? gathered : []) {
    gathered.delete(id);
    isWanted = false;
    return postMessage({ id, paths: [...paths] });
  }
}

async function reconcile(wanted) {
  for (const [id, { watcher, loop }] of running) {
    if (wanted.some((each) => each.id === id)) continue;
    running.delete(id);
    try { watcher.close(); } catch { /* One whose loop threw is closed already. */ }
    // A watcher that is opened on the same path before this is deaf.
    await loop;
  }
  for (const { id, path, recursive } of wanted.filter(({ id }) => !running.has(id))) {
    try {
      const watcher = Deno.watchFs(path, { recursive });
      running.set(id, { watcher, loop: listen(id, watcher) });
      postMessage({ id });
    } catch ({ message, name, code = name === "NotFound" ? "ENOENT" : undefined }) {
      postMessage({ id, error: { message, code } });
    }
  }
  postMessage("done");
}

async function listen(id, watcher) {
  try {
    for await (const { kind, flag, paths } of watcher) {
      if (kind === "access") continue;
      if (flag === "rescan") postMessage({ id });
      for (const path of paths) gathered.set(id, (gathered.get(id) ?? new Set()).add(path));
      report();
    }
  } catch {
    // One file name that is not UTF-8 is enough to get here.
    postMessage({ id, ended: true });
  }
}
`;
