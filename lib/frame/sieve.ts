// A block of text in which a filter finds no match need not be cut into lines.

/** What could match otherwise in a block than in a line, or take long to fail there. */
const CROSSES_LINES = /\[\^|\\[sDWnrxuc0-9pP]|\(\?[^:]|[\n\r]/;

type Test = (lines: string) => boolean;

const byPlugin = new WeakMap<object, Test[]>();

export const sieves = {
  /** Notes that a plugin drops each line that matches none of `patterns`. */
  add(plugin: object, patterns: RegExp[]): void {
    if (patterns.some(({ source, dotAll }) => dotAll || CROSSES_LINES.test(source))) return;
    byPlugin.set(plugin, patterns.map(testOf));
  },

  /** Whether the first plugin will drop all of these lines, which end in LF. */
  dropsAll([first]: readonly object[], lines: string): boolean {
    return byPlugin.get(first)?.every((test) => !test(lines)) ?? false;
  },
};

function testOf({ source, flags }: RegExp): Test {
  const pattern = new RegExp(source, `${flags.replace("m", "")}m`);
  if (flags !== "" || !/^[\w :=-]{3,}$/.test(source)) return (lines) => pattern.test(lines);
  let rare: string | undefined;
  return (lines) => lines.includes(rare ??= rarestEnd(source, lines)) && lines.includes(source);
}

/** A search stops at each occurrence of its first letter, so it is best begun at a rare one. */
function rarestEnd(word: string, sample: string): string {
  const counts = [...word.slice(0, -2)].map((letter) => sample.split(letter).length);
  return word.slice(counts.indexOf(Math.min(...counts)));
}
