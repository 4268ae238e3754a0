// Little-endian fields. A field beyond the end of its record reads as zero.

export function u16(bytes: Uint8Array, at: number): number {
  return bytes[at] | bytes[at + 1] << 8;
}

export function u32(bytes: Uint8Array, at: number): number {
  return u16(bytes, at) + u16(bytes, at + 2) * 2 ** 16;
}

/** Joins the halves of a number that outgrew 32 bits, which the format often stores apart. */
export function wide(low: number, high: number): number {
  return low + high * 2 ** 32;
}

export function le32(value: number): Uint8Array {
  return Uint8Array.of(value, value >>> 8, value >>> 16, value >>> 24);
}

/** Whether `bytes` holds `signature`, one byte for each character, at `at`. */
export function holds(bytes: Uint8Array, at: number, signature: string): boolean {
  return [...signature].every((character, i) => bytes[at + i] === character.charCodeAt(0));
}

export function areEqual(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function text(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}
