// The files of a row may lie in several folders, as in `2026-11/app.log` and `2026-12/app.log`.

import { baseName, below, dirName } from "../../host/path.ts";
import type { File } from "../facts.ts";
import type { Place } from "../history.ts";
import { dateIn, isDatedBelow, isDatedFolder } from "../names/dates.ts";
import { blank } from "../names/numbers.ts";
import { isFolderOfCopies, partsOf } from "../names/owners.ts";
import { bare } from "../names/suffixes.ts";
import { type Entry, entryOf } from "./entry.ts";

/** What each file's path adds to the log's name. Folders count too where they differ. */
export function entriesOf(log: string, files: File[]): Entry[] {
  const root = files.map(({ path }) => dirName(path)).reduce(commonFolder);
  const names = files.map(({ path }) =>
    log ? partsOf(log, baseName(path))[1] : bare(baseName(path))
  );
  const folders = inOrderOfFiling(
    files,
    files.map(({ path }) => dirName(path).slice(root.length)),
    names,
  );
  return files.map((file, i) => {
    // A name may have the rest of its folder's date, or a date of its own.
    const isApart = folders[i] && (/^\d/.test(names[i]) || dateIn(names[i]));
    return entryOf(file, folders[i] + (isApart ? "/" : "") + names[i]);
  });
}

/** A cron job may file the older copies in dated folders, and leave the newest beside the log. */
function inOrderOfFiling(files: File[], folders: string[], names: string[]): string[] {
  const isFiled = folders.map((folder) => folder !== "" && isDatedFolder(folder));
  if (!isFiled.includes(true) || !isFiled.includes(false)) return folders;
  if (names.every((name) => /(\d\D?){6}/.test(dateIn(name) ?? ""))) return folders.map(() => "");
  const [filed, loose] = [true, false].map((which) => files.filter((_, i) => isFiled[i] === which));
  // Unless it is a change of the rotation's settings that has left them there.
  const newest = loose.reduce((most, { info }) => Math.max(most, info.mtime), -Infinity);
  const areNewer = filed.some(({ info }) => info.mtime < newest);
  const last = folders[isFiled.indexOf(true)].replace(/\d/g, "9");
  return folders.map((folder, i) => areNewer && !isFiled[i] ? last : folder);
}

function commonFolder(folder: string, other: string): string {
  while (folder !== dirName(folder) && below(folder, other) === undefined) {
    folder = dirName(folder);
  }
  return folder;
}

/** `folder` as a pattern, in which the numbers that it does not share with `home` may change. */
export function placeOf(folder: string, home: string): Place {
  const root = commonFolder(folder, home);
  const pattern = blank(folder.slice(root.length).replace(/^[\\/]/, ""));
  return pattern.includes("#") ? { root, pattern } : { root: folder, pattern: "" };
}

/** Whether a file's folder is dated, or is called like `old`. */
export function liesWithCopies(home: string, path: string): boolean {
  return isDatedBelow(home, dirName(path)) || isFolderOfCopies(baseName(dirName(path)));
}
