/**
 * Imports the module at `path`. No runtime reads UTF-16 source, so `text`, if given, is imported
 * instead; a module in that form cannot import its neighbours.
 */
export async function importSource(path: string, text?: string): Promise<{ default?: unknown }> {
  const { process } = globalThis;
  if (text === undefined) {
    return await import(process.getBuiltinModule("node:url").pathToFileURL(path).href);
  }
  const type = path.endsWith("ts") ? "application/typescript" : "text/javascript";
  const { Buffer } = process.getBuiltinModule("node:buffer");
  return await import(`data:${type};base64,${Buffer.from(text).toString("base64")}`);
}
