// Never run: inference_test.ts has it type-checked.

import {
  container,
  defineConfig,
  definePlugin,
  follow,
  type FollowOptions,
  grep,
  json,
  type LineRecord,
  logfmt,
  multiline,
  timestamps,
  watchDir,
  watchGlob,
} from "@spoor/spoor";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true
  : false;
type Data<Kind> = Exclude<Kind, "rotation" | "appeared" | "removed" | "gap" | "warning">;
declare function same<A, B>(proof: Same<A, B>): void;

// The strategy decides which data records there are.
for await (const record of follow("a")) {
  same<Data<typeof record.kind>, "line">(true);
  // @ts-expect-error: an event has no text
  record.text;
  // @ts-expect-error: no plugin adds it
  if (record.kind === "line") record.timestamp;
}
for await (const [record] of follow("a", { strategy: "bytes" }).batches()) {
  same<Data<typeof record.kind>, "bytes">(true);
}
// @ts-expect-error: an unknown option
follow("a", { form: "start" });

// Plugins add their fields.
const severity = definePlugin("severity", () => ({
  record: (record) => record.text ? { ...record, severe: record.text.includes("!") } : undefined,
}));
const pairs = definePlugin("pairs", () => {
  const held: LineRecord[] = [];
  return {
    record: (record) => record.kind === "line" ? void held.push(record) : record,
    held: () => held,
    flush: () => held.splice(0),
  };
});
const size = definePlugin("size", () => ({
  record: (record) =>
    record.kind === "line" ? { ...record, size: record.end - record.offset } : record,
}));
const plugins = [timestamps(), json<{ id: number }>(), grep("a"), severity, pairs, size] as const;
for await (const record of follow("a", { plugins })) {
  if (record.kind !== "line") continue;
  same<typeof record.timestamp, Date>(true);
  same<typeof record.value, { id: number } | undefined>(true);
  same<typeof record.severe, boolean>(true);
  same<typeof record.size, number>(true);
  same<typeof record.offset, number>(true);
}
// @ts-expect-error: a plugin returns records
definePlugin("text", () => ({ record: (record) => record.text }));

// Each rule has its own strategy and plugins.
const byRules = watchDir("logs", {
  recursive: true,
  checkpoint: "state.json",
  select: [
    { match: "**/*.log", strategy: "line", plugins: [multiline({ start: /^\d{4}-/ })] },
    { match: "*.json", strategy: "replace", plugins: [json()] },
    { match: "*.tmp", strategy: "ignore" },
  ],
});
for await (const record of byRules) {
  same<Data<typeof record.kind>, "line" | "replace">(true);
  if (record.kind === "replace") same<typeof record.value, unknown>(true);
  // @ts-expect-error: only the other rule has json()
  if (record.kind === "line") record.value;
  byRules.commit(record);
}
// @ts-expect-error: a rule needs `match`
watchDir("logs", { select: [{ strategy: "line" }] });

// A rule inherits what it does not set.
const inheriting = watchDir("logs", {
  strategy: "chunk",
  plugins: [timestamps()],
  select: [{ match: "*" }],
});
for await (const record of inheriting) {
  same<Data<typeof record.kind>, "chunk">(true);
  if (record.kind === "chunk") same<typeof record.timestamp, Date>(true);
}
for await (const record of watchDir("logs", { plugins: [severity] })) {
  if (record.kind === "line") same<typeof record.severe, boolean>(true);
}

const byFunction = watchDir("logs", {
  select(path) {
    if (path.endsWith(".log")) return { plugins: [container()] };
    if (path.endsWith(".json")) return { strategy: "replace", plugins: [json<number>()] };
    if (path.endsWith(".bin")) return "bytes";
  },
});
for await (const record of byFunction) {
  same<Data<typeof record.kind>, "line" | "replace" | "bytes">(true);
  if (record.kind === "line") same<typeof record.stream, "stdout" | "stderr" | undefined>(true);
  if (record.kind === "replace") same<typeof record.value, number | undefined>(true);
}

defineConfig(({ json }) => ({ dir: "logs", select: [{ match: "*", plugins: [json()] }] }));
// @ts-expect-error: a config needs `dir`
defineConfig({ recursive: true });

// `caught-up` is only in the types of those who ask for it.
for await (const record of follow(["a", new URL("b", import.meta.url)], { caughtUp: true })) {
  same<Data<typeof record.kind>, "line" | "caught-up">(true);
}
declare const anyOptions: Omit<FollowOptions, "strategy" | "plugins">;
for await (const record of follow("a", anyOptions)) same<Data<typeof record.kind>, "line">(true);
const pods = watchGlob("*.log", { plugins: [container(), logfmt(), timestamps()], caughtUp: true });
for await (const record of pods) {
  if (record.kind !== "line") continue;
  same<typeof record.hasOwnTime, boolean>(true);
  same<typeof record.value, Record<string, string | true> | undefined>(true);
  follow(record.path, { from: { cursor: pods.cursor(record) } });
}
for await (const line of pods.lines((event) => event.kind === "gap" && event.bytes)) {
  same<typeof line, string>(true);
}
