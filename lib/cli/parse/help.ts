import { TIERS } from "./flags.ts";
import type { Option, Section } from "./option.ts";

export const VERSION = "spoor 0.1.0\n";

const [COLUMN, WIDTH] = [26, 80];

const USAGE = `Usage: spoor [OPTION]... [FILE]...
   or: spoor [OPTION]... --dir DIR
   or: spoor [OPTION]... --config FILE
Shows the last 10 lines of each FILE, and can follow it without losing a line
when it rotates. Reads standard input if FILE is - or none is given.
`;

const SECTIONS: Record<Section, [title: string, note?: string]> = {
  start: [
    "Where to start",
    `N takes a multiplier: b (512), K or KiB (1024), kB (1000), and likewise M, G,
T, P, E, Z and Y. A SPAN is as in 500ms, 90s, 10m, 2h or 3d. A TIME is a SPAN
ago, a time of day such as 14:30, or a date and time: '2026-01-31 14:30'.`,
  ],
  follow: ["Following"],
  pick: ["Which lines, of those from the start on"],
  output: ["Output"],
  directory: ["Directories, which are followed until stopped"],
  image: ["Disk images"],
  other: [
    "Other",
    `Older forms work too: -5, +5, -20c, -5f, -3lqv, -b N (512-byte blocks), -l N,
+blocks N, +bytes N, +lines N, +follow, +quiet, +silent and +verbose.`,
  ],
};

const EXAMPLES = `Examples:
  spoor -F app.log                           follow through rotations
  spoor --since 1h --level warn -F app.log   the last hour's trouble, and on
  spoor --history --grep timeout app.log     search the rotated copies too
  spoor --dir logs --glob '**/*.log'         follow a whole tree
  node server.js | spoor --pretty            read JSON lines as they come
`;

export function help(): string {
  const sections = Object.entries(SECTIONS).map(([name, [title, note]]) => {
    const options = TIERS.flat().filter(({ section }) => section === name);
    return `${[title, ...options.map(entryOf), ...note ? [note] : []].join("\n")}\n`;
  });
  return [USAGE, ...sections, EXAMPLES].join("\n");
}

function entryOf({ short, long, meta, value, help }: Option): string {
  const argument = value === "optional" ? `[=${meta}]` : value ? `=${meta}` : "";
  const names = `  ${short ? `-${short}${long ? "," : ""}` : "   "} ${
    long ? `--${long}${argument}` : ""
  }`;
  const lines = help!.match(new RegExp(`\\S.{0,${WIDTH - COLUMN - 1}}(?= |$)`, "g"))!;
  const indent = `\n${" ".repeat(COLUMN)}`;
  return (names.length < COLUMN - 1 ? names.padEnd(COLUMN) : names + indent) + lines.join(indent);
}
