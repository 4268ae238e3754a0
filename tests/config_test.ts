import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { watchGlob } from "../mod.ts";
import { loadConfig } from "../lib/config.ts";
import { watchDir } from "../mod.ts";
import { scratch } from "./support.ts";

const OPTIONS = '"dir": "lögs",\n"from": "start",\n"live": false';
const CONFIGS = {
  "spoor.json": `{\n${OPTIONS},\n"select": [{ "match": "*.log", "plugins": [
    { "use": "multiline", "continuation": "^ " }, { "use": "grep", "keep": "é" }] }]\n}\n`,
  "spoor.js": `export default async ({ multiline, grep }) => ({\n${OPTIONS},
    select: (path) => path.endsWith(".log") ? "line" : "ignore",
    plugins: [multiline({ continuation: /^ / }), grep(/é/)] });\n`,
  "spoor.ts": `import { type Config, defineConfig, grep, multiline } from "@spoor/spoor";
    const config: Config = {\n${OPTIONS}, exclude: "*.txt",
      plugins: [multiline({ continuation: /^ / }), grep(/é/)] };
    export default defineConfig(config);\n`,
};
const SAVED = {
  "as UTF-8": (text) => text,
  "with a BOM and CRLF": (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
  "as UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "as UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "as UTF-16 without a BOM": (text) => Buffer.from(text, "utf16le"),
};

for (const [name, text] of Object.entries(CONFIGS)) {
  for (const [how, encode] of Object.entries(SAVED)) {
    Deno.test(`${name} loads when saved ${how}`, async () => {
      using folder = scratch();
      folder.write("lögs/a.log", "café\n 1\ntea\n");
      folder.write("lögs/b.txt", "é\n");
      folder.write(name, encode(text));
      const { dir, ...options } = await loadConfig(folder.path(name));
      const texts = await Array.fromAsync(watchDir(dir, options), ({ text }) => text);
      assert.deepEqual(texts, ["café\n 1"]);
    });
  }
}

Deno.test("relative paths are taken from the config's directory", async () => {
  using dir = scratch();
  dir.write("etc/a.json", JSON.stringify({ dir: dir.path("logs"), checkpoint: "state.json" }));
  assert.deepEqual(await loadConfig(dir.path("etc/a.json")), {
    dir: dir.path("logs"),
    checkpoint: dir.path("etc/state.json"),
  });
});

/** Checks that a config is refused in one line, which starts with its path and then `reason`. */
async function assertRefused(name, content, reason) {
  using dir = scratch();
  dir.write(name, content);
  const { message } = await loadConfig(dir.path(name)).then(assert.fail, (error) => error);
  const start = `${dir.path(name)}: ${reason}`;
  assert.equal(message.slice(0, start.length), start);
  assert.doesNotMatch(message, /\n/);
}

Deno.test("a wrong key is refused with its path and what it takes", async () => {
  const rule = (options) => ({ select: [{ match: "a" }, { match: "b", ...options }] });
  const plugin = (entry) => rule({ plugins: [{ use: "json" }, entry] });
  const cases = [
    [{ dir: undefined }, "dir takes the path of a directory"],
    [{ recursiv: true }, "recursiv is not an option; there are dir, "],
    [{ recursive: "yes" }, 'recursive takes true or false, not "yes"'],
    [{ select: {} }, "select takes a list of rules"],
    [{ select: ["*.log"] }, "select[0] takes an object"],
    [rule({ match: undefined }), "select[1].match takes a glob"],
    [rule({ strategy: "lines" }), 'select[1].strategy takes "line" or "chunk"'],
    [rule({ live: false }), "select[1].live is not an option"],
    [rule({ strategy: "bytes", plugins: [{ use: "json" }] }), "select[1]: plugins work on text"],
    [plugin("json"), 'select[1].plugins[1] takes a plugin, such as { "use": "json" }'],
    [{ plugins: { use: "json" } }, 'plugins takes a list of plugins, such as [{ "use": "json" }]'],
    [plugin({ use: "yaml" }), 'select[1].plugins[1].use takes "timestamps" or "json"'],
    [plugin({ use: "grep", keep: "(" }), "select[1].plugins[1].keep takes a valid regular"],
    [plugin({ use: "multiline" }), "select[1].plugins[1] takes either start or continuation"],
    [plugin({ use: "json", strict: true }), "select[1].plugins[1].strict is not an option"],
  ];
  for (const [options, reason] of cases) {
    await assertRefused("a.json", JSON.stringify({ dir: "logs", ...options }), reason);
  }
});

Deno.test("a file that is no config is refused", async () => {
  const cases = [
    ["a.yaml", "dir: logs", "a config is a .json, .js or .ts file"],
    ["a.json", "", "it is not JSON: "],
    [
      "a.json",
      '{\r\n"dir": "logs"\n  "live": true}',
      "it is not JSON: comma expected at line 3, column 3",
    ],
    ["a.json", '{"dir": "logs", "files": "*"}', "files goes with neither dir nor recursive"],
    ["a.json", "[]", "a config takes an object"],
    ["a.json", Buffer.from('{"dir":"lögs"}', "latin1"), "it is neither UTF-8 nor UTF-16"],
    ["a.js", "export const dir = 'logs';", "it has no default export"],
    ["a.js", "export default () => { throw new Error('no'); };", "no"],
    ["a.ts", "export default {", ""],
  ];
  for (const each of cases) await assertRefused(...each);
});

Deno.test("a config may have comments, trailing commas, $schema and files", async () => {
  using dir = scratch();
  const text =
    `{ // Logs.\n "$schema": "x", /* "dir": "no" */ "files": ["a/*.log", "!a/b.log", "!*.gz",], }`;
  dir.write("[x] (1)/spoor.jsonc", text);
  for (const name of ["a.log", "b.log"]) dir.write(`[x] (1)/a/${name}`, `${name}\n`);
  const { files, ...options } = await loadConfig(dir.path("[x] (1)/spoor.jsonc"));
  const lines = watchGlob(files, { ...options, live: false }).lines();
  assert.deepEqual(await Array.fromAsync(lines), ["a.log"]);
});
