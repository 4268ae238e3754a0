import type { File } from "../facts.ts";
import { filesIn, type Row } from "../rows/row.ts";

/** What a look has found of files that repeat those of another row. */
export class Backups {
  /** For each backup, the file that counts. */
  readonly originals = new Map<File, File>();
  /** For each row in which none is sure to be one, the first. */
  readonly doubts = new Map<Row, File>();
  /** The files that were not taken for one, and the file whose lines each has all the same. */
  readonly lookalikes = new Map<File, File>();
  /** The rows of backups that may as well be the rotation's own. */
  readonly rivals = new Set<Row>();
  /** Those in which a backup lacks the end of its original. */
  readonly rowsOfSnapshots = new Set<Row>();
  /** For each row of backups, that of its originals. */
  readonly #rows = new Map<Row, Row>();
  readonly #twins = new Map<File, File>();

  add(backup: File, row: Row, original: File, originalRow: Row): void {
    this.originals.set(backup, original);
    this.#twins.set(backup, original).set(original, backup);
    this.#rows.set(row, originalRow);
  }

  /** Its backup, or its original. */
  twinOf(file: File): File | undefined {
    return this.#twins.get(file);
  }

  /** If one of these holds the log's copies, so does `row`: it has their originals, or is a rival. */
  vouchersOf(row: Row): Row[] {
    return [...this.#rows].flatMap(([backups, originals]) => {
      if (originals === row) return backups;
      return backups === row && this.rivals.has(row) ? originals : [];
    });
  }

  #hasTwins({ entries }: Row): boolean {
    return entries.some(({ file }) => this.#twins.has(file));
  }

  /** Twins tie the orders of their rows together. A file comes before those with a higher number. */
  stagesIn(rows: Row[]): Map<File, number> {
    const stages = new Map<File, number>();
    for (const files of rows.filter((row) => this.#hasTwins(row)).map(filesIn)) {
      let passed = 0;
      for (const file of files) stages.set(file, this.#twins.has(file) ? passed++ + 0.5 : passed);
    }
    return stages;
  }
}
