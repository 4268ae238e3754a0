import type { FollowedFile } from "../drive/followed_file.ts";
import { LogReader } from "../drive/log_reader.ts";
import { baseName, dirName, join } from "../host/path.ts";
import { type Generation, liveOf } from "../track/generation.ts";
import { splitGlob } from "../track/glob.ts";
import { isUnmistakable, mayFollowStem, schemeOf, stemOf } from "../track/names.ts";
import { MultiMap } from "./multi_map.ts";

/** A followed file that is read as a log. */
export type Log = FollowedFile & { reader: LogReader };

/** How many logs with the same first line are compared with a new file. */
const MOST_LOOKALIKES = 4;

/** Finds the logs of a tree that a file may have come from: by name, by inode and by content. */
export class Kinship {
  /** By path up to the stem, by file id, and by the hash of the first line. */
  readonly #byStem = new MultiMap<string, Log>();
  readonly #byFile = new MultiMap<string, Log>();
  readonly #byFirstLine = new MultiMap<number, Log>();
  /** The file id and first line of each generation, as they were entered. */
  readonly #entered = new Map<Log, { generations: Generation[]; keys: [string, number][] }>();

  /** Enters a file, or brings its entries up to date after a step. */
  update(file: FollowedFile): void {
    if (!isLog(file)) return;
    const { generations } = file.reader.history;
    const entered = this.#entered.get(file);
    if (entered?.generations === generations) return;
    if (entered) this.#removeKeys(file);
    else stemPathsOf(file).forEach((path) => this.#byStem.add(path, file));
    const keys = generations.filter(({ print }) => print)
      .map(({ fileId, print }): [string, number] => [fileId, print!.firstLine.hash]);
    this.#entered.set(file, { generations, keys });
    for (const [fileId, firstLine] of keys) {
      this.#byFile.add(fileId, file);
      this.#byFirstLine.add(firstLine, file);
    }
  }

  remove(file: FollowedFile): void {
    if (!isLog(file)) return;
    this.#removeKeys(file);
    stemPathsOf(file).forEach((path) => this.#byStem.delete(path, file));
    this.#entered.delete(file);
  }

  /** The logs whose rotated copy might be named `path`. */
  relativesOf(path: string): Log[] {
    const name = baseName(path);
    const relatives: Log[] = [];
    for (let end = 1; end < name.length; end++) {
      if (!mayFollowStem(name[end - 1], name[end])) continue;
      for (const log of this.#byStem.get(path.slice(0, path.length - name.length + end))) {
        if (log.subject.path !== path && log.subject.settings.rotated !== false) {
          relatives.push(log);
        }
      }
    }
    return relatives;
  }

  /** The log whose rotated copy `path` is by its name alone. */
  ownerOf(path: string): Log | undefined {
    const name = baseName(path);
    return this.relativesOf(path).find(({ subject, reader: { history: { scheme } } }) => {
      const log = baseName(subject.path);
      return isUnmistakable(log, name) || (scheme !== undefined && scheme === schemeOf(log, name));
    });
  }

  /** Whether a neighbour of `log` is another log, or another log's copy. */
  isTaken(log: Log, neighbour: string, fileId: string): boolean {
    const isLive = ({ reader }: Log) =>
      liveOf(reader.history)?.fileId === fileId && baseName(reader.home) === baseName(neighbour);
    if (this.withFile(fileId).some((other) => other !== log && isLive(other))) return true;
    const name = baseName(neighbour);
    if (isUnmistakable(baseName(log.reader.home), name)) return false;
    return (this.ownerOf(join(dirName(log.subject.path), name)) ?? log) !== log;
  }

  withFile(fileId: string): Log[] {
    return this.#byFile.get(fileId);
  }

  withFirstLine(hash: number): Log[] {
    return this.#byFirstLine.get(hash, MOST_LOOKALIKES);
  }

  #removeKeys(log: Log): void {
    for (const [fileId, firstLine] of this.#entered.get(log)?.keys ?? []) {
      this.#byFile.delete(fileId, log);
      this.#byFirstLine.delete(firstLine, log);
    }
  }
}

/** How the paths of a log's copies start: beside it, and where its `rotated` glob points. */
function stemPathsOf({ subject: { path, settings: { rotated } } }: Log): string[] {
  const name = baseName(path);
  const beside = path.slice(0, path.length - name.length) + stemOf(name);
  if (!rotated) return [beside];
  const elsewhere = join(splitGlob(dirName(path), rotated).root, stemOf(name));
  return [beside, elsewhere.replace(/[^/.][^/]*\/\.\.\//, "")];
}

export function isLog(file: FollowedFile): file is Log {
  return file.reader instanceof LogReader;
}
