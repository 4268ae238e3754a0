// Compares output, diagnostics and exit status with those of the machine's GNU tail.
// SPOOR_SEED and SPOOR_RUNS make it try other and more command lines.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import fs from "node:fs";
import process from "node:process";
import * as fc from "fast-check";
import { asText, numbered, scratch } from "../support.ts";
import { lacksGnuTail, run } from "./command.ts";

const ignore = lacksGnuTail();
const seed = Number(process.env.SPOOR_SEED ?? 1);
const numRuns = Number(process.env.SPOOR_RUNS ?? 100);

const FILES = {
  "empty": "",
  "short": asText(numbered(14)),
  "unfinished": "one\r\ntwo\r\n\r\nthree",
  "blank": "\n".repeat(12),
  "nuls": "a\0b\nc\0\0d\n\0e",
  "utf16": Buffer.from("\ufeffone\ntwo\n\u0a0a\n", "utf16le"),
  "binary": Uint8Array.from({ length: 200_000 }, (_, i) => Math.imul(i, i + 7) >>> 11),
  "one block": "x".repeat(65_535) + "\n",
  "it's long": `first\n${"y".repeat(140_000)}\nlast\n`,
  "é\n\x1b": "strange name\n",
  "large": asText(numbered(300_000)),
};

function awkwardFiles() {
  const dir = scratch();
  for (const [name, data] of Object.entries(FILES)) dir.write(name, data);
  fs.mkdirSync(dir.path("a dir"));
  dir.link("loop", "loop");
  return dir;
}

/** Each of `cases` is the arguments and the options of a run. */
async function compare(dir, cases) {
  const compareOne = async ([args, options]) => {
    const [ours, gnu] = await Promise.all([
      run(dir, args, { binary: true, ...options }),
      // Through the shell, GNU tail is started under its bare name.
      run(dir, args, { binary: true, shell: '"$@"', ...options, program: ["tail"] }),
    ]);
    const context = JSON.stringify([args, options, ours.err, gnu.err]);
    assert.equal(ours.err.replace(/^(Try ')?spoor/gm, "$1tail"), gnu.err, context);
    assert.equal(ours.status, gnu.status, context);
    assert.ok(ours.out === gnu.out, `${ours.out.length} for ${gnu.out.length} bytes: ${context}`);
  };
  while (cases.length > 0) await Promise.all(cases.splice(0, 4).map(compareOne));
}

const pick = fc.constantFrom;
const joined = (...parts) => fc.tuple(...parts).map((each) => each.join(""));
const digits = fc.oneof(fc.nat(15), pick(0, 1, 2, 511, 65_535, 65_536, 65_537, 140_001, 299_999));
const count = joined(
  pick("", "", "+", "+", "-"),
  fc.oneof(digits, digits, digits, joined(fc.nat(3), pick("b", "k", "K", "kB", "KiB", "M", "MB"))),
);
const counting = fc.tuple(
  pick("-n", "-c", "-qn", "-zc", "--lines", "--by", "--l"),
  count,
  fc.boolean(),
)
  .map(([flag, n, isApart]) => isApart ? [flag, n] : [flag + (flag[1] === "-" ? "=" : "") + n]);
const toggle = pick(
  "-q",
  "-v",
  "-z",
  "-vz",
  "--sil",
  "--verb",
  "--z",
  "--r",
  "--p=1",
  "-s.5",
  "--m=3",
);
const operand = fc.oneof(
  { weight: 4, arbitrary: pick(...Object.keys(FILES)) },
  { weight: 1, arbitrary: pick("-", "-", "missing", "short/x", "loop", "", "/dev/null") },
  { weight: 1, arbitrary: pick("-", "/proc/version", "/sys/devices/system/cpu/possible") },
);
const modern = fc.array(fc.oneof(counting, counting, toggle, operand, operand, operand), {
  maxLength: 6,
}).map((args) => args.flat());
const old = fc.tuple(
  joined(pick("-", "+"), digits, pick("", "", "l", "c", "b")),
  fc.subarray(["--"]),
  fc.array(operand, { maxLength: 1 }),
).map((args) => args.flat());
// After a redirected file, `cat` shows where the command left its position.
const stdin = fc.tuple(pick(...Object.keys(FILES)), pick("pipe", 0, 1, 9, 70_000)).map((
  [IN, skip],
) => ({
  env: { IN },
  shell: skip === "pipe"
    ? 'cat "$IN" 2>/dev/null | "$@"'
    : `{ head -c ${skip} >/dev/null; "$@"; status=$?; cat; exit $status; } <"$IN"`,
}));

Deno.test("spoor agrees with GNU tail on seeded command lines", { ignore }, async () => {
  using dir = awkwardFiles();
  const cases = await fc.sample(fc.tuple(fc.oneof(modern, modern, old), stdin), { seed, numRuns });
  assert.equal(cases.length, numRuns);
  await compare(dir, cases);
});

Deno.test("spoor agrees with GNU tail on odd and wrong command lines", { ignore }, async () => {
  using dir = awkwardFiles();
  const lines = [
    ...["-x", "--foo=3", "--v", "--s", "---", "--quiet=1", "--lines", "-n", "-n1 -5", "-2k"],
    ...["--follow=x", "--follow=", "-F", "-F short -", "-s x", "-s -1", "-s inf", "-s 1e-1"],
    ...["--pid=-1", "--pid=2147483648", "--max-u=1k", "---d", "---p -n1", "-n0 missing"],
    ...["+ short", "+c short", "-l short", "-b short", "-c short", "-b missing", "-- -5"],
    ...["-f missing", "-f - missing", "-f", "-n +2 -c 2 short"],
  ].map((line) => line.split(" "));
  const counts = [
    "",
    " 2",
    "+",
    "-+2",
    "--2",
    "k",
    "+k",
    "1g",
    "1KD",
    "1bB",
    "15E",
    "16E",
    "0Z",
    "'",
  ];
  const folders = [["-n2"], ["-n+1"], ["-n+2"], ["-c+1"]].map((n) => [...n, "a dir", "short"]);
  const names = ["a'b", "a'b$", "\n", "a\tb", "a'\nb", "\x7f'"];
  await compare(dir, [
    ...[...lines, ...counts.map((n) => ["-c", n, "short"]), ...folders, ["-f", "a dir"], names]
      .map((args) => [args, { input: FILES.short }]),
    [["-n", "x\n"], { env: { LC_ALL: "C.UTF-8" } }],
    [["short", "-n1"], { env: { POSIXLY_CORRECT: "1" } }],
    [[], { shell: '"$@" <"a dir"' }],
  ]);
});
