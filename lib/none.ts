/** The one empty list. A tree keeps several lists for each of thousands of files, and most are empty. */
export const NONE: readonly never[] = [];

export function orNone<T>(list: readonly T[]): readonly T[] {
  return list.length > 0 ? list : NONE;
}
