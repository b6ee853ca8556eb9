import { deflateRaw, gzip as gzipped, Inflate } from "pako";
import { type BlockCodec, tooLong } from "./codec";

type Chunk = Uint8Array<ArrayBuffer>;

function inflate(bytes: Uint8Array, most: number, raw: boolean): Chunk {
  const inflater = new Inflate(raw ? { raw } : {});
  const keep = inflater.onData.bind(inflater);
  let length = 0;
  inflater.onData = (chunk) => {
    length += chunk.length;
    if (length > most) throw tooLong();
    keep(chunk);
  };
  inflater.push(bytes, true);
  if (inflater.err || !inflater.ended) throw new Error("a deflate block cannot be decompressed");
  return inflater.result as Chunk;
}

export const deflate: BlockCodec = {
  compress: (bytes) => deflateRaw(bytes) as Chunk,
  decompress: (bytes, most) => inflate(bytes, most, true),
};

export const gzip: BlockCodec = {
  compress: (bytes) => gzipped(bytes) as Chunk,
  decompress: (bytes, most) => inflate(bytes, most, false),
};
