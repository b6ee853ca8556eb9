type Chunk = Uint8Array<ArrayBuffer>;

/** Compresses the pages, chunks and blocks within Parquet, ORC and Avro files. */
export type BlockCodec = Readonly<{
  compress(bytes: Uint8Array): Chunk;
  /** Throws if the data is damaged, or stands for more than `most` bytes. It allocates only what the data can fill. */
  decompress(bytes: Uint8Array, most: number): Chunk;
}>;

/** "deflate" has no header, as in Avro and in what ORC calls zlib. "snappy" has no framing and no checksum. */
export type BlockCodecName = "none" | "snappy" | "gzip" | "deflate" | "zstd";

export const tooLong = () => new Error("a compressed block is longer than it may be");
