// What a file's name says of its relation to the log `app.log`, whose stem is `app`.

const COMPRESSION = /\.(gz|bz2|xz|zst|lz4|lzma|lz|lzo|br|zip|7z|Z)$/;
const NUMBER = /[\da-f]{16,}|\d+/g;
/** What logrotate calls a log that a writer made before logrotate could. It follows no scheme. */
const SET_ASIDE = /-\d{10}\.backup$/;
const COUNTER_OR_DATE = /^[._-]\d+([._:T-]\d+)*Z?$/;

export function stemOf(log: string): string {
  return log.replace(/(?<=.)\.[^.]*$/, "");
}

export function withoutCompression(name: string): string {
  return name.replace(COMPRESSION, "");
}

export function isCompressed(name: string): boolean {
  return COMPRESSION.test(name);
}

export function isSetAside(name: string): boolean {
  return SET_ASIDE.test(name);
}

/** Whether a copy of `log` might have this name: `app.log.old`, `app-2.log`, `app1.log`. */
export function isRelated(log: string, name: string): boolean {
  const stem = stemOf(log);
  return name.startsWith(stem) && mayFollowStem(stem.at(-1)!, name[stem.length] ?? "/");
}

/** Whether a copy's name may go on with `next` after a stem that ends in `last`. */
export function mayFollowStem(last: string, next: string): boolean {
  const isDigit = (character: string) => character >= "0" && character <= "9";
  return "._~-".includes(next) || (isDigit(next) && !isDigit(last));
}

/** Whether only a copy would have it: `app.log.1.gz`, `app.log-20261220`, `app-2026-12-20.log`. */
export function isUnmistakable(log: string, name: string): boolean {
  const plain = withoutCompression(name);
  if ([`${log}.old`, `${log}.bak`].includes(plain)) return true;
  if (isSetAside(name)) return name.replace(SET_ASIDE, "") === log;
  if (plain.startsWith(log)) return COUNTER_OR_DATE.test(plain.slice(log.length));
  const stem = stemOf(log);
  const extension = log.slice(stem.length);
  if (!plain.startsWith(stem) || !plain.endsWith(extension)) return false;
  const infix = plain.slice(stem.length, plain.length - extension.length);
  return COUNTER_OR_DATE.test(infix) && /^.(19|20)\d\d\D?[01]\d\D?[0-3]\d/.test(infix);
}

/** The part of a copy's name that its naming scheme adds to the log's name or stem. */
function suffixOf(log: string, name: string): string {
  const prefix = [log, stemOf(log)].find((each) => name.startsWith(each)) ?? "";
  return withoutCompression(name.slice(prefix.length));
}

/** The naming scheme, as `app.log.#` for counters or `app-@.log` for dates, if the name has one. */
export function schemeOf(log: string, name: string): string | undefined {
  const suffix = suffixOf(log, name);
  const shape = suffix.replace(NUMBER, (number) => number.length < 6 ? "#" : "@");
  if (shape !== suffix && !isSetAside(name)) {
    return withoutCompression(name).slice(0, -suffix.length) + shape;
  }
}

/** The number in a name such as `app.log.3`. A date, a time of day or a process id is none. */
export function counterOf(log: string, name: string): number | undefined {
  const numbers = suffixOf(log, name).match(NUMBER);
  if (numbers?.length === 1 && /^(0|[1-9]\d?\d?)$/.test(numbers[0])) return Number(numbers[0]);
}

/** Puts the older name first: the higher counter, or the earlier date. */
export function compareNames(log: string, a: string, b: string): number {
  if (isSetAside(a) || isSetAside(b)) return Number(isSetAside(a)) - Number(isSetAside(b));
  const [first, second] = [counterOf(log, a), counterOf(log, b)];
  if (first !== undefined && second !== undefined) return second - first;
  const [left, right] = [a, b].map((name) =>
    withoutCompression(name).replace(/\d+/g, (number) => number.padStart(20, "0"))
  );
  return left < right ? -1 : left > right ? 1 : 0;
}
