import { denoFileSystem } from "./deno.ts";
import type { FileSystem } from "./file_system.ts";
import { nodeFileSystem } from "./node.ts";

export const onDeno: boolean = "Deno" in globalThis;

/** The file system of the runtime that this is running on. */
export const hostFileSystem: FileSystem = onDeno ? denoFileSystem : nodeFileSystem();
