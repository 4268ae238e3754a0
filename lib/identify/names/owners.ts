// What a file's name says of its relation to the log `app.log`, whose stem is `app`.

import { DATE, dateIn, inDigits, MONTH, startsWithDate, WEEKDAY } from "./dates.ts";
import {
  bare,
  EXTENSION,
  isChecksum,
  isPackedName,
  isSideFile,
  SET_ASIDE,
  stemOf,
} from "./suffixes.ts";

/** As `cp --backup=numbered` makes it. */
const NUMBERED_BACKUP = /^\.~\d+~$/;
const COUNTER_OR_DATE = /^([._-]+| (?=\d{4}))\d+(Z?[._:T +-]W?\d+)*Z?$/;
/** As `date +%a` or `+%b` gives it. Such names come round, and are overwritten. */
const DAY_OR_MONTH = new RegExp(`^[._-](${WEEKDAY.source}|${MONTH.source})$`);
const ONE_COPY = /^(\.(old|bak|prev|previous|yesterday))?$/;
/** What people call a copy, or a folder of copies. */
const COPY_WORD =
  /(?:old|bak|backups?|prev|previous|yesterday|last|orig|saved?|copy|archived?|rotated)/.source;
const CALLED_COPY = new RegExp(`^(~|[._-]?${COPY_WORD}[._-]?)$`, "i");
/** As in `LOG.old.1797724800` and `app.log.backup-20261220`. */
const BEFORE_NUMBER = new RegExp(`^[._-]${COPY_WORD}(?=[._-]\\d)`);
const PREFIX = new RegExp(`^(?:\\d(?:[\\d._:TZ +-]|${MONTH.source})*|${COPY_WORD})[._-](?=.)`);

/**
 * The logs of which this might be a copy, whatever else it may be: for `app-2.log.1.gz` they include
 * `app-2.log`, and for `20261220-app.log` and `app-old.log` they include `app.log`.
 */
export function ownersOf(name: string): string[] {
  const plain = bare(name);
  const owners = new Set([plain]);
  // The log's own name may begin with numbers too.
  for (const { index } of PREFIX.exec(plain)?.[0].matchAll(/[._-]/g) ?? []) {
    owners.add(plain.slice(index + 1));
  }
  // A log that counts from 0, as `app.log.0` does, has the numbers after it for its copies.
  owners.add(plain.replace(/(?<=.[._-])[1-9]\d?(?=\D*$)/, "0"));
  const dot = plain.search(EXTENSION);
  // An unknown program may have added a suffix, as in `app-2026-12-20.log.gpg`.
  const inner = dot < 0 || isSideFile(plain) ? -1 : plain.slice(0, dot).search(EXTENSION);
  for (let end = 1; end < plain.length; end++) {
    if (!isBoundary(plain, end)) continue;
    owners.add(plain.slice(0, end));
    if (end < dot) owners.add(plain.slice(0, end) + plain.slice(dot));
    if (end < inner) owners.add(plain.slice(0, end) + plain.slice(inner, dot));
  }
  owners.delete(name);
  return [...owners];
}

export function isRelated(log: string, name: string): boolean {
  return ownersOf(name).includes(log);
}

function isBoundary(name: string, at: number): boolean {
  const isDigit = (index: number) => name[index] >= "0" && name[index] <= "9";
  return ".-_~ (".includes(name[at]) || (isDigit(at) && !isDigit(at - 1));
}

/** Cuts a name into what it has of the log's at its start, what it adds, and what it has at its end. */
export function partsOf(log: string, name: string): [string, string, string] {
  const plain = bare(name);
  if (plain === log) return [log, "", ""];
  if (plain.startsWith(log) && isBoundary(plain, log.length)) {
    return [log, plain.slice(log.length), ""];
  }
  const dot = Math.max(0, log.search(EXTENSION));
  const [stem, extension] = [log.slice(0, dot), log.slice(dot)];
  if (stem && plain.startsWith(stem) && plain.endsWith(extension)) {
    const added = plain.slice(stem.length, -extension.length);
    if (added && isBoundary(plain, stem.length)) return [stem, added, extension];
  }
  const before = plain.slice(0, -log.length);
  return plain.endsWith(log) && /[._-]$/.test(before) ? ["", before, log] : ["", plain, ""];
}

