import { BAD_CHECKSUM, CORRUPT, CUT_SHORT, Damage, type Decoding, PIECE } from "./decoder.ts";
import type { Input } from "./input.ts";
import { lazy } from "./lazy.ts";

type Libzstd = {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  ZSTD_createDCtx(): number;
  /** Returns 0 at the end of a frame, and an error's code negated. */
  ZSTD_decompressStream(context: number, output: number, input: number): number;
};

const FAULTS: Record<number, string> = {
  16: "needs a window of more than 128 MiB",
  22: BAD_CHECKSUM,
  32: "needs a dictionary",
};

// The package's own loop never ends on a corrupt file, so only its build of libzstd is used.
const compiled = lazy(async () => {
  const { ZSTDDecoder } = await import("zstddec/stream");
  let module: WebAssembly.Module | undefined;
  const decoder = new ZSTDDecoder();
  decoder._init = (source) => {
    module = source.module;
    ZSTDDecoder.prototype._init(source);
  };
  await decoder.init();
  if (!module) throw new Error("cannot read zstd: other code has started zstddec/stream");
  return module;
});

export function* zstd(input: Input): Decoding {
  // An instance's memory never shrinks, so each pass has its own, which is collected after it.
  const imports = { env: { emscripten_notify_memory_growth() {} } };
  const lib = new WebAssembly.Instance(yield* compiled(), imports).exports as Libzstd;
  const context = lib.ZSTD_createDCtx();
  const source = new Cursor(lib);
  const target = new Cursor(lib);
  const isSkippable = () => input.peek()[0] >> 4 === 5;
  let frames = 0;

  yield* input.members(function* () {
    if (!isSkippable()) frames++;
    for (;;) {
      const bytes = input.peek().subarray(0, PIECE);
      source.reset(bytes.length).set(bytes);
      target.reset(PIECE);
      const result = lib.ZSTD_decompressStream(context, target.address, source.address);
      if (result < 0) throw new Damage(FAULTS[-result] ?? CORRUPT);
      const piece = target.passed().slice();
      input.position += source.passed().length;
      yield piece;
      if (result === 0) return;
      if (bytes.length + piece.length === 0) throw new Damage(CUT_SHORT);
    }
  });
  if (frames === 0) throw new Damage(CUT_SHORT);
}

/** A `ZSTD_inBuffer` or `ZSTD_outBuffer`: the address of some bytes, their size, and a position. */
class Cursor {
  readonly address: number;
  readonly #bytes: number;
  readonly #memory: WebAssembly.Memory;

  constructor({ malloc, memory }: Libzstd) {
    this.address = malloc(12);
    this.#bytes = malloc(PIECE);
    this.#memory = memory;
  }

  /** Stands at the start of `size` bytes, and returns them. */
  reset(size: number): Uint8Array {
    this.#fields().set([this.#bytes, size, 0]);
    return new Uint8Array(this.#memory.buffer, this.#bytes, size);
  }

  /** The bytes that libzstd has read or written since. */
  passed(): Uint8Array {
    return new Uint8Array(this.#memory.buffer, this.#bytes, this.#fields()[2]);
  }

  #fields(): Uint32Array {
    return new Uint32Array(this.#memory.buffer, this.address, 3);
  }
}
