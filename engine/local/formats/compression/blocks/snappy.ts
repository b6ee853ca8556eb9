import { snappyCompressor, snappyUncompressor } from "hysnappy";
import { type BlockCodec, tooLong } from "./codec";

/** Three bytes can stand for a copy of 64. */
const MOST_GROWTH = 22;

const compress = snappyCompressor();
let uncompress = snappyUncompressor();

/** A block begins with its length, as a varint. */
function statedLength(bytes: Uint8Array): number {
  let length = 0;
  for (let i = 0; i < Math.min(5, bytes.length); i++) {
    length += (bytes[i] & 0x7f) * 2 ** (7 * i);
    if (bytes[i] < 0x80) return length;
  }
  throw new Error("a snappy block has no length");
}

export const snappy: BlockCodec = {
  compress: (bytes) => compress(bytes) as Uint8Array<ArrayBuffer>,
  decompress(bytes, most) {
    const length = statedLength(bytes);
    if (length > Math.min(most, bytes.length * MOST_GROWTH)) throw tooLong();
    try {
      return length === 0 ? new Uint8Array(0) : (uncompress(bytes, length) as Uint8Array<ArrayBuffer>);
    } catch {
      // A trap may have left the module in any state.
      uncompress = snappyUncompressor();
      throw new Error("a snappy block cannot be decompressed");
    }
  },
};
