/** The POSIX name of a failed call's cause, if it has one. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function fileError(code: string, message: string): Error {
  return Object.assign(new Error(message), { code });
}

export function isMissing(error: unknown): boolean {
  return codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR";
}

/** Whether Deno refused for want of an `--allow-*` flag. Waiting does not cure that. */
export function lacksFlag(error: unknown): boolean {
  return error instanceof Error && error.name === "NotCapable";
}

export function isForbidden(error: unknown): boolean {
  return codeOf(error) === "EACCES" || codeOf(error) === "EPERM" || lacksFlag(error);
}

/** What Windows says when another program has the file open. */
export function isInUse(error: unknown): boolean {
  return ["EPERM", "EACCES", "EBUSY"].includes(codeOf(error) ?? "");
}

/** Runs `call`, and gives `undefined` if the file that it asks for is not there. */
export function unlessMissing<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    if (!isMissing(error)) throw error;
  }
}
