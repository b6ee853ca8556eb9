import { field, type StructType } from "../../../core/plan/types";
import { BATCH_ROWS, type Batch } from "../../../core/vectors/vector";
import { unreadable } from "../files/errors";
import type { FileMetadata, FileScan, OpenDataFile } from "../lake/format";
import { columnBuilder } from "./columns";
import { CODEC_KEY, loadCodec, readBlocks, readHeader, SCHEMA_KEY } from "./container";
import { Block, skipperOf } from "./decode";
import { isNullable, parseAvroSchema } from "./schema";

const MOST_BLOCK_BYTES = 1 << 30;
/** A batch of wide rows ends early. */
const BATCH_BYTES = 32 << 20;

export const openAvroFile: OpenDataFile = async (file) => {
  const header = await readHeader(file);
  const codecName = header.entries.get(CODEC_KEY) ?? "null";
  const codec = await loadCodec(codecName);
  if (!codec) {
    const name = JSON.stringify(codecName.slice(0, 40));
    throw unreadable(file.path, `it is compressed with ${name}`, "Write it with snappy, deflate or zstandard.");
  }
  const { decompress } = codec;
  const root = parseAvroSchema(header.entries.get(SCHEMA_KEY) ?? "", file.path);
  const fields = root.kind === "record" ? root.fields : [root];
  const schema =
    root.kind === "record" ? (root.type as StructType).fields : [field("value", root.type, isNullable(root))];

  async function* scan({ columns }: FileScan): AsyncIterable<Batch> {
    const wanted = columns.map((name) => schema.findIndex((each) => each.name === name));
    const builders = fields.map((avro, index) => (wanted.includes(index) ? columnBuilder(avro) : undefined));
    const steps = fields.map((avro, index) => builders[index]?.read ?? skipperOf(avro));
    let length = 0;
    let size = 0;
    const finish = (): Batch => {
      const vectors = builders.map((builder) => builder?.finish());
      const batch = { length, columns: wanted.flatMap((index) => vectors[index] ?? []) };
      [length, size] = [0, 0];
      return batch;
    };
    for await (const { rows, bytes } of readBlocks(file, header)) {
      const block = new Block(decompress(bytes, MOST_BLOCK_BYTES));
      for (let left = block.claim(rows); left > 0; ) {
        const count = Math.min(left, BATCH_ROWS - length);
        size += readRecords(block, count, steps);
        length += count;
        left -= count;
        if (length === BATCH_ROWS || size >= BATCH_BYTES) yield finish();
      }
      if (block.remaining > 0) throw new Error("a block is longer than its rows");
    }
    if (length > 0) yield finish();
  }

  async function metadata(): Promise<FileMetadata> {
    let rows = 0;
    let groups = 0;
    for await (const block of readBlocks(file, header)) {
      rows += block.rows;
      groups++;
    }
    const spark = header.entries.get("org.apache.spark.version");
    const columns = schema.map(() => ({ codec: codecName === "null" ? "none" : codecName, encodings: [] }));
    return { rows, groups, writer: spark ? `Spark ${spark}` : null, columns };
  }

  return { schema, scan, metadata };
};

/** Gives the number of bytes that the records took. */
function readRecords(block: Block, count: number, steps: readonly ((block: Block) => unknown)[]): number {
  const start = block.at;
  for (let row = 0; row < count; row++) for (let i = 0; i < steps.length; i++) steps[i](block);
  return block.at - start;
}
