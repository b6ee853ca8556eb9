import type { BlockCodec, BlockCodecName, BlockDecoder, BlockDecoderName } from "./codec";

const same = (bytes: Uint8Array) => bytes as Uint8Array<ArrayBuffer>;

export async function loadBlockCodec(name: BlockCodecName): Promise<BlockCodec> {
  switch (name) {
    case "none":
      return { compress: same, decompress: same };
    case "snappy":
      return (await import("./snappy")).snappy;
    case "gzip":
    case "deflate":
      return (await import("./deflate"))[name];
    case "zstd":
      return (await import("./zstd")).loadZstd();
  }
}

export async function loadBlockDecoder(name: BlockDecoderName): Promise<BlockDecoder> {
  switch (name) {
    case "lz4":
    case "lz4AnyFraming":
      return (await import("./lz4"))[name];
    case "lzo":
      return (await import("./lzo")).lzo;
    case "brotli":
      return (await import("./brotli")).brotli;
    default:
      return loadBlockCodec(name);
  }
}
