export const LEVELS = ["trace", "debug", "info", "notice", "warn", "error", "fatal"] as const;
export type Level = typeof LEVELS[number];

const SYNONYMS: Record<Level, string> = {
  trace: "trace trc silly finest finer vrb",
  debug: "debug dbg debu verbose fine",
  info: "info inf information informational http",
  notice: "notice",
  warn: "warn warning wrn",
  error: "error err erro severe eror",
  fatal: "fatal ftl fata crit critical alert emerg emergency panic dpanic",
};
export const BY_NAME = new Map(
  LEVELS.flatMap((level) => SYNONYMS[level].split(" ").map((name) => [name, level] as const)),
);
const BY_TENS: readonly Level[] = ["trace", "debug", "info", "warn", "error", "fatal"];
export const BY_PRIORITY: readonly Level[] = [
  ...["fatal", "fatal", "fatal", "error", "warn", "notice", "info", "debug"] as const,
];

/** The level of a name, or of one of pino's numbers. */
export function levelNamed(name: unknown): Level | undefined {
  if (typeof name !== "string" && typeof name !== "number") return;
  const number = /^\d+$/.test(String(name)) && Number(name);
  if (number === false) return BY_NAME.get(String(name).toLowerCase());
  return number < 8 ? BY_PRIORITY[number] : BY_TENS[Math.min(6, Math.floor(number / 10)) - 1];
}

export function isAtLeast(level: Level | undefined, least: Level): boolean {
  return level !== undefined && LEVELS.indexOf(level) >= LEVELS.indexOf(least);
}
