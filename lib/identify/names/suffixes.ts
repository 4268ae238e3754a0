// What the end of a name says of a file, whichever log it belongs to.

const PACKED =
  /(\.tar)?\.(t?gz|t?bz2|t?xz|gzip|zstd?|lz4|lzma|lz|lzo|br|zip|7z|rar|Z|zz|deflate|snappy|tar)$/;
export const EXTENSION = /\.[^.\d][^.\d-]*\d?$/;
const TEMPORARY = /((?<=[a-z])\d+)?\.tmp$/;
/** What logrotate calls a file that is in its way, such as a log that a writer has made first. */
export const SET_ASIDE = /-\d{10}\.backup$/;
/** After a hexadecimal time, `.u` takes the place of `.s` if the file was not closed in order. */
const UNCLEAN = /(?<=@[\da-f]{24})\.u$/;
/** As in `.app.log.Xa3k9Q` and `app.log.3cbcce18.partial`. */
const HIDDEN_DRAFT = /^\.(.+)\.[A-Za-z\d]{6}$/;
const PARTIAL = /^(.+)\.[\da-f]{8}\.partial$/;

/** The name without what a compressor adds to it, or to the file that it is still writing. */
export function bare(name: string): string {
  if (name.endsWith(".log")) return name;
  return name.replace(TEMPORARY, "").replace(PACKED, "").replace(TEMPORARY, "");
}

export function isPackedName(name: string): boolean {
  return PACKED.test(name.replace(TEMPORARY, ""));
}

export function isTemporary(name: string): boolean {
  return TEMPORARY.test(name);
}

/** The name that a file is about to be given, if it may be one that a sync is still fetching. */
export function finalNameOf(name: string): string | undefined {
  if (/\.(stderr|stdout|errors|output)$/.test(name)) return;
  return (HIDDEN_DRAFT.exec(name) ?? PARTIAL.exec(name))?.[1];
}

/** Whether it is surely such a name. `.app.log.worker` need not be. */
export function isDraftName(name: string): boolean {
  return name.endsWith(".partial")
    ? PARTIAL.test(name)
    : name[0] === "." && HIDDEN_DRAFT.test(name) && /[A-Z]/.test(name.slice(-6));
}

/** Files lie in it only on their way: behind a Kubernetes volume's links, or until a sync ends. */
export function isStagingFolder(name: string): boolean {
  return name.startsWith("..") || name === ".~tmp~";
}

/** Whether it is one that programs keep beside a log, and that holds none of its lines. */
export function isSideFile(name: string): boolean {
  return /\.(lock|lck|pid|pos|offset|state)$/.test(name);
}

export function isChecksum(name: string): boolean {
  return /\.(md5|sha(1|256|512))(sum)?$/.test(name);
}

export function isSetAside(name: string): boolean {
  return SET_ASIDE.test(bare(name));
}

export function asIfClean(name: string): string {
  return name.replace(UNCLEAN, ".s");
}

export function stemOf(name: string): string {
  return name.replace(EXTENSION, "");
}
