import { baseName } from "../../host/path.ts";
import type { Account } from "../account.ts";
import type { File } from "../facts.ts";
import { isUnfinished, type Trace } from "../history.ts";
import { bare, isPackedName } from "../names/suffixes.ts";
import { type Row, shapeIn } from "../rows/row.ts";
import { changedBlanks, isAsLeft } from "./inode.ts";

/** What is known and has not been found. Each may have turned into one unknown file. */
export class Gone {
  /** A late writer may have filled these. */
  readonly empty: Trace[];
  readonly hasBlank: boolean;
  readonly hasPlain: boolean;
  readonly #neverUnpacked: Trace[];
  readonly #plain: Trace[];

  constructor(readonly account: Account) {
    // In a tree, another log may have a stronger claim to its file.
    const isThere = (trace: Trace) =>
      account.places.has(trace) ||
      account.books.withId(trace.fileId).some((file) =>
        account.verdictOn(file)?.trace && isAsLeft(trace, file)
      );
    const gone = account.traces.filter((each) => !isThere(each));
    this.empty = account.leftEmpty;
    this.hasBlank = changedBlanks(account) > 0;
    this.#neverUnpacked = gone.filter(({ mark, print }) => mark && !print);
    this.#plain = gone.filter((each) => !isUnfinished(each) && each.print && !each.mark);
    this.hasPlain = this.#plain.length > 0;
  }

  /** Whether a file may be one of them, unpacked or packed anew. */
  explains({ path, info }: File, { direction }: Row): boolean {
    const suffixOf = (name = "") => name.slice(bare(name).length);
    // Unpacking keeps the mtime, to the second. Packing anew keeps the name, unless that shifts.
    const mayBeIt = ({ name = "", mtime }: Trace) =>
      isPackedName(path)
        ? direction === "down" || bare(name) === bare(baseName(path))
        : Math.abs(mtime - info.mtime) < 1000;
    const at = this.#neverUnpacked.findLastIndex((each) =>
      suffixOf(each.name) !== suffixOf(path) && mayBeIt(each)
    );
    return takeOut(this.#neverUnpacked, at) !== undefined;
  }

  /** The plain file of which a damaged one may have been made. */
  originalOf({ path }: File): Trace | undefined {
    // A mere relative, such as another log, is not packed into this row.
    const { log } = this.account;
    const isOfItsRow = ({ name }: Trace) => !name || shapeIn(log, name) === shapeIn(log, path);
    return takeOut(this.#plain, this.#plain.findLastIndex(isOfItsRow));
  }
}

function takeOut(traces: Trace[], at: number): Trace | undefined {
  if (at >= 0) return traces.splice(at, 1)[0];
}
