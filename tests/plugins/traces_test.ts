import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { multiline } from "../../mod.ts";
import { oldestNode } from "../install/runtimes.ts";
import { lacks, scratch } from "../support.ts";
import { texts, through } from "./support.ts";

/** Each of `traces` makes one record, also straight after another. */
async function assertJoined(preset, ...traces) {
  const records = ["INFO before", ...traces.map((each) => each.trim()), "INFO after"];
  assert.deepEqual(
    texts(await through([multiline({ preset })], records.join("\n").split("\n"))),
    records,
  );
}

function errorsOf(name, source, ...program) {
  using dir = scratch();
  dir.write(name, source);
  return spawnSync(program[0], [...program.slice(1), dir.path(name)], { encoding: "utf8" }).stderr;
}

Deno.test("the preset java joins what java prints", { ignore: lacks("java") }, async () => {
  const source = `class A { public static void main(String[] a) {
    var e = new IllegalStateException("outer", new java.io.IOException("inner"));
    e.addSuppressed(new Error("also"));
    e.printStackTrace(); } }`;
  const trace = errorsOf("A.java", source, "java");
  assert.match(trace, /Suppressed.*Caused by/s);
  await assertJoined("java", trace, `12:00:00 ERROR failed\n${trace}`, trace);
});

Deno.test("the preset python joins what python prints", { ignore: lacks("python3") }, async () => {
  const source = "try: 1/0\nexcept Exception as e: raise KeyError('k') from e";
  const trace = errorsOf("a.py", source, "python3");
  assert.match(trace, /direct cause/);
  await assertJoined("python", trace, `ERROR:root:failed\n${trace}`, trace);
});

Deno.test("the preset node joins what node prints", { ignore: lacks("npm") }, async () => {
  const error = 'new TypeError("outer", { cause: new Error("inner") })';
  const [logged, thrown] = [`console.error(${error})`, `throw ${error}`].map((source) =>
    errorsOf("a.js", source, oldestNode())
  );
  assert.match(thrown, /\^.*\[cause\].*Node\.js/s);
  await assertJoined("node", logged, thrown, logged);
});

Deno.test("the preset go joins a panic", async () => {
  const frames =
    "goroutine 1 [running]:\nmain.(*T).f(0x0, {0x1, 0x2})\n\t/app/main.go:8 +0x1d\ncreated by main.main in goroutine 1\n\t/app/main.go:4";
  const panic =
    `panic: runtime error: nil\n[signal SIGSEGV: segmentation violation]\n\n${frames}\nexit status 2`;
  await assertJoined("go", panic, `2026/01/01 00:00:00 http: panic serving: x\n${frames}`, panic);
});
