import { fileError, lacksFlag, messageOf } from "../host/errors.ts";
import type { OpenFile } from "../host/file_system.ts";
import { hostFileSystem } from "../host/host.ts";

/** The image file on the host, open for the length of one call. */
export class Image {
  readonly #file: OpenFile;

  constructor(readonly path: string) {
    this.#file = this.#onHost(() => hostFileSystem.open(path));
  }

  /** Returns the count, which is short only at the end of the image. */
  read(buffer: Uint8Array, position: number): number {
    return this.#onHost(() => this.#file.read(buffer, position));
  }

  /** The bytes at `position`, with zeros for any that lie beyond the end. */
  peek(position: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    this.read(bytes, position);
    return bytes;
  }

  /** The milliseconds since the image was last written. A device does not tell, and gives zero. */
  quietFor(): number {
    const { kind, mtime } = this.#onHost(() => this.#file.stat());
    return kind === "file" ? Math.abs(Date.now() - mtime) : 0;
  }

  close(): void {
    this.#file.close();
  }

  /** The host's codes are not passed on: ENOENT would pass for a missing file in the image. */
  #onHost<T>(call: () => T): T {
    try {
      return call();
    } catch (cause) {
      if (lacksFlag(cause)) throw cause;
      const message = `cannot read the image ${this.path}: ${messageOf(cause)}`;
      throw Object.assign(fileError("EIO", message), { cause });
    }
  }
}
