import { baseName } from "../../../host/path.ts";
import type { Account } from "../../account.ts";
import { type Deciding, type File, hasAllOf, isSameFile } from "../../facts.ts";
import { lengthOf } from "../../fingerprint.ts";
import type { Trace } from "../../history.ts";
import { partsOf } from "../../names/owners.ts";
import { isPackedName } from "../../names/suffixes.ts";
import { isDotted, neighbourAt } from "../../neighbours.ts";
import { filesIn } from "../../rows/row.ts";

/** Files that grow on their own, or have copies of their own, are other programs' logs. */
export function* growsOnItsOwn(account: Account): Deciding {
  const old = new Map(account.log.history.past.map((trace) => [trace.fileId, trace]));
  for (const row of account.rows.filter(({ standing }) => standing === "plausible")) {
    for (const file of filesIn(row)) {
      if (file === account.live && cameAfterAll(file, filesIn(row))) continue;
      const isLog = ((yield* hasGrown(file, old.get(file.info.id))) && !isRotated(account, file)) ||
        (!isDotted(row.name) && isFilled(account, file)) || hasCopies(account, file);
      if (isLog) row.standing = "other";
    }
  }
}

/** `app.log.0` is made when `app.log.1` is finished, while `out.0` and `out.1` are written side by side. */
function cameAfterAll(live: File, files: File[]): boolean {
  const born = live.info.birthtime!;
  return files.every((file) =>
    file === live || (file.info.birthtime! < born && file.info.mtime <= born)
  );
}

/** Whether it is the plain file that was seen under this name, and has more than it had. */
function* hasGrown(file: File, seen: Trace | undefined): Deciding<boolean> {
  const { path, info } = file;
  if (seen?.name !== baseName(path) || seen.mark || seen.mayFill || isPackedName(path)) {
    return false;
  }
  return info.size > lengthOf(seen.print) && isSameFile(seen, info) &&
    (yield* hasAllOf(file, seen));
}

/** Whether it was empty and is so no more, though the log has not been renamed to it. */
function isFilled({ keptItsFile, log }: Account, file: File): boolean {
  return keptItsFile && file.info.size > 0 && neighbourAt(log.history, file)?.isEmpty === true;
}

function hasCopies({ books }: Account, file: File): boolean {
  const { name, copyRows = [] } = books.tenants.get(file) ?? {};
  return copyRows.some(({ entries }) =>
    entries.some(({ file: { path }, numbers }) =>
      numbers.length > 0 && partsOf(name!, baseName(path))[0] !== ""
    )
  );
}

/** Whether another log of the tree knows it for its own, so that it has a late writer. */
function isRotated({ books }: Account, { info }: File): boolean {
  return books.accounts.some(({ log }) =>
    log.history.generations.some((each) => each.phase === "renamed" && isSameFile(each, info))
  );
}
