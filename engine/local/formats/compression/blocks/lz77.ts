import type { Chunk } from "../../lake/format";
import { tooLong } from "./codec";

/** A shorter copy is quicker by a loop than by a call. */
const LEAST_BULK_BYTES = 32;

/** What LZ4 and LZO unpack into. Both say either "add these bytes" or "repeat so many from so far back". */
export class Lz77Output {
  length = 0;
  private bytes: Chunk;

  /** It starts with room for a usual block of `storedLength` bytes, and grows up to `most`. */
  constructor(
    storedLength: number,
    private readonly most: number,
  ) {
    this.bytes = new Uint8Array(Math.min(most, 4 * storedLength));
  }

  get written(): Chunk {
    return this.bytes.subarray(0, this.length);
  }

  add(source: Uint8Array, start: number, count: number): void {
    const at = this.claim(count);
    const { bytes } = this;
    if (count >= LEAST_BULK_BYTES) bytes.set(source.subarray(start, start + count), at);
    else for (let i = 0; i < count; i++) bytes[at + i] = source[start + i];
  }

  /** The copy may overlap what it copies, which is how a run is stored. */
  repeat(distance: number, count: number): void {
    if (distance === 0 || distance > this.length) throw new Error("a compressed block points before its own start");
    const at = this.claim(count);
    const { bytes } = this;
    if (count >= LEAST_BULK_BYTES && distance >= count) bytes.copyWithin(at, at - distance, at - distance + count);
    else for (let i = at; i < at + count; i++) bytes[i] = bytes[i - distance];
  }

  /** Makes room for more bytes, and says where they start. */
  private claim(count: number): number {
    const start = this.length;
    if (start + count > this.bytes.length) {
      if (start + count > this.most) throw tooLong();
      const larger = new Uint8Array(Math.min(this.most, 2 * (start + count)));
      larger.set(this.written);
      this.bytes = larger;
    }
    this.length += count;
    return start;
  }
}
