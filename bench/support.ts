/** Runs a program that prints one JSON value. */
export function measure<T>(program: string, ...args: string[]): T {
  const { success, stdout } = new Deno.Command(program, { args, stderr: "inherit" }).outputSync();
  if (!success) throw new Error(`${program} ${args.join(" ")} failed`);
  return JSON.parse(new TextDecoder().decode(stdout));
}

export const beside = (name: string): string => `${import.meta.dirname}/${name}`;

/** The command that runs a program of this directory in a fresh Deno process. */
export const onDeno = (
  name: string,
): [string, ...string[]] => [
  Deno.execPath(),
  "run",
  "-A",
  "--config",
  beside("../dev.json"),
  beside(name),
];

export const median = (values: number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1];

export const round = (value: number, digits = 2): number => Number(value.toFixed(digits));

export function temporaryDirectory(): { path: string } & Disposable {
  const path = Deno.makeTempDirSync({ prefix: "spoor-bench-" });
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}
