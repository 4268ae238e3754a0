/** Maps a key to several values. Nearly every key has one, which is kept without a set. */
export class MultiMap<Key, Value> {
  readonly #entries = new Map<Key, Value | Set<Value>>();

  get isEmpty(): boolean {
    return this.#entries.size === 0;
  }

  get all(): Value[] {
    return [...this.#entries.keys()].flatMap((key) => this.get(key));
  }

  /** The first `most` values, oldest first. */
  get(key: Key, most = Infinity): Value[] {
    const entry = this.#entries.get(key);
    if (!(entry instanceof Set)) return entry === undefined ? [] : [entry];
    const values: Value[] = [];
    for (const value of entry) if (values.push(value) === most) break;
    return values;
  }

  add(key: Key, value: Value): void {
    const entry = this.#entries.get(key) ?? value;
    if (entry instanceof Set) entry.add(value);
    else this.#entries.set(key, entry === value ? value : new Set([entry, value]));
  }

  delete(key: Key, value: Value): void {
    const entry = this.#entries.get(key);
    const isLast = entry instanceof Set ? entry.delete(value) && entry.size === 0 : entry === value;
    if (isLast) this.#entries.delete(key);
  }
}
