import { codeOf } from "./errors.ts";

/**
 * Imports the module at `path`. No runtime reads UTF-16 source, so `text`, if given, is imported
 * instead; a module in that form cannot import its neighbours.
 */
export async function importSource(path: string, text?: string): Promise<{ default?: unknown }> {
  const { process } = globalThis;
  const { Buffer } = process.getBuiltinModule("node:buffer");
  const type = path.endsWith("ts") ? "application/typescript" : "text/javascript";
  const url = text === undefined
    ? process.getBuiltinModule("node:url").pathToFileURL(path).href
    : `data:${type};base64,${Buffer.from(text).toString("base64")}`;
  try {
    return await import(url);
  } catch (cause) {
    if (!/^ERR_UNKNOWN_(FILE_EXTENSION|MODULE_FORMAT)$/.test(String(codeOf(cause)))) throw cause;
    throw new Error("Node cannot import it; write it as .json or .js", { cause });
  }
}
