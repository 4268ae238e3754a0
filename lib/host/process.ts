import { denoProcess } from "./deno_process.ts";
import { onDeno } from "./host.ts";
import { nodeProcess } from "./node_process.ts";
import type { Process } from "./process_types.ts";

/** The process that this is running in. */
export const hostProcess: Process = onDeno ? denoProcess() : nodeProcess();
