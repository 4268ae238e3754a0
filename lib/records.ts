/** Where a record's data lies. `generation` plus `offset` is a key for deduplication. */
export interface Span {
  /** The position in the file of the record's first byte. */
  offset: number;
  /** The position after its last byte, the delimiter included. */
  end: number;
  /** Names one physical log, from its first byte to its rotation. Opaque. */
  generation: string;
}

/** What every record has. */
export interface BaseRecord<Kind extends string> {
  /** Tells the kinds of record apart. */
  kind: Kind;
  /** The followed path, spelled as it was given. */
  path: string;
}

/** One line. Empty lines count. */
export interface LineRecord extends BaseRecord<"line">, Span {
  /** The line without its delimiter. */
  text: string;
  /** Set if the line ended without a delimiter. */
  partial?: true;
}

/** New text, as it arrives. */
export interface ChunkRecord extends BaseRecord<"chunk">, Span {
  /** Whole characters only. */
  text: string;
}

/** New bytes, untouched. */
export interface BytesRecord extends BaseRecord<"bytes">, Span {
  /** Owned by the consumer. */
  bytes: Uint8Array;
}

/** The whole file, once it has settled and only if it changed. */
export interface ReplaceRecord extends BaseRecord<"replace"> {
  /** The content, without a byte order mark. */
  text: string;
}

/** A new generation starts. */
export interface RotationRecord extends BaseRecord<"rotation"> {
  /** What became of the generation before it. */
  reason: "renamed" | "truncated" | "replaced";
}

/** The path came into being. */
export interface AppearedRecord extends BaseRecord<"appeared"> {}

/** The path went away. */
export interface RemovedRecord extends BaseRecord<"removed"> {}

/** Data was, or may have been, lost for good. */
export interface GapRecord extends BaseRecord<"gap"> {
  /**
   * - `truncated`: the file was cut and no copy was found, so whatever was unread is gone.
   * - `missing`: a generation was deleted or moved away before it was read to its end.
   * - `unreadable`: a rotated copy is damaged, forbidden, or in a format that Spoor cannot read.
   */
  reason: "truncated" | "missing" | "unreadable";
  /** What was lost and why, and the remedy if there is one. */
  message: string;
  /** The rotated copy at which it was lost, if there is one. */
  file?: string;
  /** How many bytes at least were lost, if they had been seen. */
  bytes?: number;
}

/** Trouble that does not end following. It comes once per cause, not once per poll. */
export interface WarningRecord extends BaseRecord<"warning"> {
  /** A stable name for the cause, such as `"unreadable"`. Plugins add their own. */
  code: string;
  /** The cause and, where there is one, the remedy. */
  message: string;
}

/** What was there at the start has been delivered. It comes once, and only with `caughtUp`. */
export interface CaughtUpRecord extends BaseRecord<"caught-up"> {}

/** A record that carries text. Plugins work on these. */
export type TextRecord = LineRecord | ChunkRecord | ReplaceRecord;

/** A record that carries a file's content. Its `kind` is the strategy that made it. */
export type DataRecord = TextRecord | BytesRecord;

/** A record that tells what happened to a file. */
export type EventRecord =
  | RotationRecord
  | AppearedRecord
  | RemovedRecord
  | GapRecord
  | WarningRecord;

/** Any record. */
export type FollowRecord = DataRecord | EventRecord;
