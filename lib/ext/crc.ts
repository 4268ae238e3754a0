/** Continues the checksum `seed` over `parts`. As ext4 stores it, the result is not inverted. */
type Crc = (seed: number, ...parts: Uint8Array[]) => number;

function reflectedCrc(polynomial: number): Crc {
  const table = Int32Array.from({ length: 256 }, (_, value) => {
    for (let bit = 0; bit < 8; bit++) value = value >>> 1 ^ (value & 1 ? polynomial : 0);
    return value;
  });
  return (seed, ...parts) => {
    let crc = seed | 0;
    for (const part of parts) {
      for (let i = 0; i < part.length; i++) crc = table[(crc ^ part[i]) & 0xff] ^ crc >>> 8;
    }
    return crc >>> 0;
  };
}

export const crc32c: Crc = reflectedCrc(0x82f63b78);
export const crc16: Crc = reflectedCrc(0xa001);
