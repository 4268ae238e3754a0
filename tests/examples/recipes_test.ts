import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { onDeno, onWindows, start } from "../cli/command.ts";
import { ROOT, scratch } from "../support.ts";

const now = new Date().toISOString();
const [OLD, COPY, LIVE] = ["2001-01-01T00:00:00Z old\n", `${now} copy\n`, `${now} ready\n`];

/** What each recipe prints, and whether it then waits for more. */
const RECIPES = {
  "Wait for a line, with a timeout": [LIVE],
  "Read the last ten minutes": [COPY + LIVE],
  "Pipe into a web stream": [OLD + COPY + LIVE],
  "Pipe into a Node stream": [LIVE, 0],
  "Move from npm `tail`": [LIVE, "SIGINT"],
  "Ship pod logs": [`"stream":"stdout","text":"hello"}\n`, "SIGINT"],
};

const page = fs.readFileSync(join(ROOT, "docs/recipes.md"), "utf8");
for (const section of page.split(/^## /m).filter((each) => each.includes("```ts"))) {
  const [title] = section.split(/\r?\n/);
  Deno.test(`recipe: ${title}`, async () => {
    const [output, ending] = RECIPES[title];
    using dir = scratch();
    dir.write("app.log.1", OLD + COPY);
    dir.write("app.log", LIVE);
    dir.write("pods/shop/api/0.log", `${now} stdout F hello\n`);
    dir.write("recipe.ts", /```ts\r?\n(.*?)```/s.exec(section)[1]);
    const program = onDeno("-A", `--config=${join(ROOT, "deno.json")}`).slice(0, -1);
    await using recipe = start(dir, ["recipe.ts"], { program });
    await recipe.shows(output);
    if (ending === undefined) assert.equal(await recipe.ended, 0);
    // Windows has no signal to send to another process.
    else if (!onWindows) assert.equal(await recipe.stop("SIGINT"), ending);
    assert.deepEqual([recipe.out.replace(/^\{.*?(?="stream)/, ""), recipe.err], [output, ""]);
  });
}
