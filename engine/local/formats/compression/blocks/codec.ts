type Chunk = Uint8Array<ArrayBuffer>;

/** Unpacks the pages, chunks and blocks within Parquet, ORC and Avro files. */
export type BlockDecoder = Readonly<{
  /** Throws if the data is damaged, or stands for more than `most` bytes. It allocates only what the data can fill. */
  decompress(bytes: Uint8Array, most: number): Chunk;
}>;

export type BlockCodec = BlockDecoder & Readonly<{ compress(bytes: Uint8Array): Chunk }>;

/** "deflate" has no header, as in Avro and in what ORC calls zlib. "snappy" has no framing and no checksum. */
export type BlockCodecName = "none" | "snappy" | "gzip" | "deflate" | "zstd";

/** With the codecs that Blimp reads but does not write. */
export type BlockDecoderName = BlockCodecName | "lz4" | "lz4AnyFraming" | "lzo" | "brotli";

export const tooLong = () => new Error("a compressed block is longer than it may be");
