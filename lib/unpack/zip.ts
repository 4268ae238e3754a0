// A zip is read from its start, not through the directory at its end, which a half-written one lacks.

import {
  BAD_CHECKSUM,
  CORRUPT,
  CUT_SHORT,
  Damage,
  type Decoding,
  PAUSE,
  SEVERAL_FILES,
  SOUND,
  unreadable,
} from "./decoder.ts";
import { inflate } from "./inflate.ts";
import { type Input, viewOf } from "./input.ts";

const ENTRY = 0x04034b50;
const DESCRIPTOR = 0x08074b50;
const LISTING = 0x02014b50;
const END = 0x06054b50;

/** The records after the entries: their fixed size, and where they state the size of more. */
const DIRECTORY: Record<number, { size: number; more: number[] }> = {
  [LISTING]: { size: 46, more: [28, 30, 32] },
  0x06064b50: { size: 12, more: [4] },
  0x07064b50: { size: 20, more: [] },
  [END]: { size: 22, more: [20] },
};

const FLAG = { encrypted: 1, descriptor: 8 };
const METHOD = { stored: 0, deflated: 8 };

export function zip(input: Input): Decoding {
  return input.members(archive);
}

function* archive(input: Input): Decoding {
  // Folders are empty entries.
  for (let files = 0; peekWord(input) === ENTRY; yield PAUSE) {
    if ((yield* entry(input)) > 0 && ++files > 1) throw new Damage(SEVERAL_FILES);
  }
  for (let signature; signature !== END; yield PAUSE) {
    const record = DIRECTORY[signature = peekWord(input)];
    if (!record) throw new Damage(CORRUPT);
    yield SOUND;
    const fields = viewOf(input.take(record.size));
    for (const offset of record.more) input.take(fields.getUint16(offset, true));
  }
}

/** Returns the length of the entry's content. */
function* entry(input: Input): Decoding<number> {
  const header = viewOf(input.take(30));
  const flags = header.getUint16(6, true);
  const method = header.getUint16(8, true);
  input.take(header.getUint16(26, true));
  const extra = viewOf(input.take(header.getUint16(28, true)));
  const described = (flags & FLAG.descriptor) !== 0;

  if (flags & FLAG.encrypted) throw new Damage("is encrypted");
  let content: Decoding;
  if (method === METHOD.deflated) content = deflated(input);
  else if (method !== METHOD.stored) throw unreadable(`zip method ${method}`);
  else if (described) content = storedUntilDescriptor(input);
  else content = stored(input, zip64Size(extra) ?? header.getUint32(22, true));

  const { crc32 } = globalThis.process.getBuiltinModule("node:zlib");
  let crc = 0;
  let length = 0;
  for (const step of content) {
    if (step instanceof Uint8Array && step.length > 0) {
      crc = crc32(step, crc);
      length += step.length;
    }
    yield step;
  }
  const stated = described ? takeDescriptor(input) : header.getUint32(14, true);
  if (crc !== stated) throw new Damage(BAD_CHECKSUM);
  return length;
}

function* deflated(input: Input): Decoding {
  if (!(yield* inflate(input, "raw")).whole) throw new Damage(CUT_SHORT);
}

function* stored(input: Input, size: number): Decoding {
  for (const end = input.position + size; input.position < end;) {
    yield input.take(Math.min(input.peek().length || 1, end - input.position));
  }
}

/** A writer that cannot seek gives no size: the entry ends at a descriptor that has the right one. */
function* storedUntilDescriptor(input: Input): Decoding {
  for (const start = input.position;;) {
    const view = viewOf(input.peek(12));
    if (view.byteLength < 12) throw new Damage(CUT_SHORT);
    const endsAt = (offset: number) =>
      view.getUint32(offset, true) === DESCRIPTOR &&
      view.getUint32(offset + 8, true) === (input.position + offset - start) >>> 0;
    let length = 0;
    while (length + 12 <= view.byteLength && !endsAt(length)) length++;
    yield input.take(length);
    if (length + 12 <= view.byteLength) return;
  }
}

/** Returns the CRC. The signature is optional, and only what follows tells the width of the sizes. */
function takeDescriptor(input: Input): number {
  if (peekWord(input) === DESCRIPTOR) input.take(4);
  const crc = viewOf(input.take(12)).getUint32(0, true);
  if (![ENTRY, LISTING].includes(peekWord(input))) input.take(8);
  return crc;
}

function zip64Size(extra: DataView): number | undefined {
  for (let at = 0; at + 12 <= extra.byteLength; at += 4 + extra.getUint16(at + 2, true)) {
    if (extra.getUint16(at, true) === 1) return Number(extra.getBigUint64(at + 4, true));
  }
}

function peekWord(input: Input): number {
  const word = viewOf(input.take(4)).getUint32(0, true);
  input.position -= 4;
  return word;
}
