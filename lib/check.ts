/** What one option takes. */
export interface Check {
  /** Completes the sentence "the option takes ...". */
  takes: string;
  accepts(value: unknown): boolean;
}

export const BOOLEAN: Check = { takes: "true or false", accepts: (v) => typeof v === "boolean" };
export const FUNCTION: Check = { takes: "a function", accepts: (v) => typeof v === "function" };
export const TEXT: Check = {
  takes: "a string that is not empty",
  accepts: (v) => typeof v === "string" && v !== "",
};

export function oneOf(...choices: unknown[]): Check {
  return { takes: choices.map(show).join(" or "), accepts: (v) => choices.includes(v) };
}

export function either(...checks: Check[]): Check {
  return {
    takes: checks.map((check) => check.takes).join(", or "),
    accepts: (v) => checks.some((check) => check.accepts(v)),
  };
}

export function listOf(item: Check): Check {
  return {
    takes: `a list, each item ${item.takes}`,
    accepts: (v) => Array.isArray(v) && v.every(item.accepts),
  };
}

export function wholeNumber(least: number, most = Infinity): Check {
  return {
    takes: `a whole number from ${least}${most < Infinity ? ` to ${most}` : ""}`,
    accepts: (v) => typeof v === "number" && Math.floor(v) === v && v >= least && v <= most,
  };
}

export function milliseconds(least: number): Check {
  return {
    takes: `a number of milliseconds from ${least}`,
    accepts: (v) => typeof v === "number" && v >= least,
  };
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Throws a `TypeError` that names `name` and what it takes, unless `value` passes. */
export function checkValue(name: string, value: unknown, check: Check): void {
  if (!check.accepts(value)) {
    throw new TypeError(`${name} takes ${check.takes}, not ${show(value)}`);
  }
}

/** Refuses wrong and unknown options. `at` is the path of `options` in errors, as `select[0]`. */
export function checkOptions(options: unknown, checks: Record<string, Check>, at = ""): void {
  checkValue(at || "options", options, { takes: "an object", accepts: isObject });
  for (const [key, value] of Object.entries(options as object)) {
    const name = at ? `${at}.${key}` : key;
    if (!Object.hasOwn(checks, key)) {
      throw new TypeError(`${name} is not an option; there are ${Object.keys(checks).join(", ")}`);
    }
    if (value !== undefined) checkValue(name, value, checks[key]);
  }
}

function show(value: unknown): string {
  if (typeof value === "function") return "a function";
  if (value instanceof URL) return `the URL ${value.href}`;
  if (typeof value !== "string" && !Array.isArray(value) && !isObject(value)) return String(value);
  try {
    const text = value instanceof RegExp ? String(value) : JSON.stringify(value);
    return text.length > 60 ? `${text.slice(0, 60)}...` : text;
  } catch {
    return "a value that has no JSON form";
  }
}
