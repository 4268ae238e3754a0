import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import fs from "node:fs";
import { Store } from "../../lib/checkpoint/store.ts";
import { follow } from "../../mod.ts";
import { onWindows } from "../cli/command.ts";
import { MemoryDisk } from "../simulation/memory_disk.ts";
import { numbered, scratch } from "../support.ts";
import { brief, catchUp, stampOfCheckpoint, watchLogs, withoutEvents } from "./support.ts";

const [FILE, JOURNAL] = ["/state.json", "/state.json.journal"];
const VERSION_1 = fs.readFileSync(new URL("fixtures/version_1.json", import.meta.url));
const REAL_ENTRY = JSON.parse(VERSION_1).files["/srv/logs/app.log"];

const entry = (content) => JSON.stringify({ ...REAL_ENTRY, content });
const keyOf = (number) => `/logs/日誌 ${number}.log`;

/** A store as `watchDir("/logs")` has it. */
function open(disk, beforeCall) {
  const store = Store.open(disk.view(beforeCall), FILE);
  store.claim("/logs");
  return store;
}

/** Saves `{ number: content }`, where no content removes the entry. */
function save(store, changes) {
  for (const [number, content] of Object.entries(changes)) {
    store.set("files", keyOf(number), content && entry(content));
  }
  store.save();
}

const all = (count, content) =>
  Object.fromEntries(Array.from({ length: count }, (_, number) => [number, content]));

/** A disk with a checkpoint of `count` files, and then `saves`. */
function diskWith(count, ...saves) {
  const disk = new MemoryDisk();
  const store = open(disk);
  store.set("directories", "/logs", '{"since":0}');
  for (const changes of [all(count, 1), ...saves]) save(store, changes);
  return disk;
}

/** What the next process finds, as `{ number: content }`. */
function found(disk) {
  const store = open(disk);
  const row = (key) => [/\d+/.exec(key)[0], JSON.parse(store.get("files", key)).content];
  return Object.fromEntries(store.unclaimed("files").map(row));
}

const merged = (...states) => JSON.parse(JSON.stringify(Object.assign({}, ...states)));
const put = (disk, path, data) => disk.files.set(path, { data, synced: data });
const bytesOf = (disk, path) => disk.files.get(path).data;

Deno.test("a small checkpoint stays one file", () => {
  assert.deepEqual([...diskWith(10, { 0: 2 }, { 0: 3 }).files.keys()], [FILE]);
});

Deno.test("changes to every table come back from the journal", () => {
  const disk = diskWith(50);
  const base = bytesOf(disk, FILE);
  const store = open(disk);
  store.set("directories", "/logs", '{"since":5}');
  store.set("copies", keyOf(0), "[]");
  save(store, { 0: 2, 1: undefined, 50: 3 });
  store.close();
  assert.equal(bytesOf(disk, FILE), base);
  assert.deepEqual(found(disk), merged(all(50, 1), { 0: 2, 1: undefined, 50: 3 }));
  assert.equal(open(disk).get("directories", "/logs"), '{"since":5}');
  assert.equal(open(disk).get("copies", keyOf(0)), "[]");
});

Deno.test("one busy file among 10,000 costs under 50 KB a save, compaction included", () => {
  const disk = diskWith(10_000);
  const view = disk.view();
  // Only the journal's length matters here, and MemoryDisk copies a file to append to it.
  let [appended, rewrites] = [0, 0];
  const store = Store.open({
    ...view,
    append: (_, text) => appended += Buffer.byteLength(text),
    size: (path) => path === JOURNAL ? appended : view.size(path),
    rename: (from, to) => (rewrites++, view.rename(from, to)),
  }, FILE);
  const size = bytesOf(disk, FILE).length;
  disk.bytesWritten = 0;
  let saves = 0;
  while (rewrites === 0 && appended <= size) save(store, { 0: ++saves + 1 });
  assert.ok(size > 4_000_000 && rewrites === 1);
  assert.ok((appended + disk.bytesWritten) / saves < 2000, `${saves} saves`);
  assert.deepEqual([...disk.files.keys()], [FILE]);
  assert.equal(found(disk)[0], saves + 1);
});

