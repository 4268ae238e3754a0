// A history as a line of regressions.jsonl. A step is `after log action amount`, and what is left
// out is the plainest choice.

const PLAIN = {
  tick: 1,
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
  const { style, steps, ...rest } = JSON.parse(line);
  return {
    ...{ ...PLAIN, ...rest },
    style: { ...STYLE, ...style },
    steps: steps.split(", ").filter(Boolean).map((step) => {
      const [after, log, name, amount] = step.split(" ");
      return { after: Number(after), log: Number(log), action: { name, amount: Number(amount) } };
    }),
  };
}

export function lineOf({ style, steps, ...rest }) {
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
