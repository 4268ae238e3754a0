import type { FollowedFile } from "../drive/followed_file.ts";
import { LogReader } from "../drive/log_reader.ts";
import { baseName, dirName, join } from "../host/path.ts";
import { type Generation, liveOf } from "../track/generation.ts";
import { isRelated, isUnmistakable, schemeOf, stemOf } from "../track/names.ts";

/** A followed file that is read as a log. */
export type Log = FollowedFile & { reader: LogReader };

/** How many logs with the same first line are compared with a new file. */
const MOST_LOOKALIKES = 4;

/** Finds the logs of a tree that a file may have come from: by name, by inode and by content. */
export class Kinship {
  /** Keyed by path up to the stem, by file id, and by the hash of the first line. */
  readonly #index = new Map<string | number, Log | Set<Log>>();
  readonly #entered = new Map<Log, { generations: Generation[]; keys: (string | number)[] }>();

  /** Enters a file, or brings its entries up to date after a step. */
  update(file: FollowedFile): void {
    if (!isLog(file)) return;
    const { generations } = file.reader.history;
    if (this.#entered.get(file)?.generations === generations) return;
    this.remove(file);
    const { path } = file.subject;
    const keys = [
      path.slice(0, path.length - baseName(path).length) + stemOf(baseName(path)),
      ...generations.flatMap(({ fileId, print }) =>
        print ? [`\0${fileId}`, print.firstLine.hash] : []
      ),
    ];
    this.#entered.set(file, { generations, keys });
    for (const key of keys) {
      // Nearly every key has one log, and a set for each would double the memory of a large tree.
      const others = this.#index.get(key) ?? file;
      this.#index.set(
        key,
        others === file ? file : (others instanceof Set ? others : new Set([others])).add(file),
      );
    }
  }

  remove(file: FollowedFile): void {
    for (const key of this.#entered.get(file as Log)?.keys ?? []) {
      const logs = this.#index.get(key);
      if (logs instanceof Set) logs.delete(file as Log);
      if (logs instanceof Set ? logs.size === 0 : logs === file) this.#index.delete(key);
    }
    this.#entered.delete(file as Log);
  }

  /** The logs in the same folder whose rotated copy might be named `path`. */
  relativesOf(path: string): Log[] {
    const name = baseName(path);
    const folder = path.slice(0, path.length - name.length);
    const stems = Array.from(
      name.matchAll(/(?<=.)[._~-]|(?<=\D)\d/g),
      ({ index }) => name.slice(0, index),
    );
    return stems.flatMap((stem) => this.#get(folder + stem)).filter(({ subject }) =>
      subject.path !== path && subject.settings.rotated !== false &&
      isRelated(baseName(subject.path), name)
    );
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
    return this.#get(`\0${fileId}`);
  }

  withFirstLine(hash: number): Log[] {
    return this.#get(hash, MOST_LOOKALIKES);
  }

  #get(key: string | number, most = Infinity): Log[] {
    const logs = this.#index.get(key);
    if (!(logs instanceof Set)) return logs ? [logs] : [];
    const first: Log[] = [];
    for (const log of logs) if (first.push(log) === most) break;
    return first;
  }
}

export function isLog(file: FollowedFile): file is Log {
  return file.reader instanceof LogReader;
}
