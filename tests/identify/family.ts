// Sets up the facts for `decide` from strings, and answers what it asks for from them.

import { Buffer } from "node:buffer";
import { TextSeeker } from "../../lib/frame/seek.ts";
import { decide } from "../../lib/identify/decide.ts";
import { settle } from "../../lib/options.ts";
import { Examiner } from "../../lib/track/examiner.ts";
import { readSurface } from "../../lib/track/sample.ts";
import { runToEnd } from "../../lib/track/task.ts";

const reading = settle({});
const seeker = new TextSeeker(reading);
const opened = (data) => ({
  read: (buffer, position) =>
    Buffer.from(data).copy(buffer, 0, Math.min(position, Buffer.byteLength(data))),
  close() {},
});
const printOf = (text) =>
  runToEnd(readSurface(opened(text), Buffer.byteLength(text), { reading })).print;

/** What is remembered of the live generation, a delivered one, and an old file. */
export const live = (text, more) => ({
  ...done(text),
  id: "ours",
  phase: "live",
  offset: text.length,
  fileId: "1",
  ...more,
});
export const done = (text, more) => ({ print: printOf(text), fileId: "0", mtime: 0, ...more });
export const old = (text, more) => done(text, { isOld: true, ...more });

/**
 * `files` maps names to contents, or to `{ data, ...info }`. The first is the log, with inode 1 unless
 * it says otherwise. `logs` has what is known of each log, and `far` are files outside the family.
 */
export function decideFor(
  { files, far = {}, drafts = {}, tree, now = 0, knows = [], logs, ...facts },
) {
  const examiner = new Examiner();
  let inodes = 0;
  const make = ([name, given]) => {
    const { data, ...more } = given.data === undefined ? { data: given } : given;
    const info = {
      kind: "file",
      id: `${++inodes}`,
      size: Buffer.byteLength(data),
      mtime: 1,
      ctime: 1,
      ...more,
    };
    const file = examiner.file(`/${name}`, info, { reading, name, open: () => opened(data) });
    return Object.assign(file, { isSelected: tree });
  };
  const all = Object.entries(files).map(make);
  const farFiles = Object.entries(far).map(make);
  const isFiled = ({ path }) => path.lastIndexOf("/") > 0;
  const entries = Object.entries(logs ?? { [Object.keys(files)[0]]: { knows, ...facts } });
  const family = entries.map(([name, { knows = [], history, held, isAlone, ...more }]) => {
    const live = all.find(({ path }) => path === `/${name}`);
    if (live) runToEnd(examiner.answer({ fact: "surface", file: live }));
    const generations = knows.filter(({ phase }) => phase);
    const past = knows.filter(({ phase }) => !phase);
    return {
      ...{ path: `/${name}`, isText: true, live, followed: [], isUntouched: false },
      history: { home: `/${name}`, generations, past, shapes: [], places: [], ...history },
      files: isAlone ? [] : all.filter((file) => file !== live),
      held: new Map(held ? [[generations.at(-1), { file: make(["", held]), isProven: true }]] : []),
      ...more,
    };
  });
  const deciding = decide({ logs: family, old: tree && { marks: new Set(), since: 0 } }, now);
  for (;;) {
    const { done, value } = deciding.next();
    if (!done && value.fact === "elsewhere") value.log.elsewhere = farFiles;
    else if (!done && value.fact === "filed") value.log.filed = farFiles.filter(isFiled);
    else if (!done && value.fact === "drafts") value.log.drafts = Object.entries(drafts).map(make);
    else if (!done) runToEnd(examiner.answer(value, seeker));
    else {
      const verdicts = [...value.verdicts].map((
        [{ path }, { is, rule }],
      ) => [path.slice(1), `${is}: ${rule}`]);
      const heirs = [...value.heirs].map((pair) => pair.map(({ path }) => path.slice(1)));
      const outcome = value.outcomes.get(family[0]);
      return { verdicts: Object.fromEntries(verdicts), outcome, heirs };
    }
  }
}

/** The plan once any wait for a rotation in progress is over. */
export function planFor({ waitsUntil = 2000, ...facts }) {
  const first = decideFor(facts);
  const { doubt } = first.outcome;
  if (!doubt) return first;
  const logs = facts.logs &&
    Object.fromEntries(Object.entries(facts.logs).map(([name, log]) => [name, { ...log, doubt }]));
  return { ...decideFor({ ...facts, logs, doubt, now: waitsUntil }), hasWaited: true };
}
