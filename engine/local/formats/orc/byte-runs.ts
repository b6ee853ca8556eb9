import { ByteInput } from "../bytes/input";
import { ByteOutput } from "../bytes/output";
import { SHORTEST_REPEAT } from "./spec";

const LONGEST_REPEAT = 127 + SHORTEST_REPEAT;
const MOST_LITERALS = 128;

export const tooFewValues = () => new Error("a column has too few values");

/** Reads ORC's byte run length encoding. */
export class ByteRunReader {
  private readonly input: ByteInput;
  private left = 0;
  /** The byte that the current run repeats, or -1 among literals. */
  private repeated = -1;

  constructor(bytes: Uint8Array) {
    this.input = new ByteInput(bytes);
  }

  read(count: number): Uint8Array {
    const { input } = this;
    if (count > this.left + (input.remaining / 2) * LONGEST_REPEAT) throw tooFewValues();
    const bytes = new Uint8Array(count);
    for (let at = 0; at < count; ) {
      if (this.left === 0) {
        const header = input.byte();
        this.left = header < 0x80 ? header + SHORTEST_REPEAT : 0x100 - header;
        this.repeated = header < 0x80 ? input.byte() : -1;
      }
      const length = Math.min(this.left, count - at);
      if (this.repeated < 0) bytes.set(input.take(length), at);
      else bytes.fill(this.repeated, at, at + length);
      at += length;
      this.left -= length;
    }
    return bytes;
  }
}

/** Reads booleans, as 0 or 1. */
export class BitReader {
  private readonly runs: ByteRunReader;
  private byte = 0;
  private left = 0;

  constructor(bytes: Uint8Array) {
    this.runs = new ByteRunReader(bytes);
  }

  read(count: number): Uint8Array {
    let { byte, left } = this;
    const bytes = this.runs.read(Math.ceil(Math.max(0, count - left) / 8));
    const bits = new Uint8Array(count);
    for (let i = 0, next = 0; i < count; i++) {
      if (left === 0) {
        byte = bytes[next++];
        left = 8;
      }
      bits[i] = (byte >> --left) & 1;
    }
    this.byte = byte;
    this.left = left;
    return bits;
  }
}

/** How many items from `start` on are equal, looking no further than `most`. */
export function repeatsAt(items: ArrayLike<unknown>, start: number, most: number): number {
  const end = Math.min(items.length, start + most);
  let at = start + 1;
  while (at < end && items[at] === items[start]) at++;
  return at - start;
}

export function encodeBytes(bytes: Uint8Array): Uint8Array {
  const output = new ByteOutput();
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = start + repeatsAt(bytes, start, LONGEST_REPEAT);
    if (end - start >= SHORTEST_REPEAT) {
      output.byte(end - start - SHORTEST_REPEAT);
      output.byte(bytes[start]);
      continue;
    }
    const last = Math.min(bytes.length, start + MOST_LITERALS);
    while (end < last && repeatsAt(bytes, end, SHORTEST_REPEAT) < SHORTEST_REPEAT) end++;
    output.byte(0x100 - (end - start));
    output.bytes(bytes, start, end);
  }
  return output.written;
}

export function encodeBits(bits: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(Math.ceil(bits.length / 8));
  for (let i = 0; i < bits.length; i++) bytes[i >>> 3] |= bits[i] << (7 - (i & 7));
  return encodeBytes(bytes);
}
