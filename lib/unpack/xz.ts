import { CORRUPT, CUT_SHORT, Damage, type Decoding } from "./decoder.ts";
import type { Input } from "./input.ts";
import { lazy } from "./lazy.ts";

interface XzEmbedded {
  memory: WebAssembly.Memory;
  create_context(): number;
  destroy_context(context: number): void;
  supply_input(context: number, size: number): void;
  get_next_output(context: number): number;
}

interface Loader {
  _getModuleInstance(): Promise<void>;
  _moduleInstance: { exports: XzEmbedded };
}

/** The words of a context. */
const FIELD = { capacity: 0, input: 1, consumed: 2, output: 4, produced: 5 };

const [Y, Z] = [0x59, 0x5a];

const STREAM_END = 1;
const UNSUPPORTED = "uses an xz filter or check that Spoor cannot read";
const FAULTS: Record<number, string> = {
  2: UNSUPPORTED,
  4: "needs a dictionary of more than 64 MiB",
  6: UNSUPPORTED,
  8: CUT_SHORT,
};

// The package's streams wait for each other, so that one open file would block all others. Only
// its build of XZ Embedded is used.
const library = lazy(async () => {
  const { XzReadableStream } = (await import("xz-decompress")).default;
  const loader = XzReadableStream as unknown as Loader;
  await loader._getModuleInstance();
  return loader._moduleInstance.exports;
});

export function xz(input: Input): Decoding {
  return input.members(stream);
}

function* stream(input: Input): Decoding {
  const lib = yield* library();
  const context = lib.create_context();
  // Views do not outlive a growth of the memory.
  const fields = () => new Uint32Array(lib.memory.buffer, context);
  const heap = (field: number, size: number) =>
    new Uint8Array(lib.memory.buffer, fields()[field], size);

  /** Returns whether the stream has ended, which is only told when given no bytes. */
  function* run(bytes: Uint8Array): Decoding<boolean> {
    heap(FIELD.input, bytes.length).set(bytes);
    lib.supply_input(context, bytes.length);
    fields()[FIELD.produced] = 0;
    const result = lib.get_next_output(context);
    input.position += fields()[FIELD.consumed];
    yield heap(FIELD.output, fields()[FIELD.produced]).slice();
    if (result > STREAM_END) throw new Damage(FAULTS[result] ?? CORRUPT);
    return result === STREAM_END;
  }

  try {
    for (;;) {
      const bytes = upToFooter(input.peek().subarray(0, fields()[FIELD.capacity]));
      const end = input.position + bytes.length;
      yield* run(bytes);
      if (input.position === end && (yield* run(new Uint8Array(0)))) return;
    }
  } finally {
    lib.destroy_context(context);
  }
}

/** Stops after "YZ", which may end a stream, lest the library run on into what follows it. */
function upToFooter(bytes: Uint8Array): Uint8Array {
  for (let at = -1; (at = bytes.indexOf(Z, at + 1)) >= 0;) {
    if (at === 0 || bytes[at - 1] === Y) return bytes.subarray(0, at + 1);
  }
  return bytes;
}
