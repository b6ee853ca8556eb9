import { type Long, toLong } from "../../../core/plan/values";

const SAFE = Number.MAX_SAFE_INTEGER;
/** Enough for a zigzagged decimal of 38 digits. */
const MOST_VARINT_BYTES = 19;
const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

export const textOf = (bytes: Uint8Array) => utf8.decode(bytes);
export const unzigzag = (value: number) => (value & 1 ? -(value + 1) / 2 : value / 2);
export const unzigzagBig = (value: bigint) => (value >> 1n) ^ -(value & 1n);

/** An integer in two's complement. Any decimal fits in the last 16 bytes: more only repeat its sign. */
export function bigEndian(bytes: Uint8Array): bigint {
  const significant = bytes.subarray(-16);
  let value = 0n;
  for (const byte of significant) value = (value << 8n) | BigInt(byte);
  return BigInt.asIntN(8 * significant.length, value);
}

/** Reads bytes in order, and never past their end. */
export class ByteInput {
  at = 0;
  readonly view: DataView;

  constructor(readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  /** Steps over `length` bytes, and says where they start. */
  skip(length: Long): number {
    if (length < 0 || length > this.remaining) throw new Error("some data ends too soon");
    const start = this.at;
    this.at += Number(length);
    return start;
  }

  take(length: Long): Uint8Array {
    const start = this.skip(length);
    return this.bytes.subarray(start, this.at);
  }

  byte(): number {
    if (this.at >= this.bytes.length) throw new Error("some data ends too soon");
    return this.bytes[this.at++];
  }

  float(): number {
    return this.view.getFloat32(this.skip(4), true);
  }

  double(): number {
    return this.view.getFloat64(this.skip(8), true);
  }

  /** A base-128 varint. Its 64th bit is the sign, as in Java. */
  unsigned(): Long {
    const value = this.safeVarint();
    return value >= 0 ? value : toLong(BigInt.asIntN(64, this.bigVarint()));
  }

  /** A zigzagged varint. */
  signed(): Long {
    const value = this.safeVarint();
    return value >= 0 ? unzigzag(value) : toLong(BigInt.asIntN(64, unzigzagBig(this.bigVarint())));
  }

  /** A zigzagged varint of up to 128 bits. */
  signedBig(): bigint {
    const value = this.safeVarint();
    return value >= 0 ? BigInt(unzigzag(value)) : unzigzagBig(this.bigVarint());
  }

  /** Gives -1, and stays where it is, if a double cannot hold the value. */
  private safeVarint(): number {
    const start = this.at;
    let value = this.byte();
    if (value < 0x80) return value;
    value -= 0x80;
    for (let scale = 0x80; scale < SAFE; scale *= 0x80) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80 && value <= SAFE) return value;
      if (byte < 0x80) break;
    }
    this.at = start;
    return -1;
  }

  private bigVarint(): bigint {
    let value = 0n;
    for (let i = 0; i < MOST_VARINT_BYTES; i++) {
      const byte = this.byte();
      value |= BigInt(byte & 0x7f) << BigInt(7 * i);
      if (byte < 0x80) return value;
    }
    throw new Error("a number is too long");
  }
}
