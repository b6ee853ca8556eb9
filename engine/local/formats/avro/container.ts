import { crc32 } from "../../../language/functions/hash/crc32";
import { ByteInput, textOf } from "../bytes/input";
import type { BlockCodec, BlockCodecName } from "../compression/blocks/codec";
import { loadBlockCodec } from "../compression/blocks/load";
import { concat, startsWith } from "../files/bytes";
import { unreadable } from "../files/errors";
import type { ByteFile } from "../lake/format";

export const MAGIC = [0x4f, 0x62, 0x6a, 1];
export const SYNC_BYTES = 16;
export const SCHEMA_KEY = "avro.schema";
export const CODEC_KEY = "avro.codec";

const CODECS: ReadonlyMap<string, BlockCodecName> = new Map([
  ["null", "none"],
  ["deflate", "deflate"],
  ["snappy", "snappy"],
  ["zstandard", "zstd"],
]);
const WINDOW_BYTES = 1 << 20;
const LONGEST_VARINT = 10;
const MOST_HEADER_ENTRIES = 10_000;

export type Header = Readonly<{ entries: ReadonlyMap<string, string>; sync: readonly number[]; end: number }>;
export type StoredBlock = Readonly<{ rows: number; bytes: Uint8Array }>;

/** A snappy block ends with the checksum of its content. */
export async function loadCodec(name: string): Promise<BlockCodec | undefined> {
  const codecName = CODECS.get(name);
  const codec = codecName && (await loadBlockCodec(codecName));
  if (!codec || name !== "snappy") return codec;
  const checksumOf = (bytes: Uint8Array) => {
    const crc = crc32(bytes);
    return Uint8Array.of(crc >>> 24, crc >>> 16, crc >>> 8, crc);
  };
  return {
    compress: (bytes) => concat([codec.compress(bytes), checksumOf(bytes)]),
    decompress(stored, most) {
      const bytes = codec.decompress(stored.subarray(0, -4), most);
      if (!startsWith(stored, [...checksumOf(bytes)], stored.length - 4)) throw new Error("a block fails its checksum");
      return bytes;
    },
  };
}

export async function readHeader(file: ByteFile): Promise<Header> {
  const cursor = new Cursor(file, 0, 16 << 10);
  if (file.size < MAGIC.length || !startsWith(await cursor.take(MAGIC.length), MAGIC)) {
    throw unreadable(file.path, "it is not an Avro file", "spark.read.file(path) finds a file's format for itself.");
  }
  const entries = new Map<string, string>();
  const text = async () => textOf(await cursor.take(await cursor.number()));
  for (let count = await cursor.number(), total = 0; count !== 0; count = await cursor.number()) {
    if (count < 0) await cursor.number();
    total += Math.abs(count);
    if (total > MOST_HEADER_ENTRIES) throw new Error("its header is too long");
    for (let left = Math.abs(count); left > 0; left--) entries.set(await text(), await text());
  }
  return { entries, sync: [...(await cursor.take(SYNC_BYTES))], end: cursor.position };
}

export async function* readBlocks(file: ByteFile, { sync, end }: Header): AsyncIterable<StoredBlock> {
  for (const cursor = new Cursor(file, end, WINDOW_BYTES); cursor.position < file.size; ) {
    const rows = await cursor.number();
    const bytes = await cursor.take(await cursor.number());
    if (rows < 0 || !startsWith(await cursor.take(SYNC_BYTES), sync))
      throw new Error("a block does not end as it must");
    yield { rows, bytes };
  }
}

/** Reads a file in order, a window at a time. */
class Cursor {
  private window: Uint8Array = new Uint8Array(0);
  private windowStart = 0;

  constructor(
    private readonly file: ByteFile,
    public position: number,
    private readonly windowBytes: number,
  ) {}

  async take(length: number): Promise<Uint8Array> {
    if (length < 0 || length > this.file.size - this.position) throw new Error("it ends in the middle of a block");
    const bytes = await this.peek(length);
    this.position += length;
    return bytes;
  }

  async number(): Promise<number> {
    const input = new ByteInput(await this.peek(Math.min(LONGEST_VARINT, this.file.size - this.position)));
    const value = Number(input.signed());
    this.position += input.at;
    return value;
  }

  private async peek(length: number): Promise<Uint8Array> {
    const { file, position } = this;
    if (position + length > this.windowStart + this.window.length) {
      this.window = await file.read(position, Math.min(file.size, position + Math.max(length, this.windowBytes)));
      this.windowStart = position;
    }
    return this.window.subarray(position - this.windowStart, position - this.windowStart + length);
  }
}
