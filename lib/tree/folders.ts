import { Turns } from "../drive/turns.ts";
import { Watch } from "../drive/watch.ts";
import { codeOf, isMissing, lacksFlag, messageOf, unlessMissing } from "../host/errors.ts";
import type { FileInfo, FileKind } from "../host/file_system.ts";
import { baseName, below, dirName, joinWithSlash } from "../host/path.ts";
import { isSettled, NO_STAMP, type Stamp, stampOf, trustIn } from "../host/stamp.ts";
import type { World } from "../host/world.ts";
import { MultiMap } from "../multi_map.ts";
import { linkRefusal, refusal } from "../track/live_path.ts";
import { isRoot, parentOf, type Roots } from "./roots.ts";

/** A new directory's watcher starts late and announces nothing that came before. */
const SECOND_LOOK_MS = 50;
const RETRY_MS = 10;

/** Takes what is found. Paths are those of {@linkcode Roots}. */
export interface Finder {
  /** A regular file, or a link that leads to one or to nothing. It may be reported many times. */
  file(path: string, isLinked: boolean): void;
  /** A watcher says that `path` changed, or with `all`, any file in the folder `path`. */
  changed(path: string, all: boolean): void;
  /** A folder's names have changed, or it is gone. */
  stirred(path: string, isGone: boolean): void;
  warn(path: string, code: string, message: string): void;
}

interface Folder {
  /** The folder has not changed while this stays the same. */
  stamp: Stamp;
  id?: string;
  isLinked: boolean;
  watch: Watch;
  /** The entries that have been warned of, and of what. */
  warned?: Map<string, string>;
}

/** Finds the files of a tree, and watches its folders. */
export class Folders {
  /** The paths that are due a look. */
  readonly turns = new Turns<string>();
  readonly #folders = new Map<string, Folder>();
  readonly #byParent = new MultiMap<string, string>();
  #watching = false;

  constructor(readonly world: World, readonly roots: Roots, readonly finder: Finder) {
    for (const path of roots.paths) this.#enter(path, false);
  }

  get areAllWatched(): boolean {
    return [...this.#folders.values()].every(({ watch }) => watch.isActive);
  }

  has(folder: string): boolean {
    return this.#folders.has(folder);
  }

  /** The real path of a file, if its folder is still the one that was scanned. */
  resolve(path: string, info: FileInfo): string | undefined {
    const { fs } = this.world;
    const folder = this.#folders.get(parentOf(path));
    if (!folder || folder.isLinked) return;
    const real = this.roots.realPathOf(path);
    const isThere = unlessMissing(() =>
      fs.lstat(dirName(real)).id === folder.id &&
      (real === this.roots.full(path) || fs.lstat(real).id === info.id)
    );
    if (isThere) return real;
  }

  /** Queues the folders that have changed, and starts or mends their watchers. */
  poll(watching: boolean, afresh: boolean): void {
    const { fs } = this.world;
    this.#watching = watching;
    if (afresh) this.#folders.forEach(({ watch }) => watch.stop());
    for (const [path, folder] of this.#folders) {
      if (watching && !folder.watch.isActive) folder.watch.mend();
      try {
        if (stampOf(fs.stat(this.roots.full(path))) === folder.stamp) continue;
      } catch {
        // The look will report it.
      }
      this.turns.add(path);
    }
  }

  /** Looks at all paths that are due. Returns whether there were any. */
  scan(): boolean {
    const hasWork = this.turns.waiting > 0;
    for (let path; (path = this.turns.take(0)) !== undefined;) this.look(path);
    return hasWork;
  }

  /** Looks at one path: lists it if it is a known folder. */
  look(path: string): void {
    this.#guarded(path, () => {
      const folder = this.#folders.get(path);
      if (folder && this.#list(path, folder)) return;
      const info = !isRoot(path) && unlessMissing(() => this.world.fs.lstat(this.roots.full(path)));
      if (info) this.#consider(path, info.kind);
    });
  }

  close(): void {
    this.#folders.forEach(({ watch }) => watch.stop());
  }

  #enter(path: string, isLinked: boolean): void {
    const { world: { fs }, roots, finder } = this;
    const { path: root, rules } = roots.of(path);
    const changed = (name?: string) => {
      // Kubernetes updates mounted files by swapping the link `..data` beside them.
      const all = name === undefined || name.startsWith("..");
      const entry = all ? path : joinWithSlash(path, name);
      // Node reports a folder's own deletion as a change to an entry with the folder's name.
      if (name === baseName(watch.directory)) this.turns.add(path);
      if (all || this.#folders.has(entry)) this.turns.add(entry);
      finder.changed(entry, all);
    };
    const failed = (message: string) => finder.warn(path, "no-watch", message);
    const treeRoot = rules.recursive && !isLinked ? root : undefined;
    const watch = new Watch(fs, roots.full(path), changed, failed, treeRoot);
    this.#keep(path, { stamp: NO_STAMP, isLinked, watch });
    this.turns.add(path);
  }

