import type { BlockCodec, BlockCodecName } from "./codec";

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
