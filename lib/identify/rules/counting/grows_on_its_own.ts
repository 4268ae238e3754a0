import { baseName } from "../../../host/path.ts";
import type { Account } from "../../account.ts";
import { type Deciding, type File, holds, isSameFile } from "../../facts.ts";
import { lengthOf } from "../../fingerprint.ts";
import { isPackedName, partsOf } from "../../names.ts";
import { isDotted, neighbourAt } from "../../neighbours.ts";

/** Files that grow on their own, or have copies of their own, are other programs' logs. */
export function* growsOnItsOwn(account: Account): Deciding {
  const old = new Map(account.log.history.past.map((trace) => [trace.fileId, trace]));
  for (const row of account.rows.filter(({ standing }) => standing === "plausible")) {
    for (const { file } of row.entries) {
      const trace = old.get(file.info.id);
      const hasGrown = trace?.name === baseName(file.path) && !trace.mark && !trace.mayFill &&
        file.info.size > lengthOf(trace.print) &&
        !isPackedName(file.path) && isSameFile(trace, file.info) && (yield* holds(file, trace));
      const isFilled = !isDotted(row.name) && account.keptItsFile &&
        neighbourAt(account.log.history, file)?.isEmpty && file.info.size > 0;
      const isLog = (hasGrown && !isRotated(account, file)) || isFilled || hasCopies(account, file);
      if (isLog) row.standing = "other";
    }
  }
}

function hasCopies({ books }: Account, file: File): boolean {
  const { name, leadingRows = [] } = books.tenants.get(file) ?? {};
  return leadingRows.some(({ entries }) =>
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
