// Translates the spellings of older tails into today's options.

import { isMissing, lacksFlag } from "../../host/errors.ts";
import { hostFileSystem } from "../../host/host.ts";

const PLUS_WORDS: Record<string, string> = {
  blocks: "-b",
  bytes: "-c",
  lines: "-n",
  follow: "-f",
  quiet: "-q",
  silent: "-q",
  verbose: "-v",
};

/** Without leave to look, a name that is spelled like an option is taken for that option. */
function isFile(name: string): boolean {
  try {
    return Boolean(hostFileSystem.lstat(name));
  } catch (error) {
    return !isMissing(error) && !lacksFlag(error);
  }
}

/** Rewrites a first argument such as `-5`, `+20c` or `-3lqv`. */
export function withoutOldGroup(args: string[]): string[] {
  const [first = "", ...rest] = args;
  const [, sign, digits, letters] = /^([+-])(\d*)([bclfqv]*)$/.exec(first) ?? [];
  if (!sign) return args;
  // GNU's own reading comes first. Only where that fails does an older one apply.
  const isOld = isGnuForm(first, rest)
    ? !isCountForLetter(first, rest)
    : digits !== "" && (sign === "-" || !isFile(first));
  if (!isOld) return args;
  const unit = letters.match(/[bcl]/g)?.at(-1) ?? "l";
  const others = letters.match(/[fqv]/g) ?? [];
  const count = `${sign === "+" ? "+" : ""}${digits || 10}`;
  return [`-${unit}`, count, ...others.map((letter) => `-${letter}`), ...rest];
}

/** GNU takes a sign, digits, a unit and `f`, each but the sign optional, before at most one file. */
function isGnuForm(first: string, rest: string[]): boolean {
  const hasOneFile = rest[0] === "--"
    ? rest.length <= 2
    : rest.length <= 1 && !/^-./s.test(rest[0]);
  return hasOneFile && /^[+-]\d*[bcl]?f?$/.test(first) && !["-", "-c", "-f"].includes(first);
}

/** To GNU, the 5 in `-l 5` is a file. */
function isCountForLetter(first: string, [second = ""]: string[]): boolean {
  return /^-[bl]$/.test(first) && /^\+?\d+\w*$/.test(second) && !isFile(second);
}

/** Today's arguments for one such as `+lines` or `+bytes=5`, unless a file has that name. */
export function plusOption(arg: string): string[] | undefined {
  const [, word, value] = /^\+(\w+)(?:=(.*))?$/.exec(arg) ?? [];
  if (!Object.hasOwn(PLUS_WORDS, word) || isFile(arg)) return;
  if (value === undefined) return [PLUS_WORDS[word]];
  if (/[bcn]/.test(PLUS_WORDS[word])) return [PLUS_WORDS[word], value];
}