  /** Returns false if the folder is one no more. */
  #list(path: string, folder: Folder): boolean {
    const { fs, clock, timeOfDay } = this.world;
    const full = this.roots.full(path);
    const now = timeOfDay();
    const info = unlessMissing(() =>
      isRoot(path) || folder.isLinked ? fs.stat(full) : fs.lstat(full)
    );
    const wasWatched = folder.watch.isActive;
    if (info?.id !== folder.id || info?.kind !== "directory") this.#leave(path, folder);
    // A poll may have watched a folder that could never be listed.
    if (info?.kind !== "directory") folder.watch.stop();
    if (isRoot(path) && info && info.kind !== "directory") {
      throw refusal("not-a-directory", "ENOTDIR", `${full} is not a directory`);
    }
    if (info?.kind !== "directory") return false;
    if (isRoot(path)) this.roots.realPathOf(path);
    if (folder.id && folder.id !== info.id && !isRoot(path)) return false;
    this.#keep(path, Object.assign(folder, { id: info.id }));
    if (this.#watching && !folder.watch.isActive) folder.watch.mend();
    if (!wasWatched && folder.watch.isActive) this.turns.addAt(path, clock() + SECOND_LOOK_MS);

    if (stampOf(info) === folder.stamp) return true;
    folder.stamp = NO_STAMP;
    // A log comes before its rotated copies, whose names are longer.
    const entries = fs.readDir(full).sort((a, b) =>
      a.name.length - b.name.length || (a.name < b.name ? -1 : 1)
    );
    const isSure = isSettled(info, now, timeOfDay()) && trustIn(info, now) === Infinity;
    folder.stamp = isSure ? stampOf(info) : NO_STAMP;
    this.#forgive(path);
    this.finder.stirred(path, false);
    for (const name of folder.warned?.keys() ?? []) {
      if (name !== "" && !entries.some((entry) => entry.name === name)) folder.warned!.delete(name);
    }
    for (const { name, kind } of entries) {
      const entry = joinWithSlash(path, name);
      if (!this.#folders.has(entry)) this.#guarded(entry, () => this.#consider(entry, kind));
    }
    return true;
  }

  /** Forgets a folder and all below it. Their files notice for themselves. */
  #leave(path: string, folder: Folder): void {
    const left = folder.id === undefined ? [] : [path];
    for (const each of left) {
      for (const inner of this.#byParent.get(each)) left.push(inner);
      this.#folders.get(each)?.watch.stop();
      if (!isRoot(each)) this.#forget(each);
      this.finder.changed(each, true);
      this.finder.stirred(each, true);
    }
    if (!isRoot(path)) return this.#forget(path);
    folder.id = undefined;
    this.roots.forget(path);
  }

  #keep(path: string, folder: Folder): void {
    this.#folders.set(path, folder);
    this.#byParent.add(parentOf(path), path);
  }

  #forget(path: string): void {
    this.#folders.delete(path);
    this.#byParent.delete(parentOf(path), path);
  }

  #consider(path: string, kind: FileKind): void {
    const { world: { fs }, roots } = this;
    const parent = this.#folders.get(parentOf(path));
    if (!parent || roots.excludes(path)) return;
    const full = this.roots.full(path);
    if (path.includes("\ufffd") && !unlessMissing(() => fs.lstat(full))) {
      throw refusal("bad-name", "EILSEQ", `${full} has a name that is not UTF-8`);
    }
    const isLinked = parent.isLinked || kind === "symlink";
    if (kind === "symlink") kind = unlessMissing(() => fs.stat(full))?.kind ?? "file";
    if (kind === "file") return this.finder.file(path, isLinked);
    if (kind === "other" && roots.settingsFor(path)) {
      throw refusal("not-a-file", "EINVAL", `${full} is not a regular file`);
    }
    if (kind === "directory" && roots.names(path) && !roots.enters(path)) {
      throw refusal("not-a-file", "EISDIR", `${full} is a directory; add /* for the files in it`);
    }
    if (kind !== "directory" || !roots.enters(path)) return;
    if (isLinked) this.#checkLinkedFolder(path);
    this.#enter(path, isLinked);
  }

  #checkLinkedFolder(path: string): void {
    const { fs } = this.world;
    const full = this.roots.full(path);
    const real = fs.realPath(full);
    for (let above = path; !isRoot(above);) {
      above = parentOf(above);
      if (below(real, fs.realPath(this.roots.full(above))) !== undefined) {
        throw refusal("symlink", "ELOOP", `${full} is a link loop`);
      }
    }
    const { symlinks } = this.roots.of(path).rules.settings;
    if (symlinks === "safe" && this.roots.relative(real) === undefined) {
      throw linkRefusal(full, "leads out of the watched directory");
    }
  }

  /** Trouble with one entry gives one warning, and the rest goes on. */
  #guarded(path: string, work: () => void): void {
    try {
      work();
    } catch (error) {
      const code = (error as { warning?: string }).warning;
      if (!code && isMissing(error)) return;
      if (lacksFlag(error) || !codeOf(error) || "isClash" in (error as object)) throw error;
      const [parent, name] = this.#entryOf(path);
      if (!code && parent) parent.stamp = NO_STAMP;
      if (!parent || parent.warned?.get(name) === codeOf(error)) return;
      (parent.warned ??= new Map()).set(name, codeOf(error));
      if (!code) this.turns.addAt(name ? parentOf(path) : path, this.world.clock() + RETRY_MS);
      this.finder.warn(
        path,
        code ?? (codeOf(error) === "ELOOP" ? "symlink" : "unreadable"),
        messageOf(error),
      );
    }
  }

  #forgive(path: string): void {
    const [parent, name] = this.#entryOf(path);
    parent?.warned?.delete(name);
  }

  /** A root keeps the account of its own warnings. */
  #entryOf(path: string): [Folder | undefined, string] {
    return isRoot(path)
      ? [this.#folders.get(path), ""]
      : [this.#folders.get(parentOf(path)), baseName(path)];
  }
}
