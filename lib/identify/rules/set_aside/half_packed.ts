import type { Account } from "../../account.ts";
import { Forms, isBeingPacked, isPackedWhole } from "../../evidence/forms.ts";
import { beginsWith, contentOf, type Deciding, type File, surfaceOf } from "../../facts.ts";
import { lengthOf } from "../../fingerprint.ts";
import { asIfClean, bare, isPackedName, isTemporary } from "../../names/suffixes.ts";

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
  const forms = new Forms(account);
  const followed = new Set(account.log.followed);
  const packed = new Map<string, File>();
  for (const file of files.filter((each) => !isPlain(each) && account.isUndecided(each))) {
    const name = bare(file.path);
    if (plain.has(name) || !followed.has(name)) {
      const redundant = yield* redundantOf(forms, file, plain.get(name), packed.get(name));
      if (redundant) account.judge(redundant, "second container");
    } else if (!account.books.accounts.some(({ log }) => log.live?.path === name)) {
      // Its original is followed as a log, which will account for it at a look of its own.
      account.judge(file, "second container");
    }
    packed.set(name, file);
  }
  yield* forms.finish();
}

/** Of a compressed file, its plain `original` and a compressed `twin`: the one that does not count. */
function* redundantOf(
  forms: Forms,
  file: File,
  original: File | undefined,
  twin: File | undefined,
): Deciding<File | undefined> {
  const { account, account: { books, log: { live, history } } } = forms;
  if (original && history.isUnseen) {
    if (original === live) return books.rowsWith(live) === 0 ? file : undefined;
    // To wait for another format's library would fix other logs' start positions late.
    const isEqual = file.path.endsWith(".gz") && (yield* isPackedWhole(original, file));
    return isEqual ? file : undefined;
  }
  const known = original && (yield* forms.traceByMark(file));
  if (known) yield* forms.settle(original, file, known);
  else if (original && (yield* isBeingPacked(original, file))) return file;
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
