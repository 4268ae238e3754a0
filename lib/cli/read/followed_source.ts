import { followEach } from "../../follow.ts";
import { type FollowOptions, type Settings, settle } from "../../options.ts";
import type { CaughtUpRecord, FollowRecord } from "../../records.ts";
import { type Command, fromOf, isFromThePast, strategyOf } from "../parse/command.ts";
import { optionsOf, pluginsOf } from "./follow_options.ts";
import { FollowerReader } from "./follower_reader.ts";
import type { Input } from "./input.ts";
import type { Operand } from "./operands.ts";
import type { Batches, Source } from "./source.ts";

/**
 * Reads regular files, or waits for them, with one follower, so that a file which moves between them
 * comes once. `how` overrides what the command says. Gives the source of each operand.
 */
export function followedSources(
  command: Command,
  operands: Operand[],
  how?: Pick<FollowOptions, "from" | "fileSystem">,
): (operand: Operand, input: Input) => Source {
  const [first] = operands;
  const settings: Settings = {
    ...settle({
      ...optionsOf(command),
      strategy: strategyOf(command),
      plugins: pluginsOf(command),
      live: command.follow !== undefined,
      by: first.name === "-" ? "descriptor" : command.follow,
      mustExist: false,
      from: fromOf(command),
      fileSystem: first.fileSystem,
    }, how ?? {}),
    caughtUp: "each",
  };
  const paths = operands.map(({ path }) => path);
  const follower = followEach<FollowRecord | CaughtUpRecord>(
    new Map(paths.map((path) => [path, settings])),
  );
  const reader = new FollowerReader(command, follower, paths, operands.length === 1);
  const names = new Map(operands.map(({ path, name }) => [path, name]));

  async function* named(batches: Batches): Batches {
    for await (const records of batches) {
      // A checkpoint knows an event by its identity, so the record is renamed in place.
      const name = names.get(records[0].path);
      if (name !== undefined && name !== records[0].path) {
        for (const record of records) record.path = name;
      }
      yield records;
    }
  }

  return (operand, input) => {
    const all = named(reader.batches());
    if (!settings.live) return { ...reader.source, initial: all };
    const source = operand === first ? { ...reader.source, later: all } : { later: [] };
    // With a filter or a checkpoint, a file is named only when it has something to show.
    const hasHeader = settings.plugins.length === 0 && settings.checkpoint === undefined;
    const isThere = input.kind === "file" || isFromThePast(command);
    return hasHeader && isThere
      ? { ...source, initial: named(reader.batches(operand.path)) }
      : source;
  };
}
