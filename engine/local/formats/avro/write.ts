import { isText } from "../../../core/vectors/flat";
import { type Batch, type Vector, valueAt } from "../../../core/vectors/vector";
import { badOption, checkOptions } from "../../../language/functions/format-options";
import { ByteOutput } from "../bytes/output";
import type { BlockCodec } from "../compression/blocks/codec";
import type { Chunk, CreateWriter, FileEncoder } from "../lake/format";
import { CODEC_KEY, loadCodec, MAGIC, SCHEMA_KEY, SYNC_BYTES } from "./container";
import { type Encoding, NULL_BRANCH, rowEncoding, VALUE_BRANCH, writeBytes, writeText } from "./encode";

const ALIASES = new Map([
  ["none", "null"],
  ["uncompressed", "null"],
  ["zstd", "zstandard"],
]);
const BLOCK_BYTES = 256 << 10;
/** Rows of nulls alone may take no bytes. */
const BLOCK_ROWS = 2 ** 16;

export const avroWriter: CreateWriter = async (schema, options) => {
  checkOptions("avro", options, ["compression"]);
  const given = options.compression ?? "snappy";
  const name = ALIASES.get(given.toLowerCase()) ?? given.toLowerCase();
  const codec = await loadCodec(name);
  if (!codec) throw badOption("compression", given, "uncompressed, deflate, snappy or zstandard");
  const row = rowEncoding(schema);
  const entries = { [SCHEMA_KEY]: JSON.stringify(row.schema), [CODEC_KEY]: name };
  return {
    extension: name === "null" ? ".avro" : `.${name}.avro`,
    start: () => new AvroEncoder(row.fields, codec, entries),
  };
};

class AvroEncoder implements FileEncoder {
  private readonly sync = crypto.getRandomValues(new Uint8Array(SYNC_BYTES));
  private ready = new ByteOutput();
  private readonly block = new ByteOutput();
  private rows = 0;

  constructor(
    private readonly fields: readonly Encoding[],
    private readonly codec: BlockCodec,
    entries: Readonly<Record<string, string>>,
  ) {
    const { ready } = this;
    ready.bytes(Uint8Array.from(MAGIC));
    ready.signed(Object.keys(entries).length);
    for (const text of Object.entries(entries).flat()) writeText(ready, text);
    ready.signed(0);
    ready.bytes(this.sync);
  }

  add({ length, columns }: Batch): Chunk[] {
    const writers = columns.map((vector, index) => cellWriter(this.block, vector, this.fields[index]));
    for (let row = 0; row < length; row++) {
      for (let i = 0; i < writers.length; i++) writers[i](row);
      if (++this.rows === BLOCK_ROWS || this.block.length >= BLOCK_BYTES) this.endBlock();
    }
    return this.takeReady();
  }

  flush(): Chunk[] {
    if (this.rows > 0) this.endBlock();
    return this.takeReady();
  }

  end(): Chunk[] {
    return this.flush();
  }

  private endBlock(): void {
    this.ready.signed(this.rows);
    writeBytes(this.ready, this.codec.compress(this.block.written));
    this.ready.bytes(this.sync);
    this.block.clear();
    this.rows = 0;
  }

  private takeReady(): Chunk[] {
    if (this.ready.length === 0) return [];
    const { written } = this.ready;
    this.ready = new ByteOutput();
    return [written];
  }
}

/** Coded text is copied as the bytes that it already is. */
function cellWriter(output: ByteOutput, vector: Vector, { schema, encode }: Encoding): (row: number) => void {
  if (!isText(vector) || schema === "null") return (row) => encode(output, valueAt(vector, row));
  const { codes } = vector;
  const { bytes, offsets } = vector.dictionary;
  return (row) => {
    const code = codes[row];
    output.byte(code === 0 ? NULL_BRANCH : VALUE_BRANCH);
    if (code !== 0) writeBytes(output, bytes, offsets[code], offsets[code + 1]);
  };
}
