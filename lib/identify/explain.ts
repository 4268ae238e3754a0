import type { Decision } from "./decide.ts";
import type { LogFacts } from "./facts.ts";
import { lengthOf } from "./fingerprint.ts";
import type { Trace } from "./history.ts";
import type { Plan } from "./plan.ts";
import type { Wait } from "./wait.ts";

/** Says what was known of a log, and what each of its files is and by which rule. */
export function explain(log: LogFacts, outcome: Plan | Wait, verdicts: Decision["verdicts"]) {
  const { path, live, files, history: { past, generations } } = log;
  const brief = (trace: Trace) =>
    `${trace.phase ?? "past"} ${lengthOf(trace.print)} bytes in ${trace.fileId}`;
  const places = "places" in outcome ? [...outcome.places] : [];
  const lines = [...new Set([...live ? [live] : [], ...files, ...places.map(([, file]) => file)])]
    .map((file) => {
      const { is = "a log", rule = "no rule" } = verdicts.get(file) ?? {};
      const holds = places.filter(([, each]) => each === file).map(([trace]) =>
        ` = ${brief(trace)}`
      );
      return `${file.path} (${file.info.size} bytes in ${file.info.id}): ${is} by "${rule}"${holds}`;
    });
  const result = "places" in outcome
    ? outcome.arrivals.map(({ file, loss }) => `then ${loss?.message ?? file!.path}`)
    : [`wait for ${[...outcome.doubt.keys()].join("; ")}`];
  return [`${path} knew: ${[...past, ...generations].map(brief).join(", ")}`, ...lines, ...result]
    .join("\n  ");
}