// These start a journal, add to it, outgrow the file, and start another journal.
const SAVES = [{ 0: 2, 1: 2 }, { 1: undefined, 50: 3 }, all(49, 4), { 0: 5, 2: 5 }, { 3: 6 }];
const stateAfter = (count) => merged(all(50, 1), ...SAVES.slice(0, count));

/** Makes `SAVES` until call number `call` fails, once or for good. Gives nothing if none does. */
function failAt(call, { forGood }) {
  const disk = diskWith(50);
  let calls = -Infinity;
  const store = open(disk, () => {
    if (++calls === call || (forGood && calls > call)) throw new Error("no space left");
  });
  calls = 0;
  for (const [done, changes] of SAVES.entries()) {
    try {
      save(store, changes);
    } catch (error) {
      assert.match(error.message, /^cannot save checkpoint \/state.json: no space left/);
      return { disk, store, done };
    }
  }
}

function forEachCall(options, check) {
  let call = 1;
  for (let failed; (failed = failAt(call, options)); call++) check(failed);
  assert.ok(call > 30);
}

function assertOneOf(actual, ...states) {
  assert.ok(states.map((state) => JSON.stringify(state)).includes(JSON.stringify(actual)));
}

const POWER_CUTS = [[], [FILE], [JOURNAL], [FILE, JOURNAL]]
  .flatMap((names) => [{ names, content: false }, { names, content: true }]);

Deno.test("a crash or power cut at any call leaves the old state or the new", () => {
  for (const cut of [undefined, ...POWER_CUTS]) {
    forEachCall({ forGood: true }, ({ disk, done }) => {
      if (cut) disk.cutPower(cut);
      const state = found(disk);
      assertOneOf(state, stateAfter(done), stateAfter(done + 1));
      save(open(disk), { 7: 7 });
      disk.cutPower();
      assert.deepEqual(found(disk), { ...state, 7: 7 });
    });
  }
});

Deno.test("a power cut while a crash is being mended loses no finished save", () => {
  for (const names of [[FILE], [JOURNAL]]) {
    for (let second = 1; second <= 12; second++) {
      forEachCall({ forGood: true }, ({ disk, done }) => {
        let calls = -Infinity;
        const store = open(disk, () => assert.ok(++calls < second, "killed"));
        calls = 0;
        try {
          save(store, { 7: 7 });
        } catch (error) {
          assert.match(error.message, /killed/);
        }
        disk.cutPower({ names, content: true });
        const states = [stateAfter(done), stateAfter(done + 1)];
        assertOneOf(found(disk), ...states, ...states.map((state) => ({ ...state, 7: 7 })));
      });
    }
  }
});

Deno.test("a save that fails at any call is made good by the next", () => {
  forEachCall({ forGood: false }, ({ disk, store, done }) => {
    save(store, { 7: 7 });
    save(store, { 8: 8 });
    disk.cutPower();
    assert.deepEqual(found(disk), { ...stateAfter(done + 1), 7: 7, 8: 8 });
  });
});

Deno.test("a journal that is cut at any byte keeps its whole saves, and takes more", () => {
  const disk = diskWith(50, { 0: 2 }, { 1: undefined });
  const journal = bytesOf(disk, JOURNAL);
  for (let length = 0; length < journal.length; length++) {
    put(disk, JOURNAL, journal.subarray(0, length));
    save(open(disk), { 7: 7 });
    assert.deepEqual(found(disk), { ...all(50, 1), 0: length > journal.indexOf(10) ? 2 : 1, 7: 7 });
  }
});

const DAMAGE = {
  "a changed digit": ([a, b, c]) => [a, b.replace('"content":3', '"content":9'), c],
  "NULs at its start": ([a, b, c]) => ["\0".repeat(a.length), b, c],
  "a missing line": ([a, , c]) => [a, c],
  "a line too many": ([a, b, c]) => [a, "", b, c],
};

