import { Log } from "./log.ts";

/** A first rotation of `app.log` might make this name, and `app-2.log` has its shape. */
const PATH = "/logs/app-1.log";

/** A further log of a tree, which is made after some number of calls, if need be during the start. */
export class Latecomer {
  /** Empty until it has been made. */
  logs = [];
  #isSeen = false;
  #knownLosses = new Set();

  constructor(neighbour, calls = -1, trace) {
    Object.assign(this, { neighbour, calls, trace });
  }

  countDown() {
    if (this.calls-- !== 0) return;
    const { fs, style } = this.neighbour;
    this.trace?.(`* ${PATH} appears`);
    const log = new Log(fs, PATH, { ...style, rotation: "rename" });
    // Its line is later than any time at which the follower may start.
    log.skipLines(9), log.write(0);
    this.logs.push(log);
  }

  /** Like every step, it comes before the time that the engine has to catch up. */
  settle() {
    this.calls = Math.min(this.calls, 0);
    this.countDown();
  }

  /** Notes if it has come together with a loss that would have left just such a file. */
  noteCaughtUp() {
    const [{ generations, style }, [log]] = [this.neighbour, this.logs];
    const losses = generations.filter((each) => each.destroyed && !this.#knownLosses.has(each));
    const mayBeIt = ({ inode }) => style.rotation === "copy" || inode === log.generations[0].inode;
    if (log && !this.#isSeen && losses.some(mayBeIt)) log.cameWithLossOf = this.neighbour;
    this.#isSeen = log !== undefined;
    for (const loss of losses) this.#knownLosses.add(loss);
  }
}
