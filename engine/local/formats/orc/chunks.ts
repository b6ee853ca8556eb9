import { unsupported } from "../../../core/plan/errors";
import { ByteInput } from "../bytes/input";
import type { BlockCodec, BlockDecoder } from "../compression/blocks/codec";
import { concat } from "../files/bytes";
import type { Chunk } from "../lake/format";

/** How a file's streams and metadata are compressed: in chunks of up to `chunkBytes`, or with no codec, not at all. */
export type Compression<Codec = BlockCodec> = Readonly<{ codec: Codec | undefined; chunkBytes: number }>;
export type Decompression = Compression<BlockDecoder>;

/** Each chunk follows three bytes that hold its length and whether it was left as it was. */
export function decompress(bytes: Uint8Array, { codec, chunkBytes }: Decompression, most: number): Uint8Array {
  if (!codec) return bytes;
  const input = new ByteInput(bytes);
  const chunks: Uint8Array[] = [];
  for (let length = 0; input.remaining > 0; ) {
    const header = input.byte() | (input.byte() << 8) | (input.byte() << 16);
    const stored = input.take(header >> 1);
    const chunk = header & 1 ? stored : codec.decompress(stored, chunkBytes);
    length += chunk.length;
    if (length > most) throw unsupported("ORC stripes or footers this large", "Write the file with smaller stripes.");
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
