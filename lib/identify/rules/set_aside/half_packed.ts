import type { Account } from "../../account.ts";
import { isAsLeft } from "../../evidence/inode.ts";
import {
  beginsWith,
  contentOf,
  type Deciding,
  type File,
  hasAllOf,
  isCostly,
  leadOf,
  surfaceOf,
} from "../../facts.ts";
import { isLineless, lengthOf } from "../../fingerprint.ts";
import type { Trace } from "../../history.ts";
import { asIfClean, bare, isPackedName, isTemporary } from "../../names/suffixes.ts";
import type { Entry } from "../../rows/entry.ts";

/** While a file is being compressed, it has two forms. Only one of them counts. */
export function* halfPacked(account: Account, files = account.log.files): Deciding {
  const { live } = account.log;
  const isPlain = ({ path }: File) => !isPackedName(path);
  const plain = new Map(
    [...files, ...live ? [live] : []].filter(isPlain).map((file) => [bare(file.path), file]),
  );
  // A processor's result, `@….s`, is there for a moment beside its input, `@….u`.
  for (const { path } of files) {
    const processed = asIfClean(path) !== path && plain.get(asIfClean(path));
    if (processed && account.isUndecided(processed)) account.judge(processed, "second container");
  }
  const followed = new Set(account.log.followed);
  const packed = new Map<string, File>();
  for (const file of files.filter((each) => !isPlain(each) && account.isUndecided(each))) {
    const name = bare(file.path);
    if (plain.has(name) || !followed.has(name)) {
      const redundant = yield* redundantOf(account, file, plain.get(name), packed.get(name));
      if (redundant) account.judge(redundant, "second container");
    } else if (!account.books.accounts.some(({ log }) => log.live?.path === name)) {
      // Its original is followed as a log, which will account for it at a look of its own.
      account.judge(file, "second container");
    }
    packed.set(name, file);
  }
  if (!account.log.history.isUnseen) yield* awaitShiftOfBoth(account);
}

/** Where both forms are kept, a shift gives them different numbers for a moment. */
function* awaitShiftOfBoth(account: Account): Deciding {
  const placeOf = ({ numbers }: Entry, step = 0) =>
    [...numbers.slice(0, -1), Number(numbers.at(-1)) + step].join();
  for (const { entries } of account.copyRows) {
    const packed = entries.filter(({ file }) => isPackedName(file.path));
    if (packed.length === 0) continue;
    const plain = new Map(
      entries.filter(({ file }) => file.info.size > 0 && !isPackedName(file.path))
        .map((entry) => [placeOf(entry), entry.file]),
    );
    // If its number is there twice, the two are in different rows, where one will be a spare copy.
    for (const entry of packed.filter((each) => !plain.has(placeOf(each)))) {
      const { file } = entry;
      for (const original of [-1, 1].flatMap((step) => plain.get(placeOf(entry, step)) ?? [])) {
        const isNews = account.isUndecided(file) && !(yield* traceIn(account, file));
        if (isNews && (yield* hasItsText(original, file, true))) account.wait.for(file);
      }
    }
  }
}

/** Of a compressed file, its plain `original` and a compressed `twin`: the one that does not count. */
function* redundantOf(
  account: Account,
  file: File,
  original: File | undefined,
  twin: File | undefined,
): Deciding<File | undefined> {
  const { books, log: { live, history } } = account;
  if (original && history.isUnseen) {
    if (original === live) return books.rowsWith(live) === 0 ? file : undefined;
    // To wait for another format's library would fix other logs' start positions late.
    const isEqual = file.path.endsWith(".gz") && (yield* hasItsText(original, file, true));
    return isEqual ? file : undefined;
  }
  const known = original && (yield* traceIn(account, file));
  if (known) yield* settleKnown(account, original, file, known);
  else if (original && (yield* hasItsText(original, file, false))) return file;
  if (original && account.isUndecided(original)) {
    return (yield* isShredded(original, file)) ? original : undefined;
  }
  return twin && (yield* draftOf(twin, file));
}

/** Whether it has NULs or noise in place of its compressed text, up to the end of a disk block. */
function* isShredded(plain: File, packed: File): Deciding<boolean> {
  const [{ size }, { print, isBinary }] = [plain.info, yield* surfaceOf(plain)];
  if (size === 0 || (print && !isBinary)) return false;
  const content = yield* contentOf(packed);
  const surplus = size - lengthOf(content.print);
  const hasItsSize = surplus === 0 || (surplus > 0 && size % 512 === 0);
  return !content.damage && (!print || (hasItsSize && !content.isBinary));
}

/** Of two compressed files with one name but for a suffix, the one that is being made of the other. */
function* draftOf(a: File, b: File): Deciding<File | undefined> {
  const [older, newer] = [a, b].sort((a, b) => a.info.ctime - b.info.ctime);
  const draft = [older, newer].find(({ path }) => isTemporary(path)) ?? newer;
  if (yield* beginsWith(draft === older ? newer : older, draft)) return draft;
}

/** The first look may have taken both forms for old. The row needs only one. */
function* settleKnown(account: Account, plain: File, packed: File, trace: Trace): Deciding {
  if (!trace.isOld || !(yield* hasItsText(plain, packed, true))) return;
  account.place(trace, packed);
  for (const row of account.rows) row.entries = row.entries.filter(({ file }) => file !== packed);
}

function* traceIn({ traces }: Account, packed: File): Deciding<Trace | undefined> {
  const { mark } = yield* surfaceOf(packed);
  if (mark) return traces.find((each) => each.mark === mark && isAsLeft(each, packed));
}

/** One that has been left over is complete, and may have the same header. */
function* hasItsText(plain: File, packed: File, isComplete: boolean): Deciding<boolean> {
  if (yield* isCostly(packed)) {
    const print = yield* leadOf(packed);
    return !print || (yield* hasAllOf(plain, { print }));
  }
  if (!(yield* beginsWith(plain, packed))) return false;
  const { print, damage } = yield* contentOf(packed);
  const isWhole = isComplete || (!damage && isLineless(print));
  return !isWhole || lengthOf(print) === lengthOf((yield* surfaceOf(plain)).print);
}
