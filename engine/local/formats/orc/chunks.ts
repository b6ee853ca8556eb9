import { ByteInput } from "../bytes/input";
import type { BlockCodec } from "../compression/blocks/codec";
import { concat } from "../files/bytes";
import type { Chunk } from "../lake/format";

/** How a file's streams and metadata are compressed: in chunks of up to `chunkBytes`, or with no codec, not at all. */
export type Compression = Readonly<{ codec: BlockCodec | undefined; chunkBytes: number }>;

/** Each chunk follows three bytes that hold its length and whether it was left as it was. */
export function decompress(bytes: Uint8Array, { codec, chunkBytes }: Compression, most: number): Uint8Array {
  if (!codec) return bytes;
  const input = new ByteInput(bytes);
  const chunks: Uint8Array[] = [];
  for (let length = 0; input.remaining > 0; ) {
    const header = input.byte() | (input.byte() << 8) | (input.byte() << 16);
    const stored = input.take(header >> 1);
    const chunk = header & 1 ? stored : codec.decompress(stored, chunkBytes);
    length += chunk.length;
    if (length > most) throw new Error("a compressed part is longer than it may be");
    if (chunk.length > 0) chunks.push(chunk);
  }
  return chunks.length === 1 ? chunks[0] : concat(chunks);
}

export function compress(bytes: Uint8Array, { codec, chunkBytes }: Compression): Chunk {
  if (!codec) return bytes.slice();
  const pieces: Uint8Array[] = [];
  for (let start = 0; start < bytes.length; start += chunkBytes) {
    const original = bytes.subarray(start, start + chunkBytes);
    const packed = codec.compress(original);
    const stored = packed.length < original.length ? packed : original;
    const header = 2 * stored.length + Number(stored === original);
    pieces.push(Uint8Array.of(header, header >> 8, header >> 16), stored);
  }
  return concat(pieces);
}
