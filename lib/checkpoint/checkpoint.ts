import type { Progress, SavedTree } from "../drive/feed.ts";
import type { FollowedFile, Step } from "../drive/followed_file.ts";
import type { Disk } from "../host/disk.ts";
import { codeOf, isMissing, messageOf } from "../host/errors.ts";
import { below } from "../host/path.ts";
import type { World } from "../host/world.ts";
import type { Old } from "../identify/facts.ts";
import { KEEP_GONE_MS, type Trace } from "../identify/history.ts";
import { partsOf } from "../plugins/join.ts";
import type { FollowRecord, Span } from "../records.ts";
import type { SavedDirectory, SavedFile } from "./entries.ts";
import { Ledger } from "./ledger.ts";
import { type Mark, restore, snapshot } from "./snapshot.ts";
import { Store } from "./store.ts";

const SAVE_EVERY_MS = 1000;

/** What was last put in the store for a file. */
interface Entry {
  key: string;
  json?: string;
  /** The ids of its generations, its past, and the revision of its log that had them. */
  ids: string[];
  past?: readonly Trace[];
  revision?: number;
}

/** One follower's part of a checkpoint. */
export class Checkpoint implements Progress {
  /** When the next save is due. */
  dueAt = Infinity;
  /** The warning for a failed save, until it has been taken. */
  warning?: string;
  #store?: Store;
  readonly #ledger = new Ledger<FollowedFile>();
  readonly #marks = new Map<string, Mark>();
  readonly #files = new Map<FollowedFile, Entry>();
  readonly #touched = new Set<FollowedFile>();
  readonly #directoryKeys: string[] = [];
  readonly #restingKeys = new Set<string>();
  #failingWith?: string;

  /** `absolute` names a followed path independently of the working directory. */
  constructor(
    readonly disk: Disk,
    readonly path: string,
    readonly world: World,
    readonly absolute: (path: string) => string,
  ) {
    this.#store = Store.open(disk, path);
  }

