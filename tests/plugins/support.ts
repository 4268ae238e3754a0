import { follow } from "../../mod.ts";
import { asText, scratch } from "../support.ts";

/** The records that `plugins` make of a file with these lines. */
export async function through(plugins, lines, options) {
  using dir = scratch();
  dir.write("app.log", asText(lines));
  return await Array.fromAsync(
    follow(dir.path("app.log"), { from: "start", live: false, plugins, ...options }),
  );
}

/** Each record as a list of the named fields. */
export const pick = (records, ...fields) =>
  records.map((record) => fields.map((field) => record[field]));

/** Each record's text, or else its code or kind. */
export const texts = (records) => records.map(({ text, code, kind }) => text ?? code ?? kind);

/** The next `count` records, leaving the follower open. */
export const take = (follower, count) =>
  Array.fromAsync({ length: count }, async () => (await follower.next()).value);
