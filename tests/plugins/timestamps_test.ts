import assert from "node:assert/strict";
import { timestamps, watchDir } from "../../mod.ts";
import { scratch } from "../support.ts";
import { through } from "./support.ts";

const timesOf = async (lines, options) =>
  (await through([timestamps(options)], lines)).map(({ timestamp }) => timestamp.toISOString());

Deno.test("timestamps() reads the forms of RFC 3339", async () => {
  const forms = {
    "2026-01-31T12:00:00Z up": "2026-01-31T12:00:00.000Z",
    "2026-01-31t12:00:01.5z": "2026-01-31T12:00:01.500Z",
    "2026-01-31T12:00:02.123456789+05:30": "2026-01-31T06:30:02.123Z",
    "[2026-01-31 12:00:03,250-0800] up": "2026-01-31T20:00:03.250Z",
    "2016-12-31T23:59:60Z": "2017-01-01T00:00:00.000Z",
    "2024-02-29T00:00:00Z": "2024-02-29T00:00:00.000Z",
    "2026-01-31 12:00:04 local": new Date(2026, 0, 31, 12, 0, 4).toISOString(),
  };
  assert.deepEqual(await timesOf(Object.keys(forms)), Object.values(forms));
});

Deno.test("timestamps() gives a line without a valid time the last one seen", async () => {
  const time = "2026-01-31T12:00:00.000Z";
  const others = ["", "  at main", "2026-02-30T00:00:00Z", "2026-13-01T00:00:00Z", "at 2020-01-01"];
  assert.deepEqual(await timesOf([time, ...others]), Array(6).fill(time));
});

Deno.test("timestamps() takes a parser", async () => {
  const parser = (text) => new Date(1000 * Number(text));
  assert.deepEqual(
    await timesOf(["60", "none"], { parser }),
    Array(2).fill("1970-01-01T00:01:00.000Z"),
  );
});

Deno.test("timestamps() falls back on the present, not on another file's time", async () => {
  using dir = scratch();
  dir.write("a", "2001-01-01T00:00:00Z\n");
  dir.write("b", "no time\n");
  dir.write("c", "2001-01-01T00:00:00Z\n");
  const before = new Date();
  const records = await Array.fromAsync(
    watchDir(dir.root, { from: "start", live: false, plugins: [timestamps()] }),
  );
  assert.ok(records.find(({ text }) => text === "no time").timestamp >= before);
});

const FORMATS = {
  "2026-03-04T05:06:07+02 a": "03:06:07.000",
  "2026-03-04 05:06:07.1 +0200 a": "03:06:07.100",
  "2026-03-04 05:06:07.123456 +0000 UTC m=+0.1": "05:06:07.123",
  "2026-03-04 05:06:07 CET [7] LOG: a": "04:06:07.000",
  "2026-03-04 05:06:07 GMT-3 a": "08:06:07.000",
  "2026-03-04 05:06:07 -12 degrees": "05:06:07.000",
  "2026-03-04 05:06:07 ESTABLISHED": "05:06:07.000",
  "2026-03-04T05:06Z a": "05:06:00.000",
  "20260304T050607Z a": "05:06:07.000",
  "\x1b[2m2026-03-04T05:06:07+01:00\x1b[0m \x1b[32m INFO\x1b[0m a": "04:06:07.000",
  "\x1b[31mERROR\x1b[0m [2026-03-04 05:06:07,250] a": "05:06:07.250",
  "[WARN ] 2026-03-04 05:06:07 a": "05:06:07.000",
  "I, [2026-03-04T05:06:07.5 #12]  INFO -- : a": "05:06:07.500",
  "<34>1 2026-03-04T05:06:07.003Z host su - ID47 - a": "05:06:07.003",
  '::1 - ann [04/Mar/2026:05:06:07 -0700] "GET /2020-01-01 HTTP/1.1" 200 5': "12:06:07.000",
  "[Wed Mar 04 05:06:07.123456 2026] [core:error] [pid 1] a": "05:06:07.123",
  "2026/03/04 05:06:07 [error] 7#7: *1 a": "05:06:07.000",
  "Mar 04, 2026 5:06:07 PM com.example.Main main": "17:06:07.000",
  "04-Mar-2026 05:06:07.008 INFO [main] a": "05:06:07.008",
  "1772600767 a": "05:06:07.000",
  "1772600767.25 a": "05:06:07.250",
  "[1772600767123] a": "05:06:07.123",
  '{"level":30,"time":1772600767123,"msg":"a"}': "05:06:07.123",
  '{"ts":1772600767.5}': "05:06:07.500",
  '{"t":{"$date":"2026-03-04T05:06:07.001+00:00"},"s":"I"}': "05:06:07.001",
  '{"q":{"time":"2001-01-01T00:00:00Z"},"time":12, "@timestamp": "2026-03-04T05:06:07Z"}':
    "05:06:07.000",
  '{"msg":"x,\\"time\\":1000000000 {","timestamp":"2026-03-04 05:06:07"}': "05:06:07.000",
  'level=info msg="at time=2001-01-01T00:00:00Z" ts=2026-03-04T05:06:07Z': "05:06:07.000",
  'time="2026-03-04T05:06:07-01:00" level=info': "06:06:07.000",
};

