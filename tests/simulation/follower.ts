import { Checkpoint } from "../../lib/checkpoint/checkpoint.ts";
import { FileFeed } from "../../lib/drive/file_feed.ts";
import { settle } from "../../lib/options.ts";
import { withBriefHandles } from "../../lib/track/brief.ts";
import { ListFeed } from "../../lib/tree/list_feed.ts";
import { rulesOf } from "../../lib/tree/rules.ts";
import { TreeFeed } from "../../lib/tree/tree_feed.ts";
import { MemoryDisk } from "./memory_disk.ts";

export const GRACE = 5000;

/** A first rotation of `app.log` might make `app-1.log`. The last path is for a log that comes late. */
export function pathsOf({ hasSibling }) {
  const [early, late] = hasSibling ? [1, 2] : [2, 1];
  return ["/logs/app.log", `/logs/app-${early}.log`, "/logs/a/b/db.log", `/logs/app-${late}.log`];
}

const brief = ({ kind, path, generation = "", offset = "", text, message, reason }) =>
  `${kind} ${path} ${generation.slice(0, 3)} ${offset} ${
    text?.slice(0, 16) ?? message ?? reason ?? ""
  }`;

/** For a start in the past: how many of the earlier generations, of one line each, lie before it. */
export function skippedBy({ from, skipped, earlierRotations }) {
  if (from === "oldest") return 0;
  if (from === "time") return Math.min(skipped, Math.max(0, earlierRotations - 1));
}

/** A line's number serves as its time. */
function fromOf(history) {
  if (history.from !== "time") return history.from ?? "start";
  const parser = (text) => new Date(Number(/^\0*(\d+) /.exec(text)?.[1]));
  return history.earlierRotations > 0 ? { time: skippedBy(history) + 1, parser } : "oldest";
}

/** Drives a feed as the pump does, and consumes its records one at a time. */
export class Follower {
  records = [];
  isKilled = false;
  beforeCall = () => {};
  #disk = new MemoryDisk();
  #device = 1;
  #feed;
  #progress;
  #batch = [];
  #ending;
  #cursor;

  constructor(fs, history, trace) {
    Object.assign(this, { fs, history, trace });
    this.#start();
  }

  get dueAt() {
    return this.#feed?.dueAt ?? 0;
  }

  /** Whether a look has found a rotation in progress, and is yet to be repeated. */
  get isInDoubt() {
    return [...this.#feed?.files ?? []].some(({ log }) => log.lookout.doubt);
  }

  stop() {
    this.#ending ??= "stop";
  }

  /** Starts afresh, knowing nothing but the cursor of the last line. */
  reconnect() {
    if (this.#cursor) this.stop();
  }

  kill() {
    [this.#ending, this.isKilled] = ["kill", true];
  }

  reboot() {
    this.kill();
    this.#ending = "reboot";
  }

  /** Returns whether there was anything to do. */
  step() {
    try {
      if (this.#ending) this.#end();
      if (!this.#feed) this.#start();
      const record = this.#batch.shift();
      if (record) {
        this.records.push(record);
        this.trace?.(`> ${brief(record)}`);
        this.#progress?.handled(record);
        if (record.kind === "line" && !this.#progress) {
          this.#cursor = this.#feed.cursors.after(record);
        }
        return true;
      }
      if (this.fs.now >= this.#progress?.dueAt) this.#progress.saveOrWarn();
      const step = this.#feed.step();
      if (step?.failure) throw step.failure;
      this.#batch = step?.records ?? [];
      return step !== undefined;
    } catch (error) {
      if (!this.isKilled) throw error;
      return true;
    }
  }

  close() {
    this.#feed?.close();
    this.#progress?.close(true);
  }

  #end() {
    if (this.#ending === "stop") this.close();
    if (this.isKilled) this.records.push({ kind: "crash" });
    if (this.#ending === "reboot") this.#disk.cutPower(), this.#device++;
    this.fs.kill();
    [this.#feed, this.#ending, this.isKilled, this.#batch] = [undefined, undefined, false, []];
  }

  #start() {
    const { fs, trace, history: { tree, list, checkpoint, maxOpenFiles, selectsAll } } = this;
    const view = { ...fs.view(this.#device), isBlockedByHandles: this.history.isBlockedByHandles };
    const world = withBriefHandles({ fs: view, clock: fs.clock, timeOfDay: fs.timeOfDay, trace });
    const disk = this.#disk.view(() => this.beforeCall(false));
    this.#progress = checkpoint
      ? new Checkpoint(disk, "/state.json", world, (path) => path)
      : undefined;
    const from = this.#cursor ? { cursor: this.#cursor } : fromOf(this.history);
    if (this.#cursor) this.records.push({ kind: "reconnect" });
    const options = { from, rotationGrace: GRACE };
    const select = (path) => {
      const isLog = /(^|\/)(app|app-[12]|db|moveds+|jobs*)\.log$/.test(path);
      // A folder that has no log of that name would be read for its own sake.
      return isLog || (selectsAll && !/\.lock$|backup\//.test(path)) ? "line" : "ignore";
    };
    const paths = pathsOf(this.history).slice(0, 3);
    this.#feed = tree
      ? new TreeFeed(
        world,
        [{ path: "/logs", rules: rulesOf({ ...options, recursive: true, maxOpenFiles, select }) }],
        this.#progress,
      )
      : list
      ? new ListFeed(
        world,
        new Map(paths.map((path) => [path, settle({ ...options, maxOpenFiles })])),
        this.#progress,
      )
      : new FileFeed(
        { ...world, path: paths[0], settings: settle(options) },
        this.#progress,
      );
    this.#feed.start();
  }
}
