import { decompress as unzstd } from "fzstd";
import kafkajs from "kafkajs";
import { lz4Frame } from "../../../local/formats/compression/blocks/lz4";
import { snappy } from "../../../local/formats/compression/blocks/snappy";

/** Java's producers wrap Snappy's blocks: this, two version numbers, and then each block after its length. */
const XERIAL_MAGIC = Buffer.from("\x82SNAPPY\0", "latin1");
const XERIAL_HEADER_BYTES = 16;

/** A batch states no limit to its size, so only the codec's own check of growth applies. */
const unpackBlock = (block: Uint8Array) => snappy.decompress(block, Infinity);

export function unsnappy(bytes: Buffer): Buffer {
  if (!bytes.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC)) return Buffer.from(unpackBlock(bytes));
  const blocks: Uint8Array[] = [];
  for (let at = XERIAL_HEADER_BYTES; at < bytes.length; at += 4 + bytes.readUInt32BE(at)) {
    blocks.push(unpackBlock(bytes.subarray(at + 4, at + 4 + bytes.readUInt32BE(at))));
  }
  return Buffer.concat(blocks);
}

/** kafkajs itself reads only gzip. */
export function addCodecs(): void {
  const { CompressionCodecs, CompressionTypes } = kafkajs;
  const codec = (decode: (bytes: Buffer) => Uint8Array) => () => ({
    decompress: async (bytes: Buffer) => Buffer.from(decode(bytes)),
  });
  CompressionCodecs[CompressionTypes.Snappy] = codec(unsnappy);
  CompressionCodecs[CompressionTypes.LZ4] = codec((bytes) => lz4Frame.decompress(bytes, Infinity));
  CompressionCodecs[CompressionTypes.ZSTD] = codec(unzstd);
}
