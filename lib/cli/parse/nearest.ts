/** The name that `typed` is a slip for, or a slip for the start of. */
export function nearestTo(typed: string, names: string[]): string | undefined {
  const most = Math.min(2, Math.floor(typed.length / 3));
  const slipsFor = (name: string) =>
    Math.min(
      slips(typed, name),
      typed.length < 5 ? Infinity : slips(typed, name.slice(0, typed.length)) + 0.5,
    );
  return names.filter((name) => typed.length < 40 && !name.startsWith("-"))
    .map((name) => ({ name, slips: slipsFor(name) })).filter(({ slips }) => slips < most + 1)
    .sort((a, b) => a.slips - b.slips)[0]?.name;
}

/** How many letters must be added, dropped, changed or swapped with a neighbour. */
function slips(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const [row, above] = [rows[i] = [i], rows[i - 1]];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const changed = above[j - 1] + Number(a[i - 1] !== b[j - 1]);
      row[j] = Math.min(
        above[j] + 1,
        row[j - 1] + 1,
        changed,
        isSwap ? rows[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return rows[a.length][b.length];
}
