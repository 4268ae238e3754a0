// GNU's option syntax. `parseArgs` of `node:util` knows neither abbreviations nor optional values,
// and loading it takes a third as long as Deno's whole start.

import { UsageError } from "../print/diagnostics.ts";
import { nearestTo } from "./nearest.ts";

/** One option, and what it does to a `Target`. */
export interface Flag<Target> {
  long?: string;
  short?: string;
  /** An optional value must be attached with `=`. */
  value?: "required" | "optional";
  apply(target: Target, value: string, isGiven: boolean): void;
}

/** Applies options from the front of a list of arguments. */
export class OptionReader<Target> {
  /** An abbreviation is looked up in each of the `tiers` only if the ones before have no match. */
  constructor(readonly tiers: Flag<Target>[][], readonly target: Target) {}

  /** Applies `arg`, which starts with a dash. A detached value is taken out of `rest`. */
  read(arg: string, rest: string[]): void {
    if (arg.startsWith("--")) this.#readLong(arg, rest);
    else this.#readGroup([...arg.slice(1)], rest);
  }

  #readLong(arg: string, rest: string[]): void {
    const [, name, attached] = /^--([^=]*)(?:=(.*))?$/s.exec(arg)!;
    const flag = this.#findLong(name, arg);
    if (attached !== undefined && !flag.value) {
      throw new UsageError(`option '--${flag.long}' doesn't allow an argument`);
    }
    const value = flag.value === "required" ? attached ?? rest.shift() : attached;
    if (value === undefined && flag.value === "required") {
      throw new UsageError(`option '--${flag.long}' requires an argument`);
    }
    flag.apply(this.target, value ?? "", value !== undefined);
  }

  #findLong(name: string, arg: string): Flag<Target> {
    for (const flags of this.tiers) {
      const matches = flags.filter(({ long }) => long?.startsWith(name));
      const flag = matches.length === 1 ? matches[0] : matches.find(({ long }) => long === name);
      if (flag) return flag;
      if (matches.length === 0) continue;
      const names = matches.map(({ long }) => `'--${long}'`).join(" ");
      throw new UsageError(`option '${arg}' is ambiguous; possibilities: ${names}`);
    }
    const nearest = nearestTo(name, this.tiers.flat().flatMap(({ long }) => long ?? []));
    throw new UsageError(
      `unrecognized option '${arg}'`,
      [],
      nearest && `Did you mean '--${nearest}'?`,
    );
  }

  #readGroup(letters: string[], rest: string[]): void {
    for (let letter; (letter = letters.shift()) !== undefined;) {
      if (/\d/.test(letter)) throw new Error(`option used in invalid context -- ${letter}`);
      const flag = this.tiers.flat().find(({ short }) => short === letter);
      if (!flag) throw new UsageError(`invalid option -- '${letter}'`);
      const isGiven = flag.value === "required";
      const value = isGiven ? letters.splice(0).join("") || rest.shift() : "";
      if (value === undefined) throw new UsageError(`option requires an argument -- '${letter}'`);
      flag.apply(this.target, value, isGiven);
    }
  }
}
