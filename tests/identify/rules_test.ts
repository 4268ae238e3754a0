import assert from "node:assert/strict";
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { RULES } from "../../lib/identify/decide.ts";
import { done, live, old, planFor } from "./family.ts";

const at = (id, data, more) => ({ id, data, ...more });
const NOISE = Uint8Array.from({ length: 1024 }, (_, i) => i * 37 % 251);
const BANNER = `${"#".repeat(100_000)}\n`;
const OLD_GZIP = gzipSync("old\n");
const NEW = "new: after our own";

/**
 * For each rule, the facts and what must come of them: the `verdicts` that matter, and what is read
 * `then`, which is names and the reasons of gaps.
 */
const CASES = {
  "hard link": [{
    files: { "app.log": "a\n", "app.log.1700000000": at("1", "a\n") },
    knows: [live("a\n")],
    verdicts: { "app.log.1700000000": "second container: hard link" },
  }],
  "half packed": [{
    files: {
      "app.log": at("9", "b\n"),
      "app.log.1": "a\n",
      "app.log.1.gz": gzipSync("a\n").subarray(0, 12),
    },
    knows: [live("a\n")],
    verdicts: { "app.log.1": "known: in its row", "app.log.1.gz": "second container: half packed" },
  }, {
    files: { "app.log": at("9", "b\n"), "app.log.1": NOISE, "app.log.1.gz": gzipSync("a\n") },
    knows: [live("a\n")],
    verdicts: { "app.log.1": "second container: half packed", "app.log.1.gz": "known: in its row" },
  }, {
    files: {
      "app.log": at("9", "d\n"),
      "app.log.1": `${BANNER}a\n`,
      "app.log.1.gz": gzipSync(`${BANNER}${"b\n".repeat(50_000)}`, { level: 0 }),
    },
    knows: [live(`${BANNER}a\n`)],
    verdicts: { "app.log.1.gz": NEW },
    then: ["app.log.1.gz"],
  }],
  "emptied": [{
    files: { "app.log": "b\n", "app.log.1.gz": "" },
    knows: [done("a\n", { fileId: "2", mark: "22-1-1" }), live("b\n")],
    verdicts: { "app.log.1.gz": "foreign: emptied" },
  }],
  "left over": [{
    files: {
      "app.log": at("9", "d\n"),
      "app.log.1": "a\n",
      "app.log.2.gz": gzipSync("b\n"),
      "app.log.1.gz": gzipSync("c\n"),
    },
    knows: [done("a\n"), live("b\n")],
    verdicts: { "app.log.1": "known: in its row", "app.log.1.gz": NEW },
    then: ["app.log.1.gz"],
  }],
  "untouched": [{
    files: { "app.log": "head\n", "app.log.1": "head\nanother's\n" },
    knows: [live("head\n")],
    isUntouched: true,
    verdicts: { "app.log": "known: untouched" },
  }],
  "grows on its own": [{
    files: { "app.log": "a\n", "app-1.log": "x\ny\n", "app-2.log": "z\n" },
    knows: [old("x\n", { fileId: "2", name: "app-1.log" }), live("")],
    verdicts: { "app-2.log": "unexplained: the rest" },
    then: ["missing"],
    waits: true,
  }],
  "writer moved on": [{
    tree: true,
    files: { "day.log": "head\na\n", "day.log.1": at("2", "head\nb\n", { mtime: 2 }) },
    knows: [live("head\n")],
    verdicts: { "day.log": "known: goes on", "day.log.1": undefined },
    waits: true,
  }],
  "same file": [{
    // It could not be read at the start.
    files: { "app.log": "a\n", "app.log.1.gz": at("7", OLD_GZIP) },
    knows: [{ isOld: true, fileId: "7", mtime: 1, mark: `7-${OLD_GZIP.length}-1` }, live("a\n")],
    verdicts: { "app.log.1.gz": "known: same file" },
  }, {
    files: { "app.log": at("9", "head\n"), "app-x.log": at("1", "head\n") },
    knows: [live("head\n")],
    held: at("1", "head\n"),
    verdicts: { "app-x.log": "known: same file" },
  }],
  "backup": [{
    files: { "app.log": at("9", "h\n"), "app.log.1": "h\na\n", "app.log-20261201": "h\na\n" },
    knows: [done("h\na\n", { fileId: "2" }), live("h\n", { fileId: "9" })],
    verdicts: { "app.log": "known: goes on", "app.log-20261201": "second container: backup" },
  }, {
    files: { "app.log": at("9", ""), "app.log.1": at("1", "a\nbc\n"), "app.log-20261201": "a\nb" },
    knows: [live("a\n")],
    verdicts: { "app.log-20261201": "second container: backup" },
  }, {
    files: {
      "app.log": at("9", ""),
      "app.log.1": at("1", "a\nb\nc\n"),
      "app.log-20261201": "a\nb\n",
    },
    knows: [live("a\n")],
    verdicts: { "app.log-20261201": "second container: backup" },
    warnings: ["unexplained"],
  }, {
    files: {
      "app.log": at("9", ""),
      "app.log.1": at("1", "a\nb\n"),
      "2026-12-01/app.log.1": "a\nb\n",
    },
    knows: [live("a\n")],
    verdicts: { "2026-12-01/app.log.1": "second container: backup" },
  }, {
    files: {
      "app.log": at("9", ""),
      "app.log.2": at("1", "a\nb\n"),
      "app.log.1.gz": gzipSync("c\nd\n").subarray(0, 11),
      "app.log.old": at("7", "x\ny\n"),
    },
    knows: [done("x\ny\n", { fileId: "7" }), live("a\nb\n")],
    verdicts: { "app.log.1.gz": "unexplained: before a known one" },
    then: ["unreadable"],
    waits: true,
  }],
  "in its row": [{
    files: { "app.log": "", "app.log.1.gz": gzipSync(`${BANNER}b\n`, { level: 0 }) },
    knows: [done(`${BANNER}a\n`), live("")],
    verdicts: { "app.log.1.gz": NEW },
    then: ["missing", "app.log.1.gz"],
  }, {
    files: {
      "app.log": "h\nc\n",
      "app.log.1": "h\nb\n",
      "app.log.2": "h\na\n",
      "app.log.3": "h\n",
    },
    knows: [old("h\n"), live("h\n")],
    verdicts: { "app.log.3": "known: in its row", "app.log.2": "known: in its row" },
    then: ["app.log.1"],
  }],
  "copy in the making": [{
    files: { "app.log": "a\nb\n", "app.log.1": "a\n" },
    knows: [live("a\n")],
    verdicts: { "app.log": "known: goes on", "app.log.1": "second container: copy in the making" },
  }, {
    files: { "app.log": "h\nb\n", "app.log.1": "h\n", "app.log.2": "h\na\n" },
    knows: [live("h\na\n")],
    verdicts: { "app.log.1": NEW },
    then: ["app.log.1"],
    waits: true,
  }],
  "in a dated folder": [{
    files: { "app.log": at("9", "c\n") },
    far: {
      "2026/11/app.30.log": "old\n",
      "2026/12/app.01.log": { data: "a\n", mtime: 9 },
      "2026/12/app-err.01.log": { data: "another's\n", mtime: 9 },
    },
    knows: [live("", { mtime: 5 })],
    hasCopyFolders: true,
    verdicts: { "2026/11/app.30.log": "old: before a known one", "2026/12/app.01.log": NEW },
    then: ["2026/12/app.01.log"],
  }],
  "goes on": [{
    files: { "app.log": "a\nb\n" },
    knows: [live("a\n")],
    verdicts: { "app.log": "known: goes on" },
  }],
  "same inode": [{
    files: { "app.log": "", "app.log.1": "old\nlate\n" },
    knows: [old("old\n", { fileId: "2" }), live("")],
    verdicts: { "app.log.1": "known: same inode" },
    warnings: ["late-writer"],
  }],
  "out of order": [{
    files: { "app.log": "d\n", "app.log-20260101": "b\nb\nb\n", "app.log-20260102": "a\na\n" },
    knows: [live("a\na\n", { phase: "renamed" }), live("b\nb\n", { fileId: "8" })],
    verdicts: { "app.log-20260102": "known: out of order" },
  }],
  "related name": [{
    files: { "app.log": "c\n", "app-8.log": "a\n", "app-9.log": "b\n" },
    knows: [live("a\n")],
    verdicts: { "app-8.log": "known: related name" },
    then: ["app-9.log"],
  }],
  "among other logs": [{
    tree: true,
    files: { "app.log": "", "saved.log": "a\nb\n" },
    logs: { "app.log": { knows: [live("a\n")], isAlone: true }, "saved.log": { isAlone: true } },
    verdicts: { "saved.log": "known: among other logs" },
  }],
  "with others' files": [{
    tree: true,
    files: { "b.log": "", "b.log.1": at("7", "a\n"), "b.log.2": "b\n", "b.log.3": "c\n" },
    logs: { "b.log": {}, "a.log": { knows: [live("a\n", { fileId: "7" })], isAlone: true } },
    verdicts: { "b.log.1": "new: moved along" },
    then: ["b.log.1", "b.log.2", "b.log.3"],
  }],
  "copied at the start": [{
    files: { "app.log": "b\n", "app.log.1": "a\n" },
    knows: [old("a\n"), live("a\n")],
    verdicts: { "app.log.1": "known: copied at the start" },
  }],
  "short copy": [{
    files: { "app.log": "c\n", "app.log.1": "a\n" },
    knows: [live("a\nb\n")],
    verdicts: { "app.log.1": "known: short copy" },
  }, {
    files: { "app.log": "h\nc\n", "app.log.1": "h\nlong" },
    knows: [live("h\nlonger\n")],
    verdicts: { "app.log.1": "known: short copy" },
    losses: ["truncated"],
  }, {
    files: { "app.log": "h\nc\n", "app.log.1": "h\na\n" },
    knows: [live("h\nlonger\n")],
    verdicts: { "app.log.1": NEW },
    then: ["app.log.1"],
  }, {
    files: { "app.log": `${BANNER}c\n`, "app.log.1": `${BANNER}a\n` },
    knows: [live(`${BANNER}longer\n`, { offset: 0 })],
    verdicts: { "app.log.1": NEW },
    then: ["app.log.1"],
  }],
  "unreadable copy": [{
    files: { "app.log": at("9", "b\n"), "app.log.1.lz4": Uint8Array.of(4, 0x22, 0x4d, 0x18, 1) },
    knows: [live("a\n")],
    verdicts: { "app.log.1.lz4": "known: unreadable copy" },
    losses: ["unreadable"],
    waits: true,
  }],
  "another name": [{
    files: { current: at("9", "c\n") },
    far: { "@20260101.s": "old\n", "@20260102.s": "a\n", "@20260103.s": "b\n", "config": "n0\n" },
    knows: [live("a\n")],
    verdicts: { "@20260101.s": "old: before a known one", "@20260102.s": "known: another name" },
    then: ["@20260103.s"],
  }, {
    // Its inode has gone to a later copy, which has only the header.
    files: { "app.log": at("9", "") },
    far: { "old/app.log.1.gz": at("1", gzipSync("head\n")) },
    knows: [live("head\na\n", { offset: 5 })],
    verdicts: { "old/app.log.1.gz": "new: after our own" },
    then: ["old/app.log.1.gz"],
  }],
  "other copies": [{
    files: { "app.log": at("9", "d\n", { birthtime: 30 }), "app.log.1": at("1", "a\n") },
    far: {
      "old/app.log.2": at("5", "b\n", { mtime: 10, ctime: 30 }),
      "old/app.log.1": at("6", "c\n", { mtime: 20, ctime: 30 }),
    },
    knows: [live("a\n")],
    history: { shapes: [{ name: "app.log.#" }] },
    verdicts: { "old/app.log.2": NEW, "old/app.log.1": NEW },
    then: ["old/app.log.2", "old/app.log.1"],
    warnings: ["unexplained"],
  }, {
    // The usual row has gone on after it.
    files: {
      "app.log": at("9", "d\n", { birthtime: 30 }),
      "app.log.1": at("6", "c\n", { mtime: 20 }),
      "app.log.2": at("1", "a\n"),
    },
    far: { "old/app.log.20261220": at("5", "b\n", { mtime: 10 }) },
    knows: [live("a\n")],
    history: { shapes: [{ name: "app.log.#" }] },
    verdicts: { "app.log.1": NEW },
    then: ["app.log.1"],
    warnings: ["unexplained"],
  }, {
    // It is too late for a hook's, and the live file was not made when it got its name.
    files: { "app.log": at("9", "d\n", { birthtime: 900_000 }), "app.log.1": at("1", "a\n") },
    far: { "old/app.log.1": at("5", "b\n", { mtime: 100_000 }) },
    knows: [live("a\n")],
    history: { shapes: [{ name: "app.log.#" }] },
    verdicts: { "old/app.log.1": undefined },
    then: ["missing"],
  }],
  "header alone": [{
    tree: true,
    files: { "app.log": at("9", "head\n"), "app-1.log": at("1", "head\nb\n") },
    knows: [live("head\n")],
    verdicts: { "app-1.log": "known: header alone" },
  }, {
    tree: true,
    files: { "app.log": "head\n", "app-1.log": "head\nx\n" },
    knows: [live("head\n")],
    verdicts: { "app.log": "known: goes on", "app-1.log": undefined },
  }],
  "longer copy": [{
    files: { "app.log": at("9", "d\n"), "app.log.1": "a\nb\nc\n" },
    knows: [done("a\nb\n", { offset: 4 }), live("d\n", { fileId: "9", mtime: 1 })],
    verdicts: { "app.log.1": "known: longer copy" },
    warnings: ["half-synced"],
  }, {
    // A sync that keeps no times makes it newer than the live file.
    files: { "app.log": at("9", "d\ne\n"), "app.log.1": at("2", "a\nb\nc\n", { mtime: 5 }) },
    knows: [done("a\nb\n", { offset: 4 }), live("d\ne\n", { fileId: "9", mtime: 1 })],
    verdicts: { "app.log.1": "known: longer copy" },
    warnings: ["half-synced"],
  }, {
    files: { "app.log": "a\nb\n", "app-2026-12-20.log.gz": gzipSync("a\nb\nc\n") },
    knows: [live("a\nb\n")],
    isUntouched: true,
    verdicts: { "app-2026-12-20.log.gz": "second container: longer copy" },
  }],
  "took its place": [{
    files: { "app.log": at("9", "a\nb\n") },
    knows: [live("a\n")],
    verdicts: { "app.log": "known: took its place" },
  }],
  "came back": [{
    files: { "app.log": at("1", "a\nb\nc\n", { birthtime: 1 }) },
    knows: [done("a\nb\n", { fileId: "1", birthtime: 1 })],
    verdicts: { "app.log": undefined },
    inherits: true,
  }, {
    files: { "app.log": at("1", "a\nb\nc\n", { birthtime: 9 }) },
    knows: [done("a\nb\n", { fileId: "1", birthtime: 1 })],
    verdicts: { "app.log": undefined },
  }],
  "there at the start": [{
    files: { "app.log": "b\n", "app.log.1": at("2", "a\n", { mtime: 9 }) },
    history: { isUnseen: true },
    verdicts: { "app.log.1": "old: there at the start" },
  }],
  "where to start": [{
    files: { "app.log": "c\n", "app.log.1": "b\n", "app.log.2": "a\n" },
    history: { isSeeking: true },
    goal: { ...live("b\n"), previous: done("a\n"), older: 1 },
    then: ["app.log.1"],
    verdicts: { "app.log.2": "old: where to start", "app.log.1": "new: after our own" },
  }],
  "unpacked": [{
    files: { "app.log": "b\n", "app.log.1": "a\n" },
    knows: [old("", { mark: "22-1-1" }), live("b\n")],
    verdicts: { "app.log.1": "foreign: unpacked" },
  }],
  "spare copy": [{
    files: { "app.log": at("9", "c\n"), "app.log.1": "a\nb\n", "app.log.gz": gzipSync("a\n") },
    knows: [live("a\nb\n")],
    verdicts: { "app.log.gz": "foreign: spare copy" },
  }],
  "before a known one": [{
    files: {
      "app.log": at("9", "c\n"),
      "app.log-2026123102.gz": at("8", gzipSync("b\n")),
      "app.log-2026123103": at("1", "a\na\n"),
    },
    knows: [old("", { mark: "9-1-1", name: "app.log-2026123100.xz" }), live("a\na\n")],
    verdicts: { "app.log-2026123102.gz": "new: before a known one" },
    then: ["app.log-2026123102.gz"],
    warnings: ["unexplained"],
  }, {
    files: { "app.log": "b\n", "app.log-20260101": "unpacked\n", "app.log-20260102": "a\n" },
    knows: [old("", { mark: "of the compressed file", name: "app.log-20260101.gz" }), live("a\n")],
    verdicts: { "app.log-20260101": "old: before a known one" },
  }, {
    files: {
      "app.log": "b\n",
      "app.log-20260101": at("2", "written later\n", { mtime: 5000 }),
      "app.log-20260102": "a\n",
    },
    knows: [old("", { mark: "of the compressed file", name: "app.log-20260101.gz" }), live("a\n")],
    verdicts: { "app.log-20260101": "unexplained: before a known one" },
    then: ["missing"],
    waits: true,
  }, {
    files: { "app.log": "b\n", "app.log-20260101": "a late writer's\n", "app.log-20260102": "a\n" },
    knows: [old("", { fileId: "2", mayFill: true }), done("a\n"), live("b\n")],
    verdicts: { "app.log-20260101": "new: before a known one" },
    then: ["app.log-20260101"],
  }, {
    files: { "app.log": "b\n", "app.log-20260101": "what is this\n", "app.log-20260102": "a\n" },
    knows: [live("a\n")],
    verdicts: { "app.log-20260101": "unexplained: before a known one" },
    then: ["missing"],
    waits: true,
  }, {
    files: {
      "app.log": "h\nc\n",
      "app.log-20260101": "rest of a line\n",
      "app.log-20260102": "h\nb\n",
    },
    knows: [live("h\n")],
    verdicts: { "app.log-20260101": "new: before a known one" },
    then: ["app.log-20260101"],
  }, {
    files: { "app.log": "c\n", "app.log.2": "edited\n", "app.log.1": "b\n" },
    knows: [done("a\n"), live("b\n")],
    history: { shapes: [{ name: "app.log.#", counts: "down" }] },
    verdicts: { "app.log.2": "new: before a known one" },
    then: ["app.log.2"],
    warnings: ["unexplained"],
  }],
  "after our own": [{
    files: { "app.log": "", "app-2026-12-1.log": "a\n", "app-2026-12-4.log": "b\n" },
    knows: [live("a\n")],
    verdicts: {},
    then: ["app-2026-12-4.log"],
  }, {
    files: { "app.log": "", "app-2026-12-30.1.log": "a\n", "app-2026-12-30.3.log": "c\n" },
    knows: [live("a\n")],
    verdicts: {},
    then: ["missing", "app-2026-12-30.3.log"],
    waits: true,
  }, {
    files: { "app.log": "c\n", "app.log.1": NOISE },
    knows: [done("a\n", { fileId: "2" }), live("c\n")],
    history: { shapes: [{ name: "app.log.#" }] },
    verdicts: { "app.log.1": "unexplained: after our own" },
    warnings: ["unexplained"],
    waits: true,
  }, {
    // Nothing is missing of which the damaged file could be the remains.
    files: {
      "app.log": at("9", "c\n"),
      "app.log.2": at("1", "a\n"),
      "app.log.1.gz": gzipSync("b\n").subarray(0, -4),
    },
    knows: [live("a\n")],
    verdicts: { "app.log.1.gz": NEW },
    then: ["unreadable"],
    waits: true,
  }, {
    files: { "app.log": "d\n", "app.log.1": "c\n", "app.log.3": "a\n" },
    knows: [live("a\n")],
    verdicts: { "app.log.1": NEW },
    then: ["missing", "app.log.1"],
    waits: true,
  }],
  "moved along": [{
    tree: true,
    files: { "b.log": at("9", "c\n"), "b.log.1": at("1", "a\nb\n") },
    logs: { "b.log": {}, "a.log": { knows: [live("a\n")], isAlone: true } },
    verdicts: { "b.log.1": "new: moved along" },
    then: ["b.log.1"],
  }],
  "may repeat": [{
    files: { "app.log": "c\nd\ne\n", "app.log.1": at("7", "X\nb\n") },
    knows: [done("a\nb\n"), live("c\nd\n")],
    history: { shapes: [{ name: "app.log.#" }] },
    verdicts: {},
    then: ["app.log.1"],
    warnings: ["unexplained"],
  }, {
    files: { "app.log": "d\n", "app.log.20261229": "a\nb\n", "app.log.20261230": "a\nb\nc\n" },
    knows: [live("a\nb\n")],
    verdicts: {},
    then: ["app.log.20261230"],
    warnings: ["unexplained"],
  }, {
    files: {
      "app.log": "a\nb\nd\n",
      "app.log.20261229": "a\nb\n",
      "app.log.20261230": "a\nb\nc\n",
    },
    knows: [live("a\nb\n")],
    verdicts: {},
    then: ["app.log.20261230"],
  }],
  "written late": [{
    files: { "app.log": "c\n", "app.log.1": "a\nb\nlate\n" },
    knows: [done("a\nb\n", { fileId: "2" }), live("c\n")],
    verdicts: { "app.log.1": "known: same inode" },
    warnings: ["late-writer"],
  }],
  "new log": [{
    tree: true,
    files: { wtmp: NOISE },
    verdicts: { wtmp: "foreign: new log" },
    warnings: ["binary"],
  }],
  "first copy": [{
    files: { "app.log": "b\n", "app.old": "a\n" },
    knows: [live("")],
    verdicts: { "app.old": "unexplained: first copy" },
    then: ["missing"],
    waits: true,
  }, {
    files: { "app.log": "" },
    far: { "yesterday.txt": "a\n" },
    knows: [live("")],
    verdicts: {},
    warnings: ["unexplained"],
  }, {
    files: { "app.log": "h\nb\n", "app.old": "x\n" },
    knows: [live("h\n")],
    verdicts: { "app.old": "foreign: the rest" },
  }],
  "another log's": [{
    tree: true,
    files: { "b.log": at("7", "c\n"), "b.log.1": at("8", "a\na\n") },
    logs: {
      "b.log": { knows: [live("c\n", { fileId: "7" })] },
      "a.log": { knows: [done("a\na\n", { fileId: "8" })], isAlone: true },
    },
    verdicts: { "b.log.1": "known: same inode" },
    remembers: ["b.log.1"],
  }],
  "the rest": [{
    files: { "app.log": "#1\n#2\nb\n", "app.log.orig": "#1\n#2\na\n" },
    knows: [live("#1\n#2\n")],
    verdicts: { "app.log.orig": "unexplained: the rest" },
    then: ["missing"],
    waits: true,
  }, {
    files: {
      "app.log": "b\n",
      "app.log.1": "a\n",
      "app.log.4711": "x\n",
      "app-7.log": "y\n",
      "app.log.lock": "1\n",
    },
    knows: [live("a\n")],
    verdicts: {
      "app.log.4711": "foreign: the rest",
      "app.log.lock": "foreign: the rest",
      "app-7.log": "unexplained: the rest",
    },
    warnings: ["unexplained"],
    waits: true,
  }],
  "moved away": [{
    files: { "app.log": at("9", "b\n") },
    knows: [live("a\n")],
    held: at("1", "a\n", { links: 1 }),
    verdicts: {},
    warnings: ["moved-away"],
  }],
  "gone empty": [{
    files: { "app.log": at("9", "b\n") },
    knows: [live("", { birthtime: 1, isBirthSure: true })],
    verdicts: {},
    then: ["missing"],
  }, {
    files: { "app.log": at("9", "b\n"), "app.log.1.gz": gzipSync("") },
    knows: [live("", { birthtime: 1, isBirthSure: true })],
    verdicts: {},
    waits: true,
  }, {
    files: { "app.log": at("9", "b\n"), "app.log.1": "a\n" },
    knows: [done("a\n"), live("", { birthtime: 1, isBirthSure: true })],
    history: { isMirror: true },
    verdicts: {},
    waits: true,
  }],
  "half synced": [{
    files: { "app.log": at("9", "d\n"), "app.log.1": "b\nc\n", "app.log.2": "a\n" },
    knows: [done("a\n"), live("b\n")],
    history: { isMirror: true },
    verdicts: { "app.log.1": "known: in its row" },
    waits: true,
  }, {
    files: { "app.log": at("9", "d\n"), "app.log.1": "a\n" },
    knows: [done("a\n"), live("b\n")],
    history: { isMirror: true },
    verdicts: { "app.log.1": "known: in its row" },
    warnings: ["half-synced"],
    waits: true,
    waitsUntil: 10_000,
  }, {
    files: { "app.log": at("9", "d\n") },
    drafts: { ".app.log.1.Xa3k9Q": "b" },
    knows: [live("b\n")],
    verdicts: {},
    warnings: ["half-synced"],
    waits: true,
    waitsUntil: 10_000,
  }, {
    // The file that was waited with has been replaced, by the next sync.
    files: { "app.log": at("9", "e\n"), "app.log.1": "a\n" },
    knows: [done("a\n"), live("b\n")],
    history: { isMirror: true },
    unread: { info: { id: "8" }, print: done("d\n").print },
    verdicts: {},
    then: ["missing"],
    warnings: ["half-synced"],
  }, {
    // One update, as by `sed -i`, does not make a log wait.
    files: { "app.log": at("9", "d\n") },
    knows: [live("b\n")],
    history: { isMirror: true },
    verdicts: {},
  }, {
    // Nor does a file that is restored or published with its time.
    files: { "app.log": at("9", "d\n", { birthtime: 5, ctime: 5 }), "app.log.1": "a\n" },
    knows: [done("a\n"), live("b\n")],
    verdicts: { "app.log.1": "known: in its row" },
  }, {
    // Its own file has been renamed, so the log is written here.
    files: { "app.log": at("9", "d\n"), "app.log.1": at("1", "b\nc\n") },
    knows: [live("b\n")],
    history: { isMirror: true },
    verdicts: { "app.log.1": "known: in its row" },
  }],
};

