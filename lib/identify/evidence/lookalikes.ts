import { MultiMap } from "../../multi_map.ts";
import type { Account } from "../account.ts";
import type { Books } from "../books.ts";
import { LOOKALIKES, SEARCHED } from "../bounds.ts";
import { type Deciding, type File, openingOf } from "../facts.ts";
import type { Fingerprint } from "../fingerprint.ts";
import { isPackedName } from "../names/suffixes.ts";

/** Some files of the family with the same first line, second line or end, unknown ones first. */
export function* lookalikes(books: Books<Account>, print: Fingerprint): Deciding<File[]> {
  if (!books.byFirstLines) {
    const index = books.byFirstLines = new MultiMap<number, File>();
    const files = books.accounts.flatMap(({ log: { live, files } }) => [
      ...live ? [live] : [],
      ...files.slice(-SEARCHED),
    ]);
    const isKnown = (file: File) => Number(books.verdicts.has(file));
    for (const file of [...new Set(files)].sort((a, b) => isKnown(a) - isKnown(b))) {
      const { is, trace } = books.verdicts.get(file) ?? {};
      if (is === "second container" && isPackedName(file.path)) continue;
      for (const key of linesOf(yield* openingOf(file))) index.add(key, file);
      // After a long header, only its end tells what another log knows from the rest.
      if (trace?.print) index.add(trace.print.witness.hash, file);
    }
  }
  return [...linesOf(print), print.witness.hash].flatMap((key) =>
    books.byFirstLines!.get(key, 4 * LOOKALIKES)
  );
}

/** The second line finds a file among more with its header than are compared. */
function linesOf(print: Fingerprint | undefined): number[] {
  return [print?.firstLine, print?.secondLine].flatMap((line) => line?.hash ?? []);
}
