import type { Long } from "../../../core/plan/values";

/** Below this size, a number's zigzag, and that of its difference from another, is still exact in a double. */
export const SMALL = 2 ** 51;

const utf8 = new TextEncoder();

export const zigzag = (value: number) => (value < 0 ? -2 * value - 1 : 2 * value);
export const zigzagBig = (value: bigint) => (value < 0n ? -2n * value - 1n : 2n * value);

/** Collects bytes, growing as it must. */
export class ByteOutput {
  length = 0;
  private buffer = new Uint8Array(64);
  private view = new DataView(this.buffer.buffer);

  /** What was written, which changes if the output is cleared and used again. */
  get written(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  clear(): void {
    this.length = 0;
  }

  byte(value: number): void {
    const at = this.claim(1);
    this.buffer[at] = value;
  }

  bytes(source: Uint8Array, start = 0, end = source.length): void {
    let at = this.claim(end - start);
    const { buffer } = this;
    // Making a subarray costs more than copying a short text does.
    if (end - start > 48) buffer.set(source.subarray(start, end), at);
    else for (let i = start; i < end; i++) buffer[at++] = source[i];
  }

  float(value: number): void {
    const at = this.claim(4);
    this.view.setFloat32(at, value, true);
  }

  double(value: number): void {
    const at = this.claim(8);
    this.view.setFloat64(at, value, true);
  }

  /** A base-128 varint, of a value that is not negative. */
  unsigned(value: Long): void {
    let big = value;
    for (; typeof big === "bigint" && big >= SMALL; big >>= 7n) this.byte(Number(big & 0x7fn) | 0x80);
    let rest = Number(big);
    for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) this.byte((rest & 0x7f) | 0x80);
    this.byte(rest);
  }

  /** A zigzagged varint, of any size. */
  signed(value: Long): void {
    this.unsigned(typeof value === "number" && Math.abs(value) < SMALL ? zigzag(value) : zigzagBig(BigInt(value)));
  }

  private claim(count: number): number {
    const at = this.length;
    if (at + count > this.buffer.length) {
      const buffer = new Uint8Array(Math.max(at + count, 2 * this.buffer.length));
      buffer.set(this.buffer);
      this.buffer = buffer;
      this.view = new DataView(buffer.buffer);
    }
    this.length += count;
    return at;
  }
}

export const bytesOf = (text: string) => utf8.encode(text);
