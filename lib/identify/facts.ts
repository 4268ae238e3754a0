// What a look has found out. Whatever takes reading is asked for only when a rule needs it.

import type { FileInfo } from "../host/file_system.ts";
import type { Goal, Position } from "./bookmark.ts";
import {
  clash,
  type Fingerprint,
  type Fit,
  isSameContent,
  isWhole,
  lengthOf,
  mayShareStart,
} from "./fingerprint.ts";
import { type History, isCopiedHeader, type Trace } from "./history.ts";
import { isPackedName } from "./names/suffixes.ts";

const CHEAP_TO_UNPACK = 64 * 1024;
/** A larger compressed file is taken to have content. */
const EMPTY_CONTAINER = 256;

/** A regular file, under one of its names. */
export interface File {
  readonly path: string;
  info: FileInfo;
  /** In a tree: unless it is a copy, it is followed as a log of its own. */
  isSelected?: boolean;
  /** In a tree: had it been there at the first start, it would be among what is `Old`. */
  isMarkedIfOld?: boolean;
  /** A search has come upon it, and it is named after a log near it. */
  hasOwner?: boolean;
  /** It lies where no copy has been found yet, and no option points. */
  isAfar?: boolean;
  /** The `rotated` option matches it. */
  isNamed?: boolean;
  surface?: Surface;
  /** Of a compressed file: its first bytes, enough to be past any header, and all of it. */
  opening?: { print?: Fingerprint };
  lead?: { print?: Fingerprint };
  content?: Content;
  fits?: Map<Fingerprint, Fit>;
  /** For a log with a `goal`: NaN if no line has a time, and where the goal lies in it. */
  firstTime?: number;
  position?: Position;
}

/** What a file holds, as far as it can be delivered. */
export interface Content {
  /** Absent if that is nothing. */
  print?: Fingerprint;
  /** Why it is not all there, as in "is cut short". */
  damage?: string;
  endsLine?: boolean;
  isBinary?: boolean;
}

/** A file's bytes as they are. It has a `mark` if they are compressed, or may not be read. */
export interface Surface extends Content {
  mark?: string;
}

export interface LogFacts {
  /** The followed path, and whether it holds text. */
  readonly path: string;
  readonly isText: boolean;
  readonly history: Readonly<History>;
  /** The file at the path, with its `surface`, and its real path. */
  readonly live?: File;
  /** The path was a link, and that has been removed. */
  readonly hasLostLink?: boolean;
  /** In a tree: the folder in which it was last seen is gone. */
  readonly hasLostFolder?: boolean;
  /** In a tree: its path is a guess from the names of its copies, and has never named a file. */
  readonly isStandIn?: boolean;
  /** It has learned nothing yet, and folders of copies may have files that are not among `files`. */
  readonly hasCopyFolders?: boolean;
  /** The live file has not been touched since it was last read. */
  readonly isUntouched: boolean;
  /** The generations that are open. A `proven` handle cannot be of a later file with its inode. */
  readonly held: ReadonlyMap<Trace, { file: File; isProven: boolean }>;
  /** The files with related names or learned shapes, and the paths of such that are other logs. */
  readonly files: readonly File[];
  readonly followed: readonly string[];
  /** The other files of its directory and of the folders in it, the most recent first. */
  elsewhere?: readonly File[];
  /** Those in the folders that are named as its copies, even if it has learned that they lie elsewhere. */
  filed?: readonly File[];
  /** The files that a sync is still fetching for it, under temporary names. */
  drafts?: readonly File[];
  /** Where it is to start, if that has yet to be found among its copies. */
  readonly goal?: Goal;
  /** What has held up its last looks. */
  readonly doubt?: Doubt;
  readonly unread?: Unread;
}

/** A new live file that was left unread, to wait for the rest of its sync. */
export interface Unread {
  info: FileInfo;
  print?: Fingerprint;
}

/** Each file that has been suspected, as it was then, and since when. Only a further one renews a wait. */
export type Doubt = ReadonlyMap<string, number>;

export interface Family {
  readonly logs: readonly LogFacts[];
  /** Present in a watched directory. */
  readonly old?: Old;
}

/** The copies that lay in a tree with no log when it was first watched. */
export interface Old {
  /** The `mark` of each, or the key of its content. */
  marks: ReadonlySet<string>;
  /** In place of those after a checkpoint of version 1: copies with an earlier mtime are old. */
  since: number;
}

/** A fact to fill in before the decision goes on. */
export type Need =
  | { fact: "surface" | "opening" | "lead" | "content"; file: File }
  | { fact: "fit"; file: File; print: Fingerprint }
  | { fact: "firstTime" | "position"; file: File; log: LogFacts }
  | { fact: "elsewhere" | "filed" | "drafts"; log: LogFacts };

export type Deciding<T = void> = Generator<Need, T, void>;

export function* surfaceOf(file: File): Deciding<Surface> {
  if (!file.surface) yield { fact: "surface", file };
  return file.surface!;
}

export function* contentOf(file: File): Deciding<Content> {
  const surface = yield* surfaceOf(file);
  if (!surface.mark) return surface;
  if (!file.content) yield { fact: "content", file };
  return file.content!;
}

/** A fingerprint that is good for the head, and costs little even of a large compressed file. */
export function* openingOf(file: File): Deciding<Fingerprint | undefined> {
  if (!(yield* surfaceOf(file)).mark) return file.surface!.print;
  if (!file.opening) yield { fact: "opening", file };
  return file.opening!.print;
}