const readThen = ({ arrivals }) =>
  arrivals.map(({ file, loss }) => loss?.reason ?? file.path.slice(1));

for (const [rule, cases] of Object.entries(CASES)) {
  Deno.test(`the rule "${rule}"`, () => {
    for (
      const { verdicts, then = [], losses = [], warnings = [], waits, inherits, ...facts } of cases
    ) {
      const { outcome, hasWaited, verdicts: all } = planFor(facts);
      assert.deepEqual({
        verdicts: Object.fromEntries(Object.keys(verdicts).map((name) => [name, all[name]])),
        then: readThen(outcome),
        losses: [...outcome.losses.values()].map(({ reason }) => reason),
        warnings: outcome.warnings.map(({ code }) => code),
        waits: hasWaited,
        inherits: outcome.inherited && true,
      }, { verdicts, then, losses, warnings, waits, inherits });
      const remembered = [...outcome.toRemember].map(({ path }) => path.slice(1));
      if (facts.remembers) assert.deepEqual(remembered, facts.remembers);
    }
  });
}

const MANUAL = fs.readFileSync(new URL("../../docs/rotation.md", import.meta.url), "utf8")
  .split("## The rules")[1].split("\n## ")[0];

Deno.test("the code, the manual and these tests have the same rules in the same order", () => {
  const documented = MANUAL.match(/(?<=^- \*\*).*?(?=\*\*)/gm);
  assert.deepEqual([documented, Object.keys(CASES)], [Object.keys(RULES), Object.keys(RULES)]);
});

