import type { EventRecord, TextRecord } from "../records.ts";

/** What a {@linkcode Stage} passes on: a record, several in order, or none. */
export type Output<Out> = Out | readonly Out[] | undefined;

/** What a plugin is told about the file that it serves. */
export interface PluginContext {
  /** The followed path. */
  path: string;
  /** Delivers a `warning` record ahead of the records that the current call returns. */
  warn(code: string, message: string): void;
}

/** A plugin's state for one file. Only a stage that holds records back needs more than `record`. */
export interface Stage<Out> {
  /** Takes the next record. Returning nothing drops it, or holds it if `held` says so. */
  record(record: TextRecord): Output<Out>;
  /** Sees an event before the consumer does, and may release records to go ahead of it. */
  event?(event: EventRecord): Output<Out>;
  /** Is told whenever the file has been read to its end. */
  idle?(): void;
  /** All that is held back. A checkpoint does not pass it, and the first sets the timer. */
  held?(): readonly TextRecord[];
  /** Releases all that is held: when a record has been held for `flushAfter`, and at the end. */
  flush?(): Output<Out>;
  /**
   * How many milliseconds a record may be held. The timer fires only once the file has been read
   * to its end, so a slow consumer does not split a group.
   *
   * @default {1000}
   */
  flushAfter?: number;
}

/** A named factory of per-file state that changes, drops, holds or joins text records. */
export interface Plugin<Fields = unknown> {
  /** Names the plugin in errors. */
  readonly name: string;
  /** Makes the state for one file. */
  create(context: PluginContext): Stage<TextRecord & Fields>;
}

/** The fields that `Out` adds to each kind of text record. */
export type AddedFields<Out> = Out extends unknown
  ? Omit<Out, "path" | "text" | "offset" | "end" | "generation" | "partial">
  : never;

/** The fields that a list of plugins adds to each record. */
export type PluginFields<Plugins> = Plugins extends readonly [Plugin<infer Fields>, ...infer Rest]
  ? Fields & PluginFields<Rest>
  : unknown;

/**
 * Makes a plugin, and infers the fields that it adds from the records that it returns.
 *
 * @example
 * ```ts
 * import { definePlugin } from "@spoor/spoor";
 *
 * const severity = definePlugin("severity", () => ({
 *   record: (record) => ({ ...record, severe: record.text.includes("ERROR") }),
 * }));
 * ```
 */
export function definePlugin<Out extends TextRecord, Held extends TextRecord = never>(
  name: string,
  create: (context: PluginContext) => Pick<Stage<Out>, "record"> & Omit<Stage<Held>, "record">,
): Plugin<AddedFields<Out | Held>> {
  return { name, create } as Plugin<AddedFields<Out | Held>>;
}
