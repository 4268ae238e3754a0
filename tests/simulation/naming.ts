// The ways in which writers name their copies, and a writer that takes any of them.

import * as fc from "fast-check";
import { gzipSync } from "node:zlib";

const DAY = 86_400_000;
const DATES = [
  ..."%Y-%m-%d %Y%m%d %Y_%m_%d %Y.%m.%d %y%m%d %y-%m-%d %d-%m-%Y %m-%d-%Y".split(" "),
  ..."%d%m%Y %m%d%Y %d.%m.%y %m-%d-%y %d%b%Y %Y-%b-%d %Y-%n-%e".split(" "),
];
/** `D` is one of the `DATES`. */
const TIMES = [
  ..."D-%H%M%S D_%H-%M-%S DT%H:%M:%SZ DT%H-%M-%S.%L D%H%M%S D-%H D%H D.%H%M D-%s".split(" "),
  ...["%s", "%s%L", "D %H.%M.%S", "DT%H%M%S+0000", "%H-%M-%S_%Y%m%d", "%H%M%S_%d-%m-%Y"],
];
/** `S` and `E` are the log's stem and extension, and `T` is what changes from copy to copy. */
const PLACES = ["SE.T", "SE-T", "SE_T", "S.TE", "S-TE", "S_TE", "T-SE", "SE.T.bak", "archive-TE"];

export const schemes = fc.record({
  log: fc.constantFrom("app.log", "messages", "my-app.v2.log", "10.0.0.1.log", "App Server.txt"),
  place: fc.constantFrom(...PLACES),
  folder: fc.constantFrom("", "", "", "old/", "%Y-%m/"),
  stamp: fc.oneof(
    fc.constant(""),
    fc.constantFrom(...DATES),
    fc.tuple(fc.constantFrom(...TIMES), fc.constantFrom(...DATES))
      .map(([time, date]) => time.replace("D", date)),
  ),
  /** Among the copies with one stamp. With `bare`, the one that would have 0 has no counter. */
  counter: fc.record({
    counts: fc.constantFrom("up", "down"),
    first: fc.constantFrom("bare", 0, 1),
    mark: fc.constantFrom(".", "-", "_"),
    width: fc.constantFrom(1, 1, 2, 3),
  }, { noNullPrototype: true }),
  perStamp: fc.constantFrom(1, 1, 2, 3, 12),
  rotation: fc.constantFrom("rename", "copy", "link", "move on"),
  compress: fc.constantFrom("never", "never", "now", "later"),
  keepsOriginal: fc.constantFrom(false, false, false, true),
  header: fc.constantFrom("", "", "time,level,message"),
  start: fc.constantFrom("2026-03-05", "2026-09-27", "2026-12-30"),
}, { noNullPrototype: true });

function strftime(format, time) {
  const date = new Date(time);
  const [Y, m, d, H, M, S, L] = date.toISOString().split(/\D/);
  const [n, e, b, s] = [Number(m), Number(d), date.toUTCString().slice(8, 11), time / 1000 | 0];
  return format.replace(
    /%(.)/g,
    (_, key) => ({ Y, y: Y.slice(2), m, d, H, M, S, L, n, e, b, s })[key],
  );
}

/** Writes numbered lines in `/logs`, by a clock that tells the truth. */
export class Writer {
  /** The lines from the first byte of the present file on, until somebody takes them. */
  lines = [];
  #files = [];
  #inode;
  #count = 0;

  constructor(fs, scheme) {
    Object.assign(this, { fs, scheme, path: `/logs/${scheme.log}` });
    this.movesOn = scheme.rotation === "link" || scheme.rotation === "move on";
    this.shifts = scheme.counter.counts === "down" && !this.movesOn;
    fs.now = Date.parse(scheme.start) + 3_723_123;
    this.#open();
  }

  write() {
    this.fs.now += 50;
    this.#put(`${++this.#count} some text`);
    this.#put(`${++this.#count} more text`);
    this.fs.now += 50;
  }

  rotate() {
    const { fs, scheme: { rotation, compress } } = this;
    if (rotation === "rename") fs.rename(this.path, this.#nextPath());
    if (rotation === "copy") fs.write(fs.create(this.#nextPath()), this.#inode.data);
    this.#open();
    fs.now += 20;
    const file = this.#files.at(-Number(this.movesOn) - (compress === "now" ? 1 : 2));
    if (compress === "never" || !file) return;
    const plain = this.#pathOf(file);
    file.suffix = ".gz";
    fs.write(fs.create(this.#pathOf(file)), gzipSync(fs.names.get(plain).data));
    if (!this.scheme.keepsOriginal) fs.unlink(plain);
  }

  #open() {
    const { fs, scheme: { rotation, header } } = this;
    const path = this.movesOn ? this.#nextPath() : this.path;
    if (rotation === "copy" && this.#inode) fs.truncate(this.#inode);
    else this.#inode = fs.create(path);
    if (rotation === "link") fs.symlink(this.path, path);
    if (header) this.#put(header);
  }

  #put(line) {
    this.fs.write(this.#inode, new TextEncoder().encode(`${line}\n`));
    this.lines.push(line);
  }

  #nextPath() {
    const { fs, scheme: { stamp, perStamp } } = this;
    const last = this.#files.at(-1);
    let peers = this.#files.filter(({ time }) => time === last.time);
    if (stamp && peers.length === perStamp) {
      fs.now += /%[Hs]/.test(stamp) ? DAY / 3 + 61_007 : DAY;
      peers = [];
    }
    for (const file of this.shifts ? peers : []) {
      for (const suffix of new Set([file.suffix, this.scheme.keepsOriginal ? "" : file.suffix])) {
        const [before, after] = [0, 1].map((step) =>
          this.#pathOf({ ...file, index: file.index + step, suffix })
        );
        fs.rename(before, after);
      }
      file.index++;
    }
    const time = peers[0]?.time ?? fs.now;
    this.#files.push({ time, index: this.shifts ? 0 : peers.length, suffix: "" });
    return this.#pathOf(this.#files.at(-1));
  }

  #pathOf({ time, index, suffix }) {
    const { log, place, folder, stamp, perStamp, counter: { first, mark, width } } = this.scheme;
    const isBare = stamp && (perStamp === 1 || (first === "bare" && index === 0));
    const counter = isBare ? "" : String(index + (first === 1)).padStart(width, "0");
    const [, S, E] = /^(.*?)(\.[a-z]+|)$/.exec(log);
    const T = [strftime(stamp, time), counter].filter(Boolean).join(mark);
    return `/logs/${strftime(folder, time)}${
      place.replace(/[STE]/g, (key) => ({ S, T, E })[key])
    }${suffix}`;
  }
}
