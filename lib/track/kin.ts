// Which logs of a tree must be decided together.

import { lengthOf } from "../identify/fingerprint.ts";
import { firstLinesOf, isNewcomer, isRotating, isUnfinished } from "../identify/history.ts";
import { bare, isPackedName } from "../identify/names/suffixes.ts";
import { MultiMap } from "../multi_map.ts";
import { companyOf } from "./company.ts";
import type { Examiner } from "./examiner.ts";
import type { Names } from "./family.ts";
import type { Listings } from "./listings.ts";
import type { Lookout } from "./lookout.ts";
import { describe } from "./open.ts";
import type { Sight } from "./sight.ts";
import type { Task } from "./task.ts";
import type { Clue, Tree } from "./tree.ts";

/** How many logs of one look are taken into a family for having the same first line. */
const MOST_ALIKE = 4;
/** How many of a log's unknown files are opened for a clue. */
const MOST_OPENED = 16;
/** Stand in for a clue between a log that is gone and a new one that has copies. */
const GONE = "gone";
/** Those with no file are often mere names, and so many that they would crowd out the others. */
const [HEIR, HEIR_WITHOUT_FILE] = ["heir", "heir without file"];

/** Finds the kin of each log that is looked at, among the tree's logs and among each other. */
export class Kin {
  readonly #seen = new MultiMap<Clue, Lookout>();

  constructor(
    readonly tree: Tree<Lookout>,
    readonly listings: Listings,
    readonly examiner: Examiner,
  ) {}

  /** The logs that may have had a file of this one, or may have one now. */
  *of(log: Lookout, { live, isSteady }: Sight, names: Names): Task<Lookout[]> {
    const { history } = log;
    // To take all related logs that are due a look at once lists the family once.
    // One that had no file has been given one, which may be a copy of this log.
    const due = this.tree.logsAt([...companyOf(log, names).keys()])
      .filter(({ state, info }) => state === "due" || (state === "current" && !info))
      .concat(log.waitsWith ?? []);
    if (isSteady && !isRotating(history)) {
      // A copy that is followed as a log may have been compressed, and that not be noticed yet.
      const originals = [...names.paths.keys()].filter(isPackedName).map(bare);
      return due.concat(this.tree.logsAt(originals).filter(({ info }) => info));
    }
    const open = history.generations.filter(isUnfinished).map(({ fileId }) => fileId);
    const ids = live ? [live.info.id, ...open] : open;
    const [clues, paths]: [Clue[], string[]] = [[...ids], []];
    if (!history.isUnseen) {
      const print = isNewcomer(history) ? live?.surface?.print : undefined;
      if (print) clues.push(print.firstLine.hash);
      if (print?.secondLine) clues.push(print.secondLine.hash);
      if (!live && open.length > 0) clues.push(...firstLinesOf(history));
      yield* this.#addNeighbours(log, names, clues, paths);
    }
    const kin = clues.flatMap((clue) => this.#seen.get(clue, MOST_ALIKE));
    for (const clue of [...clues, ...firstLinesOf(history)]) this.#seen.add(clue, log);
    // Half a line gives no clue, so any log that is gone may be any new one that has copies.
    const isGone = !live && open.length > 0;
    const isHeir = isNewcomer(history) && !history.isUnseen && names.paths.size > 0;
    if (isGone || isHeir) {
      const wanted = isGone ? [HEIR, HEIR_WITHOUT_FILE] : [GONE];
      kin.push(...wanted.flatMap((clue) => this.#seen.get(clue, MOST_ALIKE)));
      this.#seen.add(isGone ? GONE : live ? HEIR : HEIR_WITHOUT_FILE, log);
    }
    return [...due, ...kin, ...this.tree.logsAt(paths), ...this.tree.kinOf(log, clues)];
  }

  /** The unknown files beside a log may be another's, which has moved, or been copied or compressed. */
  *#addNeighbours(log: Lookout, names: Names, clues: Clue[], paths: string[]): Task {
    const { examiner, listings } = this;
    const { past, generations } = log.history;
    const known = new Map([...past, ...generations].map((trace) => [trace.fileId, trace]));
    // A copy that came empty may be another log's, whose writer has filled it since.
    for (const { mayFill, fileId } of past) if (mayFill) clues.push(fileId);
    for (const path of names.paths.keys()) {
      if (this.tree.isFollowed(path)) {
        if (paths.length < MOST_OPENED) paths.push(path);
        continue;
      }
      const info = describe(listings.world.fs, path);
      const trace = info && known.get(info.id);
      if (!info || trace?.mark) continue;
      if (trace && !isPackedName(path) && (!trace.isOld || info.size === lengthOf(trace.print))) {
        continue;
      }
      clues.push(info.id);
      const mayBeCopy = isPackedName(path) || isNewcomer(log.history);
      if (!mayBeCopy || paths.push(bare(path)) > 2 * MOST_OPENED) continue;
      clues.push(bare(path));
      const file = examiner.file(path, info, {
        reading: log.path.settings,
        name: path,
        isStranger: true,
      });
      yield* examiner.answer({ fact: "surface", file });
      if (file.surface!.mark) yield* examiner.answer({ fact: "opening", file });
      const { print } = file.opening ?? file.surface!;
      if (print) clues.push(print.firstLine.hash);
    }
  }
}
