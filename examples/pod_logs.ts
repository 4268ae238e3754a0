// Prints what the containers on a Kubernetes node write, each line after its container's folder.
//
//   deno run -R examples/pod_logs.ts /var/log/pods

import { dirname, relative } from "node:path";
import process from "node:process";
import { container, watchDir } from "@spoor/spoor";

const [pods] = process.argv.slice(2);
const records = watchDir(pods, {
  recursive: true,
  from: { lastLines: 10 },
  select: [{ match: "**/*.log", plugins: [container()] }],
});

for await (const record of records) {
  if (record.kind !== "line") continue;
  console.log(relative(pods, dirname(record.path)), record.stream, record.text);
}
