// What a `gap` or a `warning` says.

import { baseName } from "../host/path.ts";
import type { Loss } from "./history.ts";

export interface Warning {
  code: string;
  message: string;
}

const REMEDY = "if rotated copies are kept elsewhere, name the place in the rotated option";

/** `file` is the copy that should have had all of it, if the log has one. */
export function truncated(file?: string): Loss {
  const message = "the file was truncated and no copy has all that was in it, so any unread " +
    `lines are lost; ${REMEDY}`;
  return { reason: "truncated", message, ...file && { file } };
}

export function vanished(): Loss {
  const message = `the file was deleted or moved away, so any unread lines are lost; ${REMEDY}`;
  return { reason: "missing", message };
}

export function bookmarkGone(): Loss {
  const message = "no file has all of the generation in which reading was to go on, so its " +
    `further lines and later generations may be lost; ${REMEDY}`;
  return { reason: "missing", message };
}

export function missingBefore(file: string): Loss {
  const message = `a rotated copy may be missing before ${file}; keep more copies, or ${REMEDY}`;
  return { reason: "missing", message, file };
}

export function unreadable(file: string, damage: string): Loss {
  return { reason: "unreadable", message: `${file} ${damage}, so lines of it are lost`, file };
}

export function unexplained(file: string): Loss {
  const message = `${file} is named like a rotated copy, but has no place among them and was ` +
    "not read; if such files are copies, name them in the rotated option";
  return { reason: "missing", message, file };
}

export function aheadOfTheLog(file: string): Loss {
  const message = `${file} has further lines than the file that it is named after, and was not ` +
    "read; if both were fetched from elsewhere, have files that are gone there deleted here";
  return { reason: "missing", message, file };
}

export function mayHaveGoneTo(file: string): Loss {
  const message = "the file was last seen empty, and is gone; its lines since then may be in " +
    `${file}, which was not read; if such files are copies, name them in the rotated option`;
  return { reason: "missing", message, file };
}

export function mayHaveBeenCopied(file: string): Loss {
  const message = "the file had no lines when it was last seen, and may since have been copied " +
    `to ${file}, which was not read; if such files are copies, name them in the rotated option`;
  return { reason: "missing", message, file };
}

export function onlySnapshot(file: string): Loss {
  const message =
    `${file} is read for a copy that is gone, but others of its kind lack their last ` +
    "lines, so it may too; keep more copies";
  return { reason: "missing", message, file };
}

export function mayBeUnreadCopy(file: string): Loss {
  const message = `${file} is named like a rotated copy, but unlike the usual ones, and ` +
    "was not read; if such files are copies, name them in the rotated option";
  return { reason: "missing", message, file };
}

export function outOfPlace(file: string): Warning {
  const message = `${file} is read although it lies before a known copy; if it is an old one ` +
    "that was edited or put back, its lines are repeats";
  return { code: "unexplained", message };
}

export function withoutRotation(file: string): Warning {
  const message = `${file} is read although the log shows no rotation; if it is an earlier copy ` +
    "that was edited or copied, its lines are repeats";
  return { code: "unexplained", message };
}

export function afterSnapshot(file: string, snapshot: string): Warning {
  const message = `${file} begins with all of ${snapshot}; if that is a snapshot of the same ` +
    "generation, those lines are repeats";
  return { code: "unexplained", message };
}

export function noText(path: string): Warning {
  const message = `${path} is no text, so it is skipped; strategy "bytes" would follow it`;
  return { code: "binary", message };
}

export function tooLate(file: string): Warning {
  const message = `${file} is still written to, and those lines are not read; have its writer ` +
    "reopen the log after a rotation, or raise rotationGrace";
  return { code: "late-writer", message };
}

export function replacedUnread(): Loss {
  const message = "a file that was fetched from elsewhere was replaced while the copy of the one " +
    "before was waited for, so its lines may be lost; have the files put in place together";
  return { reason: "missing", message };
}

export function outOfTurn(file: string): Warning {
  const message = `${file} has come after the next generation, so its further lines follow newer ` +
    "ones; if the files are fetched from elsewhere, have them put in place together";
  return { code: "half-synced", message };
}

export function leftHalfSynced(path: string): Warning {
  const message = `${path} seems to be fetched from elsewhere, and only some files of a rotation ` +
    "have come, so lines may be late, repeated or left out; have the files put in place together";
  return { code: "half-synced", message };
}

export function outOfReach(path: string): Warning {
  const message = `${path} was moved to where Spoor cannot find it, so a further rotation ` +
    `may go unnoticed; name the place of ${baseName(path)}'s copies in the rotated option`;
  return { code: "moved-away", message };
}

export function replacedUnseen(path: string): Warning {
  const message = `${path} was deleted, or compressed to where Spoor cannot find it, and any ` +
    `files that had its name before the present one were not read; ${REMEDY}`;
  return { code: "moved-away", message };
}

export function mayBeRepacked(path: string): Warning {
  const message = `${path} is read as new, though the older copies are gone; ` +
    "if they were compressed anew, these are their lines";
  return { code: "unexplained", message };
}

export function underNewName(path: string): Warning {
  const message = `${path} is read, since the rotation seems to have changed its names; ` +
    "if it was made in another way, its lines are not the log's next";
  return { code: "unexplained", message };
}

export function takenForBackup(path: string, original: string): Warning {
  const message = `${path} is not read, since it seems to be a backup of ${original}; ` +
    "if the log has written the same text twice, that is missing once";
  return { code: "unexplained", message };
}

export function mayBeRepeat(path: string, original: string): Warning {
  const message = `${path} is read although ${original} has the same text; ` +
    "if one is a backup of the other, its lines are repeats";
  return { code: "unexplained", message };
}

export function underTwoNames(path: string, other: string): Warning {
  const message = `${path} is read as well as ${other}, since either may be a rotated copy; ` +
    "if one was made from the other, its lines are repeats";
  return { code: "unexplained", message };
}
