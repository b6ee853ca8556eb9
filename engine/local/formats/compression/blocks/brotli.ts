import { decompressBrotli } from "hyparquet-compressors";
import type { Chunk } from "../../lake/format";
import type { BlockDecoder } from "./codec";

/** The library does not say how much it wrote, so `length` must be exact. Parquet states it, and ORC does not. */
export const brotli: BlockDecoder = {
  decompress(bytes, length) {
    try {
      return decompressBrotli(bytes, length) as Chunk;
    } catch {
      throw new Error("a Brotli block cannot be decompressed");
    }
  },
};
