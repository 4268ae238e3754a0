import { Log } from "./log.ts";

/** A further log of a tree, which is made after some number of calls, if need be during the start. */
export class Latecomer {
  /** Empty until it has been made. */
  logs = [];
  #isSeen = false;
  #knownLosses = new Set();

  constructor(path, neighbour, calls = -1, trace) {
    Object.assign(this, { path, neighbour, calls, trace });
  }

  countDown() {
    if (this.calls-- !== 0) return;
    const { fs, style } = this.neighbour;
    this.trace?.(`* ${this.path} appears`);
    const log = new Log(fs, this.path, { ...style, rotation: "rename" });
    // Its line is later than any time at which the follower may start.
    log.skipLines(9), log.write(0);
    this.logs.push(log);
  }

  /** Like every step, it comes before the time that the engine has to catch up. */
  settle() {
    this.calls = Math.min(this.calls, 0);
    this.countDown();
  }

  /** Notes if it has come unseen together with the loss of the file whose inode it has. */
  noteCaughtUp() {
    const [{ generations }, [log]] = [this.neighbour, this.logs];
    const isLost = ({ destroyed, movedTo, lostItsInode }) => destroyed || (movedTo && lostItsInode);
    const losses = generations.filter((each) => isLost(each) && !this.#knownLosses.has(each));
    const mayBeIt = ({ inode }) => inode === log.generations[0].inode;
    if (log && !this.#isSeen && losses.some(mayBeIt)) log.cameWithLoss = true;
    this.#isSeen = log !== undefined;
    for (const loss of losses) this.#knownLosses.add(loss);
  }
}
