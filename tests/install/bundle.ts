// The files of tests/portable, for runtimes that have neither TypeScript nor `using`.

import fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT, scratch } from "../support.ts";
import { exec, fetched, npm, oldestNode } from "./runtimes.ts";

export const PORTABLE = fs.readdirSync(join(ROOT, "tests/portable")).filter((name) =>
  name.endsWith("_test.ts")
);

export const dir = scratch();
addEventListener("unload", () => dir[Symbol.dispose]());

/** Returns the name of the bundle in `dir`. `file` is relative to the project. */
export function bundle(file) {
  if (!fs.existsSync(dir.path("node_modules"))) {
    const { dependencies } = JSON.parse(fs.readFileSync(join(ROOT, "package.json"), "utf8"));
    dir.write("package.json", JSON.stringify({ type: "module", dependencies }));
    npm(dir.root, "install");
  }
  const esbuild = join(fetched("esbuild", "0.28.2"), "bin/esbuild");
  const flags = ["--bundle", "--packages=external", "--format=esm", "--target=node20.16"];
  dir.write("bundle.js", exec(ROOT, oldestNode(), esbuild, ...flags, file));
  return "bundle.js";
}

/** The tests that Deno finds in `file`. A runtime that runs out of events ends before the last. */
export function testsIn(file) {
  const list =
    `Deno.test = ({ name, ignore }) => console.log(ignore ? "skip" : "ok", name); await import(Deno.args[0]);`;
  return exec(
    ROOT,
    Deno.execPath(),
    "eval",
    "--config=dev.json",
    list,
    pathToFileURL(join(ROOT, file)).href,
  ).match(
    /.+/g,
  ) ?? [];
}
