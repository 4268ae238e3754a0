// Which lines belong to a stack trace.

import { findLevel } from "./level.ts";
import { isAtLeast } from "./level_names.ts";

/** A language whose stack traces {@linkcode multiline} knows. */
export type Preset = "java" | "python" | "node" | "go";

/** Whether `text` goes on from the lines of `group`. */
export type Joins = (text: string, group: readonly { text: string }[]) => boolean;

const JAVA_HEAD = /^(?:[a-z_$][\w$]*\.)+[A-Z][\w$]*(?:Exception|Error|Throwable)\b/;
const JAVA_BODY = /^\s+(?:at |\.\.\. \d+ |Suppressed: )|^\s*Caused by: |^\t/;
const PYTHON_HEAD = /^(?: +\+ Exception Group )?Traceback \(most recent call last\):/;
const PYTHON_CHAIN = /^(?:During handling of the above|The above exception was the direct)/;
const NODE_HEAD = /^(?:Uncaught )?(?:\w*(?:Error|Exception))\b(?: \[\w+\])?(?::|$)/;
const GO_HEAD = /^(?:panic|fatal error): /;
const GOROUTINE = /^goroutine \d+ .*\[.*\]:$|^runtime stack:$/;
const GO_BODY = /^$|^\t|^\S+\(.*\)$|^(?:created by |\[signal |exit status |\.\.\.)/;

/** A trace goes with the line before it if that tells of trouble, and has no trace yet. */
const isAnnounced: Joins = (_, [{ text }, second]) =>
  !second && (text.endsWith(":") || isAtLeast(findLevel(text)?.level, "warn"));

export const PRESETS: Record<Preset, Joins> = {
  java: (text, group) => JAVA_BODY.test(text) || (JAVA_HEAD.test(text) && isAnnounced(text, group)),

  python(text, group) {
    const last = (group.findLast((line) => line.text !== "") ?? group[0]).text;
    if (PYTHON_HEAD.test(text)) return PYTHON_CHAIN.test(last) || isAnnounced(text, group);
    if (!group.some((line) => PYTHON_HEAD.test(line.text))) return false;
    // The exception is the one line after the frames that is not indented.
    const isException = /^ +[^ |+]/.test(last) && /^[A-Za-z_][\w.]*(?::|$)/.test(text);
    return isException || /^\s|^$/.test(text) || PYTHON_CHAIN.test(text);
  },

  node(text, group) {
    // An uncaught error starts with its place, its source line and a caret.
    const isUncaught = /^\S+:\d+$/.test(group[0].text);
    const hasFrames = group.some((line) => /^\s+at /.test(line.text));
    if (isUncaught && (!hasFrames || /^$|^Node\.js v/.test(text))) {
      return group.length === 1 || /^\s*\^*$|^\s|^Node\.js v/.test(text) || NODE_HEAD.test(text);
    }
    if (NODE_HEAD.test(text)) return isAnnounced(text, group);
    return /^\s+at /.test(text) || (hasFrames && /^\s+\S|^[}\]]$/.test(text));
  },

  go(text, group) {
    if (GO_HEAD.test(text)) return isAnnounced(text, group) && !GO_HEAD.test(group[0].text);
    const isInTrace = group.some((line) => GO_HEAD.test(line.text) || GOROUTINE.test(line.text));
    return GOROUTINE.test(text) || (isInTrace && GO_BODY.test(text));
  },
};
