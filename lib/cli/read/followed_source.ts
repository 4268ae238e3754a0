import { follow } from "../../follow.ts";
import { startOf } from "../../frame/position.ts";
import { hostFileSystem } from "../../host/host.ts";
import { type FollowOptions, settle } from "../../options.ts";
import type { FollowRecord } from "../../records.ts";
import { type Command, strategyOf } from "../parse/command.ts";
import { optionsOf, pluginsOf } from "./follow_options.ts";
import type { Input } from "./input.ts";
import type { Operand } from "./operands.ts";
import type { Source } from "./source.ts";

/** The warnings after which a file's data still comes. */
const HARMLESS = ["invalid-bytes", "long-line", "no-watch", "no-rotated-copies"];

/** Reads a regular file, or waits for one, with the library's `follow`. */
export function followedSource(command: Command, operand: Operand, input: Input): Source {
  const { fileSystem } = input.kind === "file" ? input : operand;
  const options = {
    ...optionsOf(command),
    strategy: strategyOf(command),
    plugins: pluginsOf(command),
    live: command.follow !== undefined,
    by: operand.name === "-" ? "descriptor" : command.follow,
    mustExist: false,
    from: input.kind === "file" ? input.from : "start",
    fileSystem,
  } satisfies FollowOptions;
  if (input.kind === "file") input.file.close();
  const follower = follow(operand.path, options);
  const batches = follower.batches();
  /** Batches up to the one that `isLast`. To leave a `for await` would end the follower. */
  async function* until(isLast: (record: FollowRecord) => boolean) {
    for (let next; !(next = await batches.next()).done;) {
      // A checkpoint knows an event by its identity, so the record is renamed in place.
      for (const record of next.value) record.path = operand.name;
      yield next.value;
      if (next.value.some(isLast)) return;
    }
  }
  const source: Source = {
    finish: () => follower.finish(),
    commit: (record) => follower.commit(record as never),
    close: () => follower.return(),
  };
  const all = until(() => false);
  if (!options.live) return { ...source, initial: all };
  // With a filter or a checkpoint, there is no telling which record is the last of those present.
  const isPredictable = options.plugins.length === 0 && options.checkpoint === undefined;
  if (input.kind !== "file" || !isPredictable) return { ...source, later: all };
  const end = endOfInitial(operand.path, options);
  const isLast = (record: FollowRecord) =>
    "end" in record
      ? record.end >= end
      : record.kind !== "warning" || !HARMLESS.includes(record.code);
  return { ...source, initial: end > 0 ? until(isLast) : [], later: all };
}

/**
 * How far the follower can deliver without waiting, or 0 if it has nothing yet. This looks after the
 * follower has, so that whatever happened to the file in between reaches it as an event.
 */
function endOfInitial(path: string, options: FollowOptions): number {
  const settings = settle(options);
  let file;
  try {
    file = (settings.fileSystem ?? hostFileSystem).open(path);
    const { size } = file.stat();
    const end = startOf(file, size, { ...settings, from: "end" }).offset;
    return startOf(file, size, settings).offset < end ? end : 0;
  } catch {
    // The follower meets the same trouble, and reports it.
    return 0;
  } finally {
    file?.close();
  }
}
