import { histories, play } from "./history.ts";
import * as mirror from "./mirror_story.ts";
import * as naming from "./naming_story.ts";
import { judge } from "./verdict.ts";

const PAST = ["oldest", "time"];
const ENDINGS = ["stop", "kill", "reboot"];

/** Each kind of history, with what happens in it. */
export const HISTORIES = {
  "follow delivers exactly the written lines": {},
  "follow loses deleted lines only with a gap": { lossy: true },
  "follow resumes after a stop or a crash at any step": { extras: ENDINGS },
  "follow resumes while generations are deleted": { extras: ENDINGS, lossy: true },
  "follow starts at the oldest copy or at a time": { starts: PAST, extras: ENDINGS },
  "follow resumes from a cursor alone": { extras: ["reconnect"] },
  "follow goes on when a change of settings leaves copies over": {
    extras: ["reconfigure", ...ENDINGS],
  },
  "follow minds no other log with a related name": { neighbour: true, extras: ENDINGS },
  "follow holds no handle where that would block a writer": { blocks: true, extras: ENDINGS },
  "follow takes a list of paths": { list: true, extras: ENDINGS },
  "watchDir holds none either, while generations are deleted": {
    tree: true,
    blocks: true,
    lossy: true,
  },
  "watchDir starts at the oldest copy or at a time": { tree: true, starts: PAST },
  "watchDir delivers exactly the written lines": { tree: true },
  "watchDir resumes after a stop or a crash at any step": { tree: true, extras: ENDINGS },
  "watchDir resumes, crashes and deletions included": { tree: true, extras: ENDINGS, lossy: true },
};

/**
 * What is simulated, and how many stories of each a test plays. Those that take longest come last:
 * a history of several logs takes several times as long.
 */
export const KINDS = {
  "copies are read once and in order, whatever their names": {
    stories: () => naming.stories,
    runs: 1000,
  },
  "a mirror is exact, however its syncs are seen": {
    stories: () => mirror.stories(false),
    runs: 300,
  },
  "a mirror whose syncs stall is exact, or the consumer is told": {
    stories: () => mirror.stories(true),
    runs: 300,
  },
  ...Object.fromEntries(
    Object.entries(HISTORIES).map(([name, has]) => [
      name,
      { stories: (mix) => histories(has, mix), runs: has.tree || has.list ? 400 : 1000 },
    ]),
  ),
};

/** Plays a story of any kind, and throws unless the consumer got what it should. */
export function playAndJudge(story, trace) {
  const kind = story.scheme ? naming : story.syncs ? mirror : { play, judge };
  kind.judge(kind.play(story, trace));
}
