import type { FileInfo } from "../host/file_system.ts";
import type { World } from "../host/world.ts";
import type { History } from "../identify/history.ts";
import type { WarningRecord } from "../records.ts";
import type { Baseline } from "./baseline.ts";
import type { Generation } from "./generation.ts";
import type { LivePath } from "./live_path.ts";
import type { Memory } from "./memory.ts";
import type { Seeker } from "./seeker.ts";
import type { Located } from "./whereabouts.ts";

/** All that looks have found out about a log. A checkpoint saves only its `history`. */
export abstract class Findings implements Located {
  abstract readonly looks: Located["looks"];
  /** What the path named when it was last looked at. */
  info?: FileInfo;
  /** The last look found that the path names another log's copy, or no log at all. */
  isNoLog = false;
  /** The path itself names a compressed file, whose text is wanted. */
  isPacked = false;
  hasCopies = false;
  memory?: Memory;
  /** The error, if the last look was not allowed to list the log's directory. */
  forbidden?: unknown;
  /** The warnings and errors of which the consumer has yet to be told. */
  untold?: (WarningRecord | { error: unknown })[];
  /** The real path of the log from which the last look saw its file move here, or that has it too. */
  source?: string;
  /** Present while a look is to find the start among the copies. */
  seeker?: Seeker;

  constructor(
    readonly world: World,
    readonly history: History<Generation>,
    readonly path: LivePath,
    readonly baseline: Baseline,
  ) {}
}
