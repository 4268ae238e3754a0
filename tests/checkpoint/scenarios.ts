// The folders of which version 1 checkpoints were taken, and the program that writes to them.

import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { asText, numbered } from "../support.ts";

export const LOG = "logs/app.log";
export const OPTIONS = {
  follow: { mustExist: false },
  watchDir: { recursive: true },
};
const HOUR = 3600 * 1000;

/**
 * Each has a log with seven old copies, which `dated` names by day and not by counter. All but the
 * newest `plain` copies are gzipped. `rotations` took place between runs with the checkpoint.
 */
export const SCENARIOS = {
  counters: {},
  gzipped_counters: { plain: 1 },
  dates: { dated: true },
  gzipped_dates: { dated: true, plain: 0 },
  csv_header: { header: "time,level,message", plain: 3 },
  empty_log: { log: "empty", plain: 2 },
  rotated: { rotations: 2, plain: 1 },
  copied_and_truncated: { rotations: 2, copies: true },
  draining: { rotations: 1, rotationGrace: 24 * HOUR },
  log_gone: { log: "gone", plain: 0, orphans: ["logs/old/job.log.1.gz", "logs/old/job.log.2.gz"] },
};

export const fixtureOf = (entry, name) =>
  new URL(`fixtures/version_1/${entry}_${name}.json`, import.meta.url);

export function setMtime(dir, name, time) {
  fs.utimesSync(dir.path(name), time / 1000, time / 1000);
}

export function writeFile(dir, name, text, mtime) {
  dir.write(name, name.endsWith(".gz") ? gzipSync(text) : text);
  setMtime(dir, name, mtime);
}

/** Writes and rotates a scenario's log. Each write is a second later than the one before. */
export class Writer {
  /** The lines that were written, until someone takes them out. */
  lines = [];

  constructor(dir, scenario, now) {
    Object.assign(this, { dir, scenario, now });
  }

  /** The names of the log's copies, newest first. */
  get copies() {
    const names = fs.readdirSync(this.dir.path("logs")).filter((name) => /^app\.log./.test(name));
    names.sort(new Intl.Collator("en", { numeric: true }).compare);
    return (this.scenario.dated ? names.reverse() : names).map((name) => `logs/${name}`);
  }

  write(label, name = LOG) {
    const { dir, scenario: { header } } = this;
    const isNew = !fs.statSync(dir.path(name), { throwIfNoEntry: false })?.size;
    const lines = [...header && isNew ? [header] : [], ...numbered(2, 1, label)];
    dir.append(name, asText(lines));
    this.touch(name);
    this.lines.push(...lines);
  }

  touch(name) {
    setMtime(this.dir, name, this.now += 1000);
  }

  /** As logrotate does it, so a copy keeps its mtime when it is gzipped. */
  rotate() {
    const { dir, copies: older, scenario: { dated, copies, plain = Infinity } } = this;
    for (const name of dated ? [] : older.toReversed()) {
      dir.rename(name, name.replace(/\d+/, (counter) => Number(counter) + 1));
    }
    const newest = dated ? `${LOG}-${20240101 + older.length}` : `${LOG}.1`;
    if (copies) {
      dir.copy(LOG, newest);
      this.touch(newest);
    } else dir.rename(LOG, newest);
    dir.write(LOG, "");
    this.touch(LOG);
    for (const name of this.copies.slice(plain).filter((name) => !name.endsWith(".gz"))) {
      writeFile(dir, `${name}.gz`, dir.read(name), fs.statSync(dir.path(name)).mtimeMs);
      dir.remove(name);
    }
  }
}
