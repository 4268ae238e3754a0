// A history as a line of regressions.jsonl. A step is `after log action amount`, and what is left
// out is the plainest choice. A story of names or of a mirror has no steps, and is plain JSON.

const PLAIN = {
  tick: 1,
  ctimeTick: 1,
  earlierRotations: 0,
  skipped: 0,
  losesEveryNthEvent: Infinity,
  maxOpenFiles: 128,
};
const STYLE = {
  rotation: "rename",
  compress: "never",
  naming: "down",
  folder: "",
  keep: 99,
  header: 0,
};

export function historyOf(line) {
  const story = JSON.parse(line);
  const { style, steps, ...rest } = story;
  if (steps === undefined) return story;
  return {
    ...{ ...PLAIN, ...rest },
    style: { ...STYLE, ...style },
    steps: steps.split(", ").filter(Boolean).map((step) => {
      const [after, log, name, amount] = step.split(" ");
      return { after: Number(after), log: Number(log), action: { name, amount: Number(amount) } };
    }),
  };
}

export function lineOf(story) {
  const { style, steps, ...rest } = story;
  if (!steps) return JSON.stringify(story);
  const without = (plain, all) =>
    Object.fromEntries(
      Object.entries(all).filter(([key, value]) => value !== (plain[key] ?? false)),
    );
  return JSON.stringify({
    ...without(PLAIN, rest),
    style: without(STYLE, style),
    steps: steps.map(({ after, log, action }) => `${after} ${log} ${action.name} ${action.amount}`)
      .join(", "),
  });
}