  readonly isNeeded = ({ id }: { id: string }): boolean => {
    const file = this.#marks.get(id)?.file;
    const isOurs = ({ generation }: Span) => generation === id;
    return (file?.pipeline?.held ?? []).flatMap(partsOf).some(isOurs) ||
      this.#ledger.items.some((item) =>
        item.spans.length > 0 ? item.spans.some(isOurs) : file && item.file === file
      );
  };

  restore(file: FollowedFile): boolean {
    const key = this.#keyOf(file.subject.path);
    if (!this.#restingKeys.delete(key)) this.#store!.claim(key);
    const json = this.#store!.get("files", key);
    const saved: SavedFile | undefined = json && JSON.parse(json);
    const generations = saved?.log?.generations ?? [];
    this.#files.set(file, { key, json, ids: generations.map(({ id }) => id) });
    const past = JSON.parse(this.#store!.get("copies", key) ?? "[]");
    const isKnown = saved !== undefined && restore(file, saved, past, this.#marks);
    if (!isKnown) this.touch(file);
    return isKnown;
  }

  restoreDirectory(path: string): SavedTree | undefined {
    const [store, key] = [this.#store!, this.#keyOf(path)];
    store.claim(key);
    this.#directoryKeys.push(key);
    const json = store.get("directories", key);
    if (!json) return;
    const files = store.unclaimed("files").flatMap((file) => {
      const [path, entry] = [below(key, file), store.get("files", file)!];
      const resting = entry.includes('"resting":') ? JSON.parse(entry).resting : undefined;
      return path ? { path, resting } : [];
    });
    const { since, marks }: SavedDirectory = JSON.parse(json);
    return { old: { since, marks: new Set(marks) }, files };
  }

  rest(path: string, resting: string | undefined): void {
    const [store, key] = [this.#store!, this.#keyOf(path)];
    if (resting && !this.#restingKeys.has(key)) store.claim(key), this.#restingKeys.add(key);
    if (!resting && this.#restingKeys.delete(key)) store.release(key);
    store.set("files", key, resting && JSON.stringify({ present: true, resting }));
    this.#saveSoon();
  }

  note(records: FollowRecord[]): void {
    for (const record of records) this.#ledger.items.push({ spans: [], record });
  }

  begin(old?: Old): void {
    const store = this.#store!;
    for (const key of this.#directoryKeys) {
      const marks = old!.marks.size > 0 ? [...old!.marks] : undefined;
      store.set("directories", key, JSON.stringify({ since: old!.since, marks }));
    }
    for (const key of store.unclaimed("files")) {
      if (this.#isLongGone(key, JSON.parse(store.get("files", key)!))) {
        this.#remove(key);
      }
    }
    this.#save();
  }

  step(file: FollowedFile): Step {
    // A generation's id must outlive a crash, so it is saved before any record carries it.
    const [entry, { log }] = [this.#files.get(file)!, file];
    if (log && log.revision !== entry.revision) {
      entry.revision = log.revision;
      const isUnsaved = log.snapshot.history.generations.some(({ id, print }) =>
        print && this.#marks.get(id)?.file !== file
      );
      if (isUnsaved) this.touch(file), this.saveOrWarn();
    }
    const step = file.step();
    if (file.pipeline) this.#ledger.add(file, step.records, file.pipeline.canHold);
    else this.#ledger.addUntouched(file, step.records);
    this.touch(file);
    return step;
  }

  handled(record?: FollowRecord): void {
    const items = this.#ledger.settle(record);
    for (const { file, spans } of items) {
      if (!file) continue;
      this.touch(file);
      // A generation may have moved on to another file of the tree.
      for (const { generation } of spans) this.touch(this.#marks.get(generation)?.file ?? file);
    }
    if (!this.#store && items.length > 0) this.#amend();
    else if (this.world.clock() >= this.dueAt) this.saveOrWarn();
  }

  forget(file: FollowedFile): boolean {
    if (this.#ledger.items.some((item) => item.file === file)) return false;
    const { key, ids } = this.#files.get(file)!;
    this.#dropMarks(file, ids);
    this.#remove(key);
    this.#store!.release(key);
    this.touch(file);
    this.#touched.delete(file);
    return this.#files.delete(file);
  }

  saveOrWarn(): void {
    if (!this.#store) return;
    try {
      this.#save();
      this.#failingWith = undefined;
    } catch (error) {
      this.dueAt = this.world.clock() + SAVE_EVERY_MS;
      if (this.#failingWith !== String(codeOf(error))) this.warning = messageOf(error);
      this.#failingWith = String(codeOf(error));
    }
  }

  close(save: boolean): void {
    const store = this.#store;
    if (!store) return;
    try {
      if (save) this.#save();
    } finally {
      this.#store = undefined;
      this.dueAt = Infinity;
      for (const { key } of this.#files.values()) store.release(key);
      for (const key of [...this.#directoryKeys, ...this.#restingKeys]) store.release(key);
      store.close();
    }
  }

  touch(file: FollowedFile): void {
    this.#touched.add(file);
    this.#saveSoon();
  }

  #keyOf(path: string): string {
    return this.#store!.spellings.of(this.absolute(path));
  }

  #saveSoon(): void {
    if (this.dueAt === Infinity) this.dueAt = this.world.clock() + SAVE_EVERY_MS;
  }

  #save(): void {
    const spans = new Map<string, Span[]>();
    const others = new Map<FollowedFile, FollowRecord[]>();
    for (const item of this.#ledger.items) {
      for (const span of item.spans) append(spans, span.generation, span);
      if (item.file && item.spans.length === 0) append(others, item.file, item.record!);
    }
    const spansOf = (id: string) => spans.get(id) ?? [];
    for (const file of this.#touched) {
      const entry = this.#files.get(file);
      // In a tree, a file that is not known is read from byte 0 anyway. It may be a mere copy.
      const isNothing = this.#directoryKeys.length > 0 && !entry?.json && file.log?.isNewcomer &&
        !file.log.snapshot.history.isSeeking &&
        file.log.snapshot.history.generations.length === 0;
      if (!entry || isNothing) continue;
      const saved = snapshot(file, { spansOf, others: others.get(file) ?? [] }, this.#marks);
      const ids = saved.log?.generations.map(({ id }) => id) ?? [];
      const kept = new Set(ids);
      this.#dropMarks(file, entry.ids.filter((id) => !kept.has(id)));
      const json = JSON.stringify(saved);
      if (isNews(json, entry.json)) Object.assign(entry, { json, ids });
      this.#store!.set("files", entry.key, entry.json);
      const past = file.log?.snapshot.history.past;
      if (past === entry.past) continue;
      this.#store!.set("copies", entry.key, past?.length ? JSON.stringify(past) : undefined);
      entry.past = past;
    }
    this.#touched.clear();
    this.dueAt = Infinity;
    this.#store!.save();
  }

  #remove(key: string): void {
    for (const table of ["files", "copies"] as const) this.#store!.set(table, key, undefined);
  }

  #dropMarks(file: FollowedFile, ids: string[]): void {
    for (const id of ids) if (this.#marks.get(id)?.file === file) this.#marks.delete(id);
  }

  /** Saves what was handled after the end, unless a successor has taken over meanwhile. */
  #amend(): void {
    let store;
    try {
      store = Store.open(this.disk, this.path);
    } catch (error) {
      if (codeOf(error) === "EBUSY") return;
      throw error;
    }
    try {
      const free = new Set(store.unclaimed("files"));
      for (const file of this.#touched) {
        const { key = "", json } = this.#files.get(file) ?? {};
        if (!free.has(key) || store.get("files", key) !== json) this.#touched.delete(file);
      }
      this.#store = store;
      this.#save();
    } finally {
      this.#store = undefined;
      store.close();
    }
  }

  #isLongGone(key: string, { log }: SavedFile): boolean {
    const activeAt = Math.max(0, ...log?.generations.map((each) => each.activeAt) ?? []);
    if (this.world.clock() - activeAt < KEEP_GONE_MS) return false;
    try {
      return !this.world.fs.lstat(key);
    } catch (error) {
      return isMissing(error);
    }
  }
}

/** That a birth time has become sure is saved with the next change, and is worth no write itself. */
function isNews(json: string, before: string | undefined): boolean {
  return json !== before && json.replaceAll('"isBirthSure":true,', "") !== before;
}

function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}
