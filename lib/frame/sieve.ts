// A block of text in which a filter finds no match need not be cut into lines.

/** What could match otherwise in a block than in a line, or take long to fail there. */
const CROSSES_LINES = /\[\^|\\[sDWnrxuc0-9pP]|\(\?[^:]|[\n\r]/;

const byPlugin = new WeakMap<object, RegExp[]>();

export const sieves = {
  /** Notes that a plugin drops each line that matches none of `patterns`. */
  add(plugin: object, patterns: RegExp[]): void {
    if (patterns.some(({ source, dotAll }) => dotAll || CROSSES_LINES.test(source))) return;
    byPlugin.set(
      plugin,
      patterns.map((each) => new RegExp(each, `${each.flags.replace("m", "")}m`)),
    );
  },

  /** Whether the first plugin will drop all of these lines, which end in LF. */
  dropsAll([first]: readonly object[], lines: string): boolean {
    return byPlugin.get(first)?.every((pattern) => !pattern.test(lines)) ?? false;
  },
};
