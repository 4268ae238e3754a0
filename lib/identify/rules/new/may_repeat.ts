// To read a file twice is better than to lose it, but the consumer is told.

import { baseName } from "../../../host/path.ts";
import type { Account } from "../../account.ts";
import type { Backups } from "../../backups/backups.ts";
import { changedBlanks } from "../../evidence/inode.ts";
import {
  beginsWith,
  type Deciding,
  type File,
  isPacked,
  mayBeLog,
  openingOf,
} from "../../facts.ts";
import { isLineless, mayBeHeader, mayShareStart } from "../../fingerprint.ts";
import {
  afterSnapshot,
  mayBeRepacked,
  mayBeRepeat,
  onlySnapshot,
  takenForBackup,
  underNewName,
  underTwoNames,
  withoutRotation,
} from "../../losses.ts";
import { isCalledAfter } from "../../names/owners.ts";
import { counterOf } from "../../rows/entry.ts";
import { filesIn, hasOldFalling } from "../../rows/row.ts";
import { hasTakenOver } from "../../rows/standing.ts";

/** A new generation may rather be a copy that was edited, or the rest of a snapshot. */
export function* mayRepeat(account: Account): Deciding {
  const { ours, places, arrivals, warnings } = account;
  const files = arrivals.flatMap(({ file, content, loss }) => content?.print && !loss ? file! : []);
  const home = ours && account.keeps(places.get(ours)!) ? places.get(ours) : undefined;
  const read = new Set(home ? [home, ...files] : files);
  if (account.backups) tellOfBackups(account, account.backups, read);
  else tellOfRivals(account, read);
  const renamed = account.copyRows.find((row) => hasTakenOver(account, row));
  const first = renamed && filesIn(renamed).find((file) => files.includes(file));
  if (first) warnings.push(underNewName(first.path));
  if (files.length === 0) return yield* noteBackup(account);
  if (cannotHaveRotated(account)) return void warnings.push(withoutRotation(files[0].path));
  if (mayAllBeOld(account, files[0])) {
    return void warnings.push(mayBeRepacked(files[0].path));
  }
  let before = home;
  for (const file of files) {
    if (before && (yield* isSnapshotOf(account, before, file))) {
      return void warnings.push(afterSnapshot(file.path, before.path));
    }
    before = file;
  }
}

/** Equal text in two rows may have been read twice, or once too seldom. */
function tellOfBackups(account: Account, backups: Backups, read: Set<File>): void {
  const { warnings } = account;
  const [repeat, original] =
    [...backups.lookalikes].find(([file]) =>
      read.has(file) || (mayBeLog(file) && account.isUndecided(file))
    ) ?? [];
  if (repeat) warnings.push(mayBeRepeat(repeat.path, original!.path));
  const snapshot = [...backups.rowsOfSnapshots].flatMap(filesIn).find((file) => read.has(file));
  if (snapshot) account.arrivals.push({ loss: onlySnapshot(snapshot.path) });
  for (const file of account.mayHaveRotated ? backups.doubts.values() : []) {
    const original = backups.originals.get(file)!;
    if (account.verdictOn(original)?.is !== "old") {
      warnings.push(takenForBackup(file.path, original.path));
    }
  }
}

/** With nothing but names to go by, a hook's filtered copies are as likely as the rotation's own. */
function tellOfRivals({ ours, log, copyRows, warnings }: Account, read: Set<File>): void {
  if (!ours || !isLineless(ours.print) || log.history.shapes.length > 0 || read.size < 2) return;
  const [one, ...others] = copyRows.flatMap((row) => {
    const file = filesIn(row).find((each) => read.has(each));
    return file ? { file, name: row.name } : [];
  });
  const other = others.find(({ name }) => name !== one.name);
  if (other) warnings.push(underTwoNames(other.file.path, one.file.path));
}

/** `rsync --backup` keeps the log as `app.log~`, and brings a longer one. */
function* noteBackup(account: Account): Deciding {
  const { ours, live, places, name, continuing } = account;
  const kept = ours?.print && live && !continuing ? places.get(ours) : undefined;
  if (!kept || mayBeHeader(ours!.print!)) return;
  const as = baseName(kept.path);
  const isBackup = as === name || as.endsWith("~") || isCalledAfter(name, as);
  if (isBackup && (yield* beginsWith(live, kept))) {
    account.warnings.push(afterSnapshot(live!.path, kept.path));
  }
}

/** Whether the log goes on with more than a header, and no empty copy can have been filled since. */
function cannotHaveRotated(account: Account): boolean {
  const { ours, continuing, leftEmpty } = account;
  const goesOn = ours?.print !== undefined && continuing === ours && !mayBeHeader(ours.print);
  return goesOn && leftEmpty.length + changedBlanks(account) === 0;
}

/** Old copies that are compressed anew, from `app.log.1.gz` on, look like a counter that goes up. */
function mayAllBeOld(account: Account, first: File): boolean {
  const row = account.rowOf(first);
  return row?.direction === "up" && isPacked(first) && hasOldFalling(account.log, row) &&
    row.entries.some((entry) => counterOf(entry)! <= 1) &&
    filesIn(row).some((file) => file !== first && (file.content ?? file.surface)?.print) &&
    !filesIn(row).some((file) => account.traceIn(file)?.isOld);
}

/** A header would begin the live file too, or while that is empty, an earlier generation. */
function* isSnapshotOf({ live, traces }: Account, snapshot: File, file: File): Deciding<boolean> {
  const print = yield* openingOf(snapshot);
  const other = live?.surface?.print ?? traces.slice(0, -1).findLast(({ print }) => print)?.print;
  if (!print || mayBeHeader(print) || mayShareStart(other, print)) return false;
  return yield* beginsWith(file, snapshot);
}