/** For a compressed file that is too large to unpack each time that it has grown. */
export function* leadOf(file: File): Deciding<Fingerprint | undefined> {
  if (!file.lead) yield { fact: "lead", file };
  return file.lead!.print;
}

export function* fitOf(file: File, print: Fingerprint): Deciding<Fit> {
  const known = file.fits?.get(print);
  if (known) return known;
  const own = (yield* contentOf(file)).print;
  if (!own || clash(own.head, print.head) || clash(own.witness, print.witness)) return "other";
  if (isSameContent(own, print)) return "same";
  yield { fact: "fit", file, print };
  return file.fits!.get(print)!;
}

/** Whether the file has all that was seen of a generation. */
export function* hasAllOf(
  file: File | undefined,
  { print, earlier, offset = 0, phase }: Pick<Trace, "print" | "earlier" | "offset" | "phase">,
): Deciding<boolean> {
  const fit = file && print ? yield* fitOf(file, print) : "other";
  // A copy that lacks what was delivered is complete, so one that goes on is another's.
  if (offset > lengthOf(print) || isCopiedHeader({ phase, print })) return fit === "same";
  // In repetitive text, two samples can agree by chance.
  return fit === "same" ||
    (fit === "longer" && (!earlier || isWhole(yield* fitOf(file!, earlier))));
}

export function* startsLike(file: File, { print }: Pick<Trace, "print">): Deciding<boolean> {
  return print !== undefined && mayShareStart(yield* openingOf(file), print);
}

/** Whether `whole` begins with all that can be read of `file`. */
export function* beginsWith(whole: File | undefined, file: File): Deciding<boolean> {
  if (!whole) return false;
  const opening = yield* openingOf(file);
  if (opening && !mayShareStart(yield* openingOf(whole), opening)) return false;
  const content = yield* contentOf(file);
  const print = content.print ?? opening;
  return !print || (yield* hasAllOf(whole, { print }));
}

/** Whether the file has only the start of a generation, as far as that can be checked. */
export function* mayBeShortCopy(
  file: File,
  { print, earlier, copied }: Pick<Trace, "print" | "earlier" | "copied">,
): Deciding<boolean> {
  const fit = yield* fitOf(file, print!);
  if (fit !== "shorter" && fit !== "stub") return false;
  // A copy that was seen in the making cannot have shrunk, unless by damage.
  const toCopied = copied ? yield* fitOf(file, copied) : "same";
  if (toCopied === "other" || !(isWhole(toCopied) || (yield* contentOf(file)).damage)) return false;
  return !earlier || (yield* fitOf(file, earlier)) !== "other";
}

/** Whether it takes long to get to the end of its content. */
export function* isCostly(file: File): Deciding<boolean> {
  return file.info.size > CHEAP_TO_UNPACK && (yield* surfaceOf(file)).mark !== undefined;
}

export function* isEmpty(file: File): Deciding<boolean> {
  if (file.info.size > EMPTY_CONTAINER && (yield* surfaceOf(file)).mark) return false;
  const { print, damage } = yield* contentOf(file);
  return !print && !damage;
}

/** Gives `null` for an empty file. */
export function* firstTimeOf(log: LogFacts, file: File): Deciding<number | null> {
  if (!(yield* openingOf(file))) return null;
  if (file.firstTime === undefined) yield { fact: "firstTime", file, log };
  return file.firstTime ?? NaN;
}

export function* positionIn(log: LogFacts, file: File): Deciding<Position> {
  if ((yield* contentOf(file)).print && !file.position) yield { fact: "position", file, log };
  return file.position ?? { offset: 0 };
}

export function* elsewhereOf(log: LogFacts): Deciding<readonly File[]> {
  if (!log.elsewhere) yield { fact: "elsewhere", log };
  return log.elsewhere!;
}

export function* filedOf(log: LogFacts): Deciding<readonly File[]> {
  if (!log.filed) yield { fact: "filed", log };
  return log.filed!;
}

export function* draftsOf(log: LogFacts): Deciding<readonly File[]> {
  if (!log.drafts) yield { fact: "drafts", log };
  return log.drafts!;
}

/** For a file whose surface has been seen: whether it is compressed, or may not be read. */
export function isPacked({ surface }: File): boolean {
  return surface!.mark !== undefined;
}

/** The fingerprint of a file's text, as far as this look has read that. */
export function contentPrint({ surface, content }: File): Fingerprint | undefined {
  return (surface?.mark ? content : surface)?.print;
}

/** Whether it is followed under its own name, unless something shows it to be a copy. */
export function mayBeLog({ isSelected = false, path }: File): boolean {
  return isSelected && !isPackedName(path);
}

/** A tree may find another host's log in a folder, which has got no further than the same banner. */
export function mayBeOtherHosts(file: File): boolean {
  return file.isAfar === true && mayBeLog(file);
}

/** Stands for the bytes of a file that may not be read. */
export function markOfForbidden({ id, size, mtime }: FileInfo): string {
  return `${id}-${size}-${mtime}`;
}

export function isSameInfo(then: FileInfo, now: FileInfo): boolean {
  return isSameFile({ ...then, fileId: then.id }, now);
}

/** Whether this can be the very file in which a trace was seen. Inodes are used again. */
export function isSameFile({ fileId, birthtime }: Trace, info: FileInfo): boolean {
  return fileId === info.id && (!birthtime || !info.birthtime || birthtime === info.birthtime);
}
