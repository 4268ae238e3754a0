import type { Decoding } from "./decoder.ts";

/** Loads a library when a decoder first asks for it. A load that fails is tried again. */
export function lazy<T extends object>(load: () => Promise<T>): () => Decoding<T> {
  let library: T | undefined;
  let loading: Promise<T> | undefined;
  return function* () {
    if (library) return library;
    let failure: unknown;
    loading ??= load().finally(() => loading = undefined);
    yield loading.then((loaded) => library = loaded, (error) => failure = error);
    if (!library) throw failure;
    return library;
  };
}
