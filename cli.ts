#!/usr/bin/env -S deno run --allow-read
/**
 * The `spoor` command: a drop-in `tail` that loses no line when a log rotates. Importing this
 * module runs it.
 *
 * @module
 */

import { main } from "./lib/cli/main.ts";

main();