Deno.test("each rule has a file of its name, and no other file is in their folders", () => {
  const files = fs.readdirSync(new URL("../../lib/identify/rules", import.meta.url), {
    recursive: true,
  })
    .flatMap((path) => /(?<=[\\/]).*(?=\.ts$)/.exec(path) ?? []);
  const names = Object.keys(RULES).map((rule) => rule.replace("'", "").replaceAll(" ", "_"));
  assert.deepEqual(files.sort(), names.sort());
});

Deno.test("the manual's example comes to the verdicts that it gives", () => {
  const { outcome, verdicts } = planFor({
    files: {
      "app.log": at("9", "d\n"),
      "app.log.1": at("8", "c\n"),
      "app.log.1.gz": at("7", gzipSync("c\n").subarray(0, 12)),
      "app.log.2.gz": at("6", gzipSync("a\nb\n")),
      "app.log.3.gz": at("5", gzipSync("old\n")),
      "app.log.lock": at("4", "4711\n"),
    },
    knows: [old("old\n", { fileId: "2", name: "app.log.1" }), live("a\n")],
  });
  const rows = MANUAL.match(/^\| `.*/gm).map((row) => row.replaceAll("`", "").split(/ *\| */));
  const documented = rows.map(([, name, , is, rule]) => [name, `${is}: ${rule}`]);
  assert.deepEqual(verdicts, Object.fromEntries(documented));
  assert.deepEqual(readThen(outcome), ["app.log.1"]);
});

/** Names in the order in which they were written. The second holds ours; the first is delivered. */
const ROWS = {
  "a counter that goes down": ["app.log.12", "app.log.11", "app.log.10", "app.log.9"],
  "a counter that goes up": ["app.log.8", "app.log.9", "app.log.10", "app.log.11"],
  "a ring": ["app.log.8", "app.log.9", "app.log.0", "app.log.1"],
  "hours past midnight": ["app.log.22", "app.log.23", "app.log.00", "app.log.01"],
  "dates": ["app-2026-12-30.log", "app-2026-12-31.log", "app-2027-01-01.log", "app-2027-01-02.log"],
  "dates with a counter or none": [
    "app.log.2026-12-30",
    "app.log.2026-12-31",
    "app.log.2026-12-31.1",
    "app.log.2027-01-01",
  ],
  "days first": ["app.log.02-12-2026", "app.log.31-12-2026", "app.log.01-01-2027"],
  "months first": ["app-11-30-2026-2.log", "app-12-01-2026-1.log", "app-01-01-2027-1.log"],
  "names of months": ["app.30-Nov-2026.log", "app.01-Dec-2026.log", "app.01-Jan-2027.log"],
  "dates and counters": [
    "app.2026-12-31.9.log",
    "app.2026-12-31.10.log",
    "app.2027-01-01.0.log",
    "app.2027-01-01.1.log",
  ],
};

for (const [what, names] of Object.entries(ROWS)) {
  Deno.test(`order: ${what}, whatever the mtimes say`, () => {
    const files = names.map((name, i) => [name, { data: `${i}\n`, mtime: 9 - i }]).sort();
    const knows = [done("0\n"), live("1\n")];
    const { outcome } = planFor({ files: { "app.log": "", ...Object.fromEntries(files) }, knows });
    assert.deepEqual(readThen(outcome), names.slice(2));
  });
}

for (
  const names of [
    ["03-01-2027", "02-02-2027", "01-03-2027"],
    ["01-03-2027", "02-02-2027", "03-01-2027"],
    ["02-11-26", "23-11-26", "07-12-26"],
    ["011126", "301126", "011226"],
    ["12-30-26", "12-31-26", "01-01-27"],
    ["Sat", "Sun", "Mon"],
    [
      "f00dfeed1",
      "c0ffee123",
      "0badcafe9",
    ],
  ]
) {
  Deno.test(`order: names like ${names[0]} leave it open, so mtimes decide`, () => {
    const files = names
      .map((name, i) => [`app.log.${name}`, { data: `${i}\n`, mtime: Date.UTC(2026, 11, i + 1) }])
      .sort();
    const { outcome } = planFor({
      files: { "app.log": "", ...Object.fromEntries(files) },
      knows: [live("0\n")],
    });
    assert.deepEqual(readThen(outcome), names.slice(1).map((name) => `app.log.${name}`));
  });
}

Deno.test("a log whose folder is gone has an heir only in a namesake with one of its files", () => {
  const heirsOf = (name, text, hasLostFolder = true) =>
    planFor({
      tree: true,
      files: { [name]: at("7", text) },
      logs: {
        [name]: {},
        "old/a.log": { knows: [live("a\nb\n", { fileId: "7" })], isAlone: true, hasLostFolder },
      },
    }).heirs;
  assert.deepEqual(heirsOf("new/a.log", "a\nb\nc\n"), [["old/a.log", "new/a.log"]]);
  assert.deepEqual(heirsOf("new/a.log", "its inode is used again\n"), []);
  assert.deepEqual(heirsOf("new/b.log", "a\nb\nc\n"), []);
  assert.deepEqual(heirsOf("new/a.log", "a\nb\nc\n", false), []);
});
