// A log is written and rotated elsewhere, and a sync keeps a folder like it, a file at a time.

import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";

const NAMES = {
  "app.log.1": (age) => `app.log.${age}`,
  "app.1.log": (age) => `app.${age}.log`,
  "app.log.7": (_, serial) => `app.log.${serial}`,
  "app.log-DATE": (_, serial) => `app.log-202601${10 + serial}`,
  "app-DATE.log": (_, serial) => `app-2026-01-${10 + serial}.log`,
};
const DRAFTS = {
  hidden: (name, n) => `.${name}.${String(n).padStart(6, "Q")}`,
  // One of rsync's names in 25 could be a word.
  wordlike: (name, n) => `.${name}.${String(n).padStart(6, "q")}`,
  partial: (name, n) => `${name}.${String(n).padStart(8, "c")}.partial`,
};
export const [NAMINGS, DRAFTINGS] = [NAMES, DRAFTS].map(Object.keys);

export class Mirror {
  /** What has been written, since it was last emptied by the test. */
  lines = [];
  #count = 0;
  #drafts = 0;
  /** Oldest first. The last is the live one. */
  #generations = [];

  constructor(fs, style) {
    Object.assign(this, { fs, style });
    this.#begin();
  }

  write(count) {
    const lines = Array.from({ length: count }, () => `line ${++this.#count}`);
    const live = this.#generations.at(-1);
    if (count > 0 && !live.text && this.style.header) lines.unshift("time,text");
    this.lines.push(...lines);
    live.text += lines.map((line) => `${line}\n`).join("");
    if (count > 0) live.mtime = this.fs.now += 10;
  }

  rotate() {
    this.#begin();
  }

  /** Yields within each file, and after it. */
  *sync(drafting = this.style.drafting) {
    const { fs, style: { keepsTimes, deletes, isReversed } } = this;
    const files = this.#files();
    // Like a file, the folder is given the time of its original, before and after.
    const [folder, madeAt] = [fs.names.get("/logs"), this.#generations.at(-1).madeAt];
    const setTime = () => keepsTimes && folder && fs.touch(folder, madeAt);
    fs.now += 10;
    setTime();
    const prune = () => {
      for (const [path, { kind }] of [...fs.names]) {
        if (kind === "file" && !files.has(path.slice("/logs/".length))) fs.unlink(path);
      }
    };
    if (deletes === "before") prune(), yield "after";
    const names = [...files.keys()].sort();
    for (const name of isReversed ? names.reverse() : names) {
      const [{ data, mtime }, there] = [files.get(name), fs.names.get(`/logs/${name}`)];
      if (keepsTimes && there?.mtime === mtime && there.data.length === data.length) continue;
      // rclone compares the contents, and only sets the time of a file that is equal.
      if (keepsTimes && this.style.retimes && there && Buffer.compare(there.data, data) === 0) {
        fs.touch(there, mtime);
        yield "after";
        continue;
      }
      const path = `/logs/${DRAFTS[drafting](name, ++this.#drafts)}`;
      const draft = fs.create(path);
      fs.write(draft, data.subarray(0, data.length >> 1));
      yield "within";
      fs.write(draft, data.subarray(draft.data.length));
      if (keepsTimes) fs.touch(draft, mtime);
      fs.rename(path, `/logs/${name}`);
      if (this.style.setsFolderTime) setTime();
      yield "after";
    }
    if (deletes === "after") prune();
    setTime();
  }

  #begin() {
    const text = this.style.header === "at once" ? "time,text\n" : "";
    if (text) this.lines.push("time,text");
    this.#generations.push({ text, mtime: this.fs.now += 10, madeAt: this.fs.now });
  }

  #files() {
    const { naming, packsFrom } = this.style;
    return new Map(this.#generations.map(({ text, mtime }, serial, { length }) => {
      const age = length - 1 - serial;
      const name = age === 0 ? "app.log" : NAMES[naming](age, serial + 1);
      return age >= packsFrom
        ? [`${name}.gz`, { data: gzipSync(text), mtime }]
        : [name, { data: Buffer.from(text), mtime }];
    }));
  }
}
