// How far the rules look. The bounds keep a look's cost in step with the size of its family.

/** How long a rotation may take over a step that looks like something else. */
export const PATIENCE_MS = 1000;
/** A slow transfer writes in large pieces. One that stands still for longer has been given up. */
export const STALLED_MS = 10_000;
/** How soon after a rotation a hook has made its copy. */
export const HOOK_MS = 60_000;
/** How long a sync is waited for, however busy it is. */
export const LONGEST_SYNC_MS = 300_000;
/** How many files or generations that begin alike are compared with each other. */
export const LOOKALIKES = 8;
/** How many of a log's last generations may have grown, or are asked how they began. */
export const RECENT = 12;
/** How many of a row's newest files are compared with the live file, or with a copy of it. */
export const NEWEST = 16;
/** How many files of a log are opened in a search. */
export const SEARCHED = 256;
