const PAST = ["oldest", "time"];
const ENDINGS = ["stop", "kill", "reboot"];

/** What is simulated, each with what its histories have. Those that take longest come last. */
export const KINDS = {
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
