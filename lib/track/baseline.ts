import { unlessMissing } from "../host/errors.ts";
import type { FileInfo } from "../host/file_system.ts";
import { isSettled, NO_STAMP, type Stamp, stampOf } from "../host/stamp.ts";
import type { File } from "../identify/facts.ts";
import { hasNoLines, type History, liveOf } from "../identify/history.ts";
import { NONE, orNone } from "../none.ts";
import { isUpToDate, type Names, namesOf, signatureOf } from "./family.ts";
import type { Generation } from "./generation.ts";
import type { Listings } from "./listings.ts";
import type { Whereabouts } from "./whereabouts.ts";

/** In a tree, a folder with more names is listed only by a look, which serves many logs at once. */
const CHEAP_TO_LIST = 64;

/** A file's path with its stamp, or with its id alone if it may grow. */
type Sentinel = [path: string, stampOrId: Stamp | string];

/** A log's file and family as they were last known. It tells cheaply whether they still are. */
export class Baseline {
  /** While the path has this stamp, nothing has happened that is not known. */
  #stamp = NO_STAMP;
  #isSure = false;
  /** The family's names. Absent if only a look can tell what has become of them. */
  #signature?: string;
  #folders: readonly string[] = NONE;
  #sentinels: readonly Sentinel[] = NONE;
  #version = -1;
  #mayHideRotation = false;

  constructor(readonly listings: Listings) {}

  /** Notes that the live file has been read under this stamp, with the family unchanged. */
  vouch(stamp: Stamp, isSure: boolean): void {
    [this.#stamp, this.#isSure] = [stamp, isSure];
  }

  isVouchedFor(info: FileInfo | undefined): boolean {
    return stampOf(info) === this.#stamp;
  }

  isUntouched(info: FileInfo | undefined): boolean {
    return info !== undefined && this.#isSure && this.isVouchedFor(info);
  }

  /** A change within the same tick of the file's clock would not show in the next turn. */
  rest(): void {
    if (!this.#isSure) this.#stamp = NO_STAMP;
  }

  /** Takes the family from a look that began at the time of day `takenAt`. */
  setFamily(history: History<Generation>, names: Names, sentinels: File[], takenAt: number): void {
    // A header can hide a first rotation over any relative, or to a folder that is not watched.
    const hasHeaderAlone = hasNoLines(history) && liveOf(history)!.print;
    this.#mayHideRotation = Boolean(
      hasHeaderAlone && (names.hasCopyFolders || names.paths.size > 0),
    );
    const sentinelOf = ({ path, info }: File): Sentinel => {
      const isOpen = history.generations.some((each) =>
        each.isProven && each.phase === "renamed" && each.fileId === info.id
      );
      const isSure = isSettled(info, takenAt, this.listings.world.timeOfDay());
      return [path, isOpen ? info.id : isSure ? stampOf(info) : NO_STAMP];
    };
    [this.#signature, this.#folders, this.#version] = [signatureOf(names), names.folders, -1];
    this.#sentinels = orNone(sentinels.map(sentinelOf));
  }

  forgetFamily(): void {
    [this.#signature, this.#folders, this.#sentinels] = [undefined, NONE, NONE];
  }

  /** From now on, a change to this renamed file is a change to the family. */
  expectNoMoreOf(fileId: string): void {
    if (this.#sentinels.some(([, stamp]) => stamp === fileId)) this.forgetFamily();
  }

  /** Whether a large folder would have to be listed to check the family. */
  get isCostly(): boolean {
    const { listings } = this;
    return this.#folders.some((each) =>
      listings.sizeOf(each) > CHEAP_TO_LIST && !listings.isCurrent(each)
    );
  }

  /** With `isIdle`, the live file is known not to have changed. */
  hasSameFamily(where: Whereabouts, isIdle: boolean): boolean {
    const { listings } = this;
    if (this.#signature === undefined || (this.#mayHideRotation && !isIdle)) return false;
    listings.renew();
    if (!isUpToDate(listings, { folders: this.#folders, version: this.#version })) {
      const names = namesOf(listings, where);
      if (signatureOf(names) !== this.#signature) return false;
      [this.#version, this.#folders] = [names.version, names.folders];
    }
    return this.#sentinels.every(([path, stamp]) => {
      const info = unlessMissing(() => listings.world.fs.lstat(path));
      return stamp === info?.id || stamp === stampOf(info);
    });
  }
}