Deno.test("timestamps() finds each format by itself, also on the lines that follow", async () => {
  for (const [line, time] of Object.entries(FORMATS)) {
    const times = await timesOf([line, line], { timeZone: "UTC" });
    assert.deepEqual([line, ...times], [line, ...Array(2).fill(`2026-03-04T${time}Z`)]);
  }
});

Deno.test("timestamps() notices a change of zone within a minute", async () => {
  const lines = ["", "Z", "+01", "+01:30", " UTC", ""].map((zone) =>
    `2026-03-04 05:06:07${zone} a`
  );
  const times = await timesOf(lines, { timeZone: "-02:00" });
  assert.deepEqual(times.map((time) => time.slice(11, 16)), [
    "07:06",
    "05:06",
    "04:06",
    "03:36",
    "05:06",
    "07:06",
  ]);
});

Deno.test("timestamps() takes a missing year for the last that is not in the future", async () => {
  const lines = [
    "Dec 31 23:59:58 host a",
    "Jan  1 00:00:09 host a",
    "E1231 23:59:58.500000   12 a.go:1] a",
    "12-31 23:59:58.250  12  34 I tag: a",
    "Feb 29 01:00:00 host a",
  ];
  const { now } = Date;
  try {
    for (const today of ["2026-12-31T23:59:59Z", "2027-01-01T00:00:10Z"]) {
      Date.now = () => Date.parse(today);
      assert.deepEqual(await timesOf(lines, { timeZone: "UTC" }), [
        "2026-12-31T23:59:58.000Z",
        "2027-01-01T00:00:09.000Z",
        "2026-12-31T23:59:58.500Z",
        "2026-12-31T23:59:58.250Z",
        "2024-02-29T01:00:00.000Z",
      ]);
    }
  } finally {
    Date.now = now;
  }
});

Deno.test("timestamps() knows a zone's summer time", async () => {
  const lines = ["03-29 01:59", "03-29 03:00", "10-25 02:30", "10-25 03:00"].map((each) =>
    `2026-${each}:00`
  );
  const times = await timesOf(lines, { timeZone: "Europe/Paris" });
  assert.deepEqual(times.map((time) => time.slice(11, 16)), ["00:59", "01:00", "00:30", "02:00"]);
});

Deno.test("timestamps() never guesses between day and month, and warns once", async () => {
  for (const line of ["03/04/2026 05:06:07 a", "13.04.26 05:06 a", "03-04 05:06:07 a", "no time"]) {
    const records = await through([timestamps()], [line, line]);
    const [warning, ...others] = records.filter(({ kind }) => kind === "warning");
    assert.deepEqual([warning.code, others], ["no-times", []]);
    assert.match(warning.message, /format/);
    assert.ok(records.every(({ hasOwnTime }) => !hasOwnTime));
  }
});

Deno.test("timestamps() says whose time it is, and takes a header or a number for none", async () => {
  const records = await through([timestamps()], [
    "time,text",
    "2026-03-04T05:06:07Z,a",
    "1772600767 bytes",
  ]);
  assert.deepEqual(records.map(({ hasOwnTime }) => hasOwnTime), [false, true, false]);
});

Deno.test("timestamps() takes a format", async () => {
  const formats = {
    "%d/%m/%Y %H:%M:%S": "x 04/03/2026 05:06:07",
    "%m.%d.%y %I:%M:%S.%f %p %z": "3.4.26 6:06:07.0 am +01:00",
    "(%e %B %Y, %T)": "( 4 March 2026, 05:06:07)",
    "at %s": "7 at 1772600767",
    "DD/MM/YYYY HH:mm:ss": "04/03/2026 05:06:07",
  };
  for (const [format, line] of Object.entries(formats)) {
    assert.deepEqual(await timesOf([line], { format, timeZone: "UTC" }), [
      "2026-03-04T05:06:07.000Z",
    ]);
  }
  for (const format of ["%T", "%Q", "%d %d %m", ""]) {
    assert.throws(() => timestamps({ format }), /format takes/);
  }
});
