import assert from "node:assert/strict";
import { ROOT } from "../support.ts";

Deno.test("strategies and plugins give records their types, in the examples too", async () => {
  const args = ["check", "--quiet", "--config=dev.json", "tests/plugins/inference.ts", "examples"];
  const { success, stderr } = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT }).output();
  assert.ok(success, new TextDecoder().decode(stderr));
});
