// Takes up a JSON file's settings whenever it is saved, and keeps the old ones if it is broken.
//
//   deno run -R examples/reload_settings.ts settings.json

import process from "node:process";
import { follow, json } from "@spoor/spoor";

interface Settings {
  logLevel: string;
}

const versions = follow(process.argv[2], { strategy: "replace", plugins: [json<Settings>()] });

for await (const record of versions) {
  if (record.kind === "replace" && record.value) console.log("log level:", record.value.logLevel);
  if (record.kind === "warning") console.error(record.message);
}
