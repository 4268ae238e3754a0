// The fields of JSON and logfmt lines.

import { isObject } from "../../check.ts";
import { findLevel, LEVEL_FIELDS } from "../../plugins/level.ts";
import { type Level, levelNamed } from "../../plugins/level_names.ts";

export type Fields = Record<string, unknown>;

/** A whole number that is too long for JavaScript, kept as it was written. */
export class Digits {
  constructor(readonly text: string) {}

  toJSON(): string {
    return this.text;
  }
}

export function jsonFields(text: string): Fields | undefined {
  if (!/^\ufeff?\{/.test(text)) return;
  const keepDigits = (_: string, value: unknown, context?: { source?: string }) =>
    Number.isInteger(value) && !Number.isSafeInteger(value) && context?.source
      ? new Digits(context.source)
      : value;
  try {
    return JSON.parse(text.trimStart(), /[:,[] *-?\d{16}/.test(text) ? keepDigits : undefined);
  } catch {
    // It only looks like JSON.
  }
}

/** The level, and the field that has it. */
export function levelIn(fields: Fields): { level: Level; key?: string } | undefined {
  for (const key of LEVEL_FIELDS) {
    const level = levelNamed(fields[key]);
    if (level) return { level, key };
  }
  const level = isObject(fields.log) ? levelNamed(fields.log.level) : undefined;
  return level && { level };
}

export function levelOf(text: string, fields = jsonFields(text)): Level | undefined {
  return (fields ? levelIn(fields) : findLevel(text))?.level;
}
