import { fileError } from "../host/errors.ts";
import type { DirectoryEntry } from "../host/file_system.ts";
import { readLink, refuseEncrypted } from "./content.ts";
import { entriesOf, type Entry, list } from "./directory.ts";
import { Inode } from "./inode.ts";
import type { Volume } from "./volume.ts";

const ROOT = 2;
const MAX_LINKS = 40;
const MAX_HINTS = 100_000;

/** A file, and the way to it from the root without links. */
export interface Place {
  inode: Inode;
  path: string;
  parent?: Place;
}

/** Finds files by path. The image's root is the root for every path and link: none leads out. */
export class Paths {
  /**
   * In which block of its directory each name was last seen, so that polling every file of a large
   * directory does not scan it once for each. A hint only says where to look first.
   */
  readonly #hints = new Map<string, number>();

  constructor(readonly image: string) {}

  resolve(volume: Volume, path: string, lastLink: "follow" | "keep" = "follow"): Place {
    if (path === "") throw this.error("ENOENT", "no such file or directory", path);
    const root: Place = { inode: new Inode(volume, ROOT), path: "" };
    if (root.inode.isFree || root.inode.kind !== "directory") {
      throw root.inode.damage("should be the root directory, and is not");
    }
    const ahead = path.split("/").reverse();
    let place = root;
    for (let links = 0; ahead.length > 0;) {
      const name = ahead.pop()!;
      if (place.inode.kind !== "directory") throw this.error("ENOTDIR", "not a directory", path);
      if (name === "..") place = place.parent ?? root;
      if (name === ".." || name === "." || name === "") continue;
      const child = this.#child(place, name, path);
      if (child.inode.kind !== "symlink" || (ahead.length === 0 && lastLink === "keep")) {
        place = child;
        continue;
      }
      if (++links > MAX_LINKS) throw this.error("ELOOP", "too many levels of links", path);
      refuseEncrypted(child.inode, child.path);
      const target = readLink(child.inode);
      if (target.startsWith("/")) place = root;
      ahead.push(...target.split("/").reverse());
    }
    return place;
  }

  readDir(volume: Volume, path: string): DirectoryEntry[] {
    const { inode, parent } = this.resolve(volume, path);
    if (inode.kind !== "directory") throw this.error("ENOTDIR", "not a directory", path);
    refuseEncrypted(inode, path);
    const entries = [...entriesOf(inode)];
    for (const entry of entries) this.#remember(inode, entry);
    return list(inode, parent?.inode ?? inode, entries);
  }

  error(code: string, reason: string, path: string): Error {
    return fileError(code, `${reason}: ${path} in the image ${this.image}`);
  }

  #child(parent: Place, name: string, path: string): Place {
    refuseEncrypted(parent.inode, parent.path);
    const entry = this.#find(parent.inode, name);
    if (!entry) throw this.error("ENOENT", "no such file or directory", path);
    const inode = new Inode(parent.inode.volume, entry.inode);
    // The name and the inode reach the disk apart, when a file is made and when it is deleted.
    if (inode.isFree) throw this.error("ENOENT", `inode ${inode.number} is not in use`, path);
    for (let above: Place | undefined = parent; above; above = above.parent) {
      if (above.inode.number === inode.number) throw inode.damage("is a directory inside itself");
    }
    return { inode, path: `${parent.path}/${name}`, parent };
  }

  #find(directory: Inode, name: string): Entry | undefined {
    const among = (entries: Iterable<Entry>) => {
      for (const entry of entries) if (entry.name === name) return entry;
    };
    const hint = this.#hints.get(`${directory.number}/${name}`);
    const hinted = hint === undefined ? undefined : among(entriesOf(directory, hint, hint + 1));
    const entry = hinted ?? among(entriesOf(directory));
    if (entry) this.#remember(directory, entry);
    return entry;
  }

  #remember(directory: Inode, { name, index }: Entry): void {
    if (this.#hints.size > MAX_HINTS) this.#hints.clear();
    if (index > 0) this.#hints.set(`${directory.number}/${name}`, index);
  }
}
