/// <reference path="./unbzip2.d.ts" />
import bzip2 from "unbzip2-stream/lib/bzip2.js";
import { concat } from "../files/bytes";
import type { Decode } from "./codecs";

/** The decoder cannot wait for input within a block, and no block is larger than this. */
const LARGEST_BLOCK = 1 << 20;

class OutOfInput extends Error {}

class BitReader {
  private bytes = new Uint8Array(0);
  private at = 0;
  /** The lowest `heldCount` bits of `held` have been taken from `bytes` but not yet read. */
  private held = 0;
  private heldCount = 0;

  get available(): number {
    return this.bytes.length - this.at;
  }

  get nextByte(): number {
    return this.bytes[this.at];
  }

  add(chunk: Uint8Array): void {
    this.bytes = concat([this.bytes.subarray(this.at), chunk]);
    this.at = 0;
  }

  readonly read = (count: number | null): number => {
    if (count === null) return this.read(this.heldCount);
    if (count > 24) return (this.read(count - 16) << 16) | this.read(16);
    for (; this.heldCount < count; this.heldCount += 8) {
      if (this.at === this.bytes.length) throw new OutOfInput();
      this.held = (this.held << 8) | this.bytes[this.at++];
    }
    this.heldCount -= count;
    return (this.held >>> this.heldCount) & ((1 << count) - 1);
  };
}

export const bunzip2: Decode = async function* (chunks, onFlaw) {
  const bits = new BitReader();
  const work = new Int32Array(900_000);
  let blockSize = 0;
  /** Null between streams. */
  let crc: number | null = null;

  function nextBlock(): Uint8Array {
    if (crc === null) [blockSize, crc] = [bzip2.header(bits.read) * 100_000, 0];
    const full: Uint8Array[] = [];
    let [output, length] = [new Uint8Array(blockSize), 0];
    const emit = (byte: number) => {
      if (length === output.length) {
        full.push(output);
        [output, length] = [new Uint8Array(blockSize), 0];
      }
      output[length++] = byte;
    };
    crc = bzip2.decompress(bits.read, emit, work, blockSize, crc);
    return concat([...full, output.subarray(0, length)]);
  }

  /** Gives whether the data goes on. */
  function* blocksLeaving(reserve: number): Generator<Uint8Array, boolean> {
    while (bits.available > reserve) {
      if (crc === null && bits.nextByte === 0) bits.read(8);
      else if (crc === null && bits.nextByte !== 0x42) return false;
      else yield nextBlock();
    }
    return true;
  }

  try {
    for await (const chunk of chunks) {
      bits.add(chunk);
      if (!(yield* blocksLeaving(LARGEST_BLOCK))) return onFlaw("trailingBytes");
    }
    if (!(yield* blocksLeaving(0))) onFlaw("trailingBytes");
    else if (crc !== null) onFlaw("cutShort");
  } catch (error) {
    if (!(error instanceof OutOfInput)) throw error;
    onFlaw("cutShort");
  }
};
