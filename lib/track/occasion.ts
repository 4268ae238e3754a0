import type { OpenFile } from "../host/file_system.ts";
import type { File, LogFacts } from "../identify/facts.ts";

/** The look whose plan is entered in a history. */
export interface Occasion {
  now: number;
  /** When the look began. Its files were there at some time since. */
  timeOfDay: number;
  isText: boolean;
  /** The id of what the path names, even if that is no log. */
  pathId?: string;
  /** Whether what is written from now on is wanted too. */
  isLive: boolean;
  held: LogFacts["held"];
  /** Gives away the handle through which the live file was seen, if it has been kept. */
  takeLive(): OpenFile | undefined;
  /** Likewise for a new generation that is empty. */
  takeEmpty(file: File): OpenFile | undefined;
}