for (const [what, damage] of Object.entries(DAMAGE)) {
  Deno.test(`a journal with ${what} is refused and left as it is`, () => {
    const disk = diskWith(50, { 0: 2 }, { 0: 3 }, { 0: 4 });
    const damaged = Buffer.from(`${damage(`${bytesOf(disk, JOURNAL)}`.split("\n")).join("\n")}\n`);
    put(disk, JOURNAL, damaged);
    assert.throws(() => open(disk), /damaged.*\.journal.*restore it from a backup, or delete it/);
    assert.equal(bytesOf(disk, JOURNAL), damaged);
    disk.files.delete(FILE);
    assert.deepEqual(found(disk), {});
  });
}

Deno.test("a journal is not applied to another file, even one with the same entries", () => {
  const disk = diskWith(50, { 0: 2 }, { 1: 2 });
  put(disk, FILE, bytesOf(diskWith(50), FILE));
  assert.deepEqual(found(disk), all(50, 1));
  save(open(disk), { 7: 7 });
  assert.deepEqual(found(disk), { ...all(50, 1), 7: 7 });
});

for (const path of [FILE, JOURNAL]) {
  Deno.test(`the next save makes up for a ${path} that was deleted while in use`, () => {
    const disk = diskWith(50);
    const store = open(disk);
    save(store, { 0: 2 });
    disk.files.delete(path);
    save(store, { 1: 3 });
    assert.deepEqual(found(disk), { ...all(50, 1), 0: 2, 1: 3 });
  });
}

Deno.test("version 1 is left alone until a change, which keeps its other entries", () => {
  const disk = diskWith(50, { 0: 2 });
  const old = { ...JSON.parse(bytesOf(disk, FILE)), version: 1, id: undefined, copies: undefined };
  put(disk, FILE, Buffer.from(JSON.stringify(old)));
  disk.bytesWritten = 0;
  const store = open(disk);
  save(store, { 0: 1 });
  assert.equal(disk.bytesWritten, 0);
  save(store, { 1: 3 });
  const { version, files } = JSON.parse(bytesOf(disk, FILE));
  assert.deepEqual([version, files], [2, { ...old.files, [keyOf(1)]: JSON.parse(entry(3)) }]);
  assert.deepEqual([...disk.files.keys()], [FILE]);
});

/** A folder of 100 logs that have been read to their ends. */
async function manyLogs() {
  const dir = scratch();
  for (const name of numbered(100)) dir.write(`logs/${name}.log`, `${name}\n`);
  assert.equal((await catchUp(watchLogs, dir)).length, 100);
  return dir;
}

Deno.test("watchDir: short runs over many files write only to the journal", async () => {
  using dir = await manyLogs();
  const stamp = stampOfCheckpoint(dir);
  const journal = () => fs.statSync(dir.path("state.json.journal"), { throwIfNoEntry: false });
  const before = journal()?.size ?? 0;
  for (const text of ["one", "two"]) {
    dir.append("logs/line 1.log", `${text}\n`);
    assert.deepEqual(await catchUp(watchLogs, dir), [text]);
  }
  if (!onWindows) assert.equal(journal().mode & 0o777, 0o600);
  dir.append("state.json.journal", '123 {"base":');
  dir.write("logs/new.log", "three\n");
  assert.deepEqual(await catchUp(watchLogs, dir), ["<appeared>", "three"]);
  const { size, mtimeMs } = journal();
  assert.deepEqual(await catchUp(watchLogs, dir), []);
  assert.deepEqual([journal().size, journal().mtimeMs], [size, mtimeMs]);
  assert.equal(stampOfCheckpoint(dir), stamp);
  assert.ok(size - before < 5000, `${size - before} bytes`);
});

Deno.test("a checkpoint without its journal repeats lines, and skips none", async () => {
  using dir = await manyLogs();
  const options = { from: "end", live: false, checkpoint: dir.path("state.json") };
  const followOther = () => Array.fromAsync(follow(dir.path("other.log"), options), brief);
  dir.write("other.log", "old\n");
  assert.deepEqual(await followOther(), []);
  dir.append("other.log", "one\n");
  dir.append("logs/line 1.log", "two\n");
  dir.write("logs/new.log", "three\n");
  const both = async () =>
    withoutEvents([...await followOther(), ...await catchUp(watchLogs, dir, options)]).sort();
  assert.deepEqual(await both(), ["one", "three", "two"]);
  dir.remove("state.json.journal");
  assert.deepEqual(await both(), ["one", "three", "two"]);
});
