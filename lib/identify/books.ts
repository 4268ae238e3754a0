import { MultiMap } from "../multi_map.ts";
import type { Family, File, LogFacts } from "./facts.ts";
import type { Trace } from "./history.ts";
import type { Row } from "./rows/row.ts";

/** What a file is, and by which rule. */
export interface Verdict<Account = unknown> {
  is: "known" | "old" | "new" | "second container" | "foreign" | "unexplained";
  rule: string;
  account: Account;
  /** For a known file: what it holds. */
  trace?: Trace;
}

/** What the books need of a log's account. */
interface Entrant {
  readonly log: LogFacts;
  readonly isNewcomer: boolean;
  readonly copyRows: Row[];
}

/** What the logs of a family share while the rules run. */
export class Books<Account extends Entrant> {
  readonly accounts: Account[];
  readonly verdicts = new Map<File, Verdict<Account>>();
  /** The log whose path names a file. */
  readonly tenants = new Map<File, Account>();
  /** The rule that is running. */
  rule = "";
  /** The files by each of their first two lines, and known ones by their end. Made when needed. */
  byFirstLines?: MultiMap<number, File>;
  #inRows?: Map<File, number>;
  readonly #byId = new MultiMap<string, File>();

  constructor(
    readonly family: Family,
    readonly now: number,
    open: (books: Books<Account>, log: LogFacts) => Account,
  ) {
    // A log comes before its copies, whose names are longer.
    this.accounts = family.logs.map((log) => open(this, log)).sort((a, b) =>
      Number(a.isNewcomer) - Number(b.isNewcomer) || a.log.path.length - b.log.path.length ||
      (a.log.path < b.log.path ? -1 : 1)
    );
    for (const account of this.accounts) {
      const { live, files } = account.log;
      if (live && !this.tenants.has(live)) this.tenants.set(live, account);
      this.enter(live ? [live, ...files] : files);
    }
  }

  /** Whether the logs were found in a directory, and not each named. */
  get isTree(): boolean {
    return this.family.old !== undefined;
  }

  enter(files: readonly File[]): void {
    for (const file of files) this.#byId.add(file.info.id, file);
  }

  /** For how many logs a file's name speaks of a rotated copy. */
  rowsWith(file: File): number {
    if (!this.#inRows) {
      this.#inRows = new Map();
      for (const { entries } of this.accounts.flatMap(({ copyRows }) => copyRows)) {
        for (const { file } of entries) this.#inRows.set(file, (this.#inRows.get(file) ?? 0) + 1);
      }
    }
    return this.#inRows.get(file) ?? 0;
  }

  withId(id: string): File[] {
    return this.#byId.get(id);
  }
}
