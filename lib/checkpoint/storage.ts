import type { Disk } from "../host/disk.ts";
import { isInUse } from "../host/errors.ts";
import { dirName } from "../host/path.ts";
import { type Entries, leastBytesOf, noEntries, parse, serialize } from "./format.ts";
import { after, type JournalEnd, lineFor, replay } from "./journal.ts";

/** A checkpoint of up to this many bytes is cheap to rewrite, so it stays one file. */
const SMALL = 16 * 1024;

/** A checkpoint's file and its journal. A crash at any point leaves the old state or the new. */
export class Storage {
  readonly #disk: Disk;
  readonly #path: string;
  readonly #journal: string;
  #fileSize = 0;
  /** Absent while there is no file that a journal could continue. */
  #end?: JournalEnd;
  /** Whether the journal is known to be on the disk, and to stop at `#end`. */
  #isSettled = false;

  constructor(disk: Disk, path: string) {
    this.#disk = disk;
    this.#path = path;
    this.#journal = `${path}.journal`;
  }

  load(): Entries {
    const bytes = this.#disk.read(this.#path);
    if (!bytes) return noEntries();
    const { id, entries } = parse(bytes);
    this.#fileSize = bytes.length;
    if (id) this.#end = replay(this.#disk.read(this.#journal), id, entries);
    return entries;
  }

  /** Makes what was loaded last, since a killed process may have left it unsynced. */
  secure(): void {
    if (this.#end?.bytes) this.#disk.append(this.#journal, "");
    this.#disk.syncDirectory(dirName(this.#path));
  }

  /** Adds `changes` to the journal. Returns false if `length` bytes should be written instead. */
  append(changes: Entries, length: number): boolean {
    const end = this.#end;
    if (!end || this.#fileSize <= SMALL || this.#wasDisturbed(end)) return false;
    // A line with most entries would take more memory than a rewrite.
    if (2 * leastBytesOf(changes) > length) return false;
    const line = lineFor(changes, end);
    // So a rewrite costs about as much as the appends before it, and no more.
    if (after(line, end).bytes > this.#fileSize || 4 * length < this.#fileSize) return false;
    this.#appendLine(line, end);
    return true;
  }

  /** If another program keeps the file from being replaced, `changes` go to the journal after all. */
  rewrite(entries: Entries, changes: Entries): void {
    const end = this.#end;
    const [disk, temporary] = [this.#disk, `${this.#path}.tmp`];
    const id = crypto.randomUUID();
    const bytes = serialize(id, entries);
    disk.remove(temporary);
    try {
      disk.create(temporary, bytes);
    } catch (error) {
      disk.remove(temporary);
      throw error;
    }
    // After a failure from here on, either file may be the one that lasts.
    this.#end = undefined;
    try {
      disk.rename(temporary, this.#path);
    } catch (error) {
      if (!end || !isInUse(error) || this.#wasDisturbed(end)) throw error;
      disk.remove(temporary);
      return this.#appendLine(lineFor(changes, end), this.#end = end);
    }
    disk.syncDirectory(dirName(this.#path));
    disk.remove(this.#journal);
    this.#fileSize = bytes.length;
    this.#end = { base: id, saves: 0, bytes: 0 };
    this.#isSettled = false;
  }

  #appendLine(line: Uint8Array, end: JournalEnd): void {
    if (!this.#isSettled) this.#settle(end);
    this.#isSettled = false;
    this.#disk.append(this.#journal, line);
    this.#isSettled = true;
    this.#end = after(line, end);
  }

  /** Whether someone, such as a cleaner of old files, has taken away what a new line builds on. */
  #wasDisturbed({ bytes }: JournalEnd): boolean {
    return this.#disk.size(this.#path) !== this.#fileSize || this.#disk.size(this.#journal) < bytes;
  }

  /** Clears away a stale journal or a torn line, and syncs what a killed process may have left. */
  #settle({ bytes }: JournalEnd): void {
    const [disk, directory] = [this.#disk, dirName(this.#path)];
    disk.syncDirectory(directory);
    if (bytes > 0) return disk.truncate(this.#journal, bytes);
    disk.remove(this.#journal);
    disk.create(this.#journal, "");
    disk.syncDirectory(directory);
  }
}
