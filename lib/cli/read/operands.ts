import { isMissing, lacksFlag } from "../../host/errors.ts";
import type { FileSystem } from "../../host/file_system.ts";
import { hostFileSystem } from "../../host/host.ts";
import type { Command } from "../parse/command.ts";
import { UsageError } from "../print/diagnostics.ts";

/** A file on the command line. */
export interface Operand {
  /** As it was given. */
  name: string;
  path: string;
  /** Where `path` lies, if not on the host. */
  fileSystem?: FileSystem;
}

export async function operandsOf(command: Command): Promise<Operand[]> {
  const { files, image, imageOffset } = command;
  const given = await imageOf(command);
  const operands: Operand[] = [];
  for (const name of files) {
    const [disk, path] = image === undefined && splitAtImage(name) || [image, name];
    operands.push({ name, path, fileSystem: given ?? await imageOf({ ...command, image: disk }) });
  }
  if (imageOffset !== undefined && !operands.some(({ fileSystem }) => fileSystem)) {
    throw new UsageError("--image-offset needs --image");
  }
  return operands;
}

export async function imageOf({ image, imageOffset }: Command): Promise<FileSystem | undefined> {
  if (image === undefined) return;
  return (await import("../../ext/mod.ts")).extImage(image, { offset: imageOffset });
}

/** Reads e2tail's `disk.img:/path`, if the disk exists and no file has the whole name. */
function splitAtImage(name: string): [string, string] | undefined {
  // A single letter before the colon is a Windows drive.
  const [, image, path] = /^(..+?):(\/.*)$/s.exec(name) ?? [];
  if (image && kindOf(name) === "missing" && /file|other/.test(kindOf(image))) return [image, path];
}

function kindOf(path: string): string {
  try {
    return hostFileSystem.stat(path).kind;
  } catch (error) {
    return isMissing(error) || lacksFlag(error) ? "missing" : "unknown";
  }
}