/** Whether only a copy would have it: `app.log.1.gz`, `app.old.log`, `app-2026-12-20.log`. */
export function isConventional(log: string, name: string): boolean {
  const [start, written, end] = partsOf(log, name);
  const added = inDigits(written);
  if (start && DAY_OR_MONTH.test(added)) return true;
  if (start === log) {
    // Whatever else it has, such as the name of a host.
    if (EXTENSION.test(log) && /^[_-].*\.(old|bak)$/.test(added) && DATE.test(added)) return true;
    return ONE_COPY.test(added) || COUNTER_OR_DATE.test(withoutEnding(log, added)) ||
      COUNTER_OR_DATE.test(added.replace(BEFORE_NUMBER, "")) || NUMBERED_BACKUP.test(added) ||
      added.replace(/^\.\d+/, "").search(SET_ASIDE) === 0;
  }
  if (start && end && ONE_COPY.test(added)) return true;
  const infix = start ? added : `-${added.slice(0, -1)}`;
  return end !== "" && COUNTER_OR_DATE.test(infix) && startsWithDate(infix);
}

/** Takes the end from `app.log.1.log` and `app.log.1.bak`. */
function withoutEnding(log: string, added: string): string {
  const extension = EXTENSION.exec(log)?.[0];
  const ending = [extension, ".bak", ".old"].find((each) => each && added.endsWith(each));
  const rest = ending ? added.slice(0, -ending.length) : added;
  // `app.log.8080.log` is named after a port or a process.
  return /^\D\d{4,5}$/.test(rest) ? added : rest;
}

/** Whether a first rotation might have made it, as `app.1.log`, though another program might too. */
export function isPlausible(log: string, name: string): boolean {
  const [start, added] = partsOf(log, name);
  if (start) return /^(\.\d{1,3}|[_-]?0*[01]| ?\([01]\))$/.test(added);
  return log.endsWith(".0") && added === `${log.slice(0, -1)}1`;
}

/** Whether it adds only a word such as `old`, as `app-old.log` and `app.log.orig` do. */
export function isCalledCopy(log: string, name: string): boolean {
  return CALLED_COPY.test(partsOf(log, name)[1]);
}

export function isFolderOfCopies(name: string): boolean {
  return CALLED_COPY.test(name);
}

/** Whether it has what a copy adds in place of the log's extension, as `app.old` and `app.1` do. */
export function replacesExtension(log: string, name: string): boolean {
  const stem = stemOf(log);
  return stem !== log && bare(name) !== stem &&
    (isConventional(stem, name) || isCalledCopy(stem, name));
}

/** Whether its name points to the log, though it is none that a rotation is known for. */
export function isCalledAfter(log: string, name: string): boolean {
  return isCalledCopy(log, name) || replacesExtension(log, name);
}

/** The logs of which it is likely to be a copy, if there are such. */
export function likelyOwnersOf(name: string): string[] {
  return ownersOf(name).filter((owner) => isConventional(owner, name) || isPlausible(owner, name));
}

/** Whether it adds nothing but numbers, which in a dated folder may be the rest of the date. */
export function isNumbered(log: string, name: string): boolean {
  const [start, added] = partsOf(log, name);
  return start !== "" && (added === "" || COUNTER_OR_DATE.test(inDigits(added)));
}

/** Whether it adds a date or a counter and more, as `app.log.web1.20261220` and `app.log.1.txt` do. */
export function isStamped(log: string, name: string): boolean {
  const [start, added, end] = partsOf(log, name);
  if (isSideFile(name) || isChecksum(name)) return false;
  if (start === log && /^\.\d{1,3}\.txt$/.test(added)) return true;
  return (start === log || end === log) && dateIn(added) !== undefined;
}

/** Whether it is a copy's name but for a prefix or an extension: `web1-app.log.1`, `app-20261220.txt`. */
export function mentions(log: string, name: string): boolean {
  const [stem, extension = ""] = [stemOf(log), EXTENSION.exec(log)?.[0]];
  const at = name.indexOf(stem);
  const rest = name.slice(at + stem.length);
  const hasPrefix = /[._-]/.test(name[at - 1] ?? "") && rest.includes(extension);
  return (at === 0 || hasPrefix) && /^[._-]\d/.test(rest.replace(extension, "")) &&
    !isSideFile(name) && !isChecksum(name);
}

/** No other program writes its log compressed. */
export function isPackedCopy(log: string, name: string): boolean {
  const [start, added] = partsOf(log, name);
  return isPackedName(name) && start !== "" &&
    (/^\d+$/.test(added) || COUNTER_OR_DATE.test(added) || startsWithDate(added));
}
