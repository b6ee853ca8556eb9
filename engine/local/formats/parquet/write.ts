import type { CompressionCodec, RowGroup, SchemaElement } from "hyparquet";
import { getSchemaPath } from "hyparquet/src/schema.js";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { version } from "../../../../package.json";
import { valueVector } from "../../../core/vectors/build";
import { sliceBatch } from "../../../core/vectors/take";
import { type Batch, type Vector, valuesOf } from "../../../core/vectors/vector";
import { badOption, checkOptions, countOf, flagOf } from "../../../language/functions/format-options";
import type { BlockCodecName } from "../compression/blocks/codec";
import { loadBlockCodec } from "../compression/blocks/load";
import type { Chunk, CreateWriter, FileEncoder } from "../lake/format";
import { sampledBytes } from "../lake/sampled-bytes";
import { elementsOf } from "./elements";
import { encodeChunk, type LeafValues, type PageStyle } from "./encode-pages";
import { type Entries, shredder } from "./nested";
import { type Leaf, leavesOf, type Shape, shapesOf } from "./schema";
import { SPARK_SCHEMA, sparkSchemaText } from "./spark-schema";

type Layout = PageStyle &
  Readonly<{
    elements: SchemaElement[];
    shapes: readonly Shape[];
    sparkSchema: string;
    groupRows: number;
    groupBytes: number;
  }>;

const CODECS = new Map<string, readonly [BlockCodecName, CompressionCodec, infix: string]>([
  ["none", ["none", "UNCOMPRESSED", ""]],
  ["uncompressed", ["none", "UNCOMPRESSED", ""]],
  ["snappy", ["snappy", "SNAPPY", ".snappy"]],
  ["gzip", ["gzip", "GZIP", ".gz"]],
  ["zstd", ["zstd", "ZSTD", ".zstd"]],
]);

const [GROUP_ROWS, GROUP_BYTES, DICTIONARY] = [
  "parquet.block.row.count.limit",
  "parquet.block.size",
  "parquet.enable.dictionary",
];
/** Longer text is cut short in statistics. */
const BOUND_BYTES = 64;

const magic = () => new TextEncoder().encode("PAR1");

export const parquetWriter: CreateWriter = async (schema, options) => {
  checkOptions("parquet", options, ["compression", GROUP_ROWS, GROUP_BYTES, DICTIONARY]);
  const { compression = "snappy" } = options;
  const known = CODECS.get(compression.toLowerCase());
  if (!known) throw badOption("compression", compression, '"snappy", "gzip", "zstd" or "none"');
  const [codec, codecName, infix] = known;
  const elements = elementsOf(schema);
  const layout: Layout = {
    elements,
    shapes: shapesOf(getSchemaPath(elements, [])[0]),
    sparkSchema: sparkSchemaText(schema),
    codec: await loadBlockCodec(codec),
    codecName,
    useDictionary: flagOf(options, DICTIONARY, true),
    groupRows: Math.max(1, countOf(options, GROUP_ROWS, 524_288)),
    groupBytes: countOf(options, GROUP_BYTES, 128 << 20),
  };
  return { extension: `${infix}.parquet`, start: () => new ParquetEncoder(layout) };
};

/** A row group is cut no smaller than this to keep within its bytes. */
const LEAST_GROUP_ROWS = 100;

class ParquetEncoder implements FileEncoder {
  private readonly groups: RowGroup[] = [];
  private held: Batch[] = [];
  private heldRows = 0;
  private heldBytes = 0;
  private ready: Chunk[] = [magic()];
  private offset = 4;

  constructor(private readonly layout: Layout) {}

  add(batch: Batch): Chunk[] {
    const { groupRows, groupBytes } = this.layout;
    const rowBytes = batch.length > 0 ? sampledBytes(batch) / batch.length : 0;
    const before = this.groups.length;
    for (let done = 0; done < batch.length; ) {
      const fitting = Math.max(LEAST_GROUP_ROWS, Math.ceil((groupBytes - this.heldBytes) / rowBytes));
      const rows = sliceBatch(batch, done, done + Math.min(fitting, groupRows - this.heldRows));
      this.held.push(rows);
      this.heldRows += rows.length;
      this.heldBytes += rows.length * rowBytes;
      done += rows.length;
      if (this.heldRows === groupRows || this.heldBytes >= groupBytes) this.encodeGroup();
    }
    return this.groups.length > before ? this.ready.splice(0) : [];
  }

  flush(): Chunk[] {
    if (this.heldRows > 0) this.encodeGroup();
    return this.ready.splice(0);
  }

  end(): Chunk[] {
    const chunks = this.flush();
    const footer = new ByteWriter();
    const metadata = {
      version: 1,
      schema: this.layout.elements,
      num_rows: this.groups.reduce((sum, group) => sum + group.num_rows, 0n),
      row_groups: this.groups,
      key_value_metadata: [{ key: SPARK_SCHEMA, value: this.layout.sparkSchema }],
      created_by: `blimp version ${version}`,
      metadata_length: 0,
    };
    writeMetadata(footer, metadata, BOUND_BYTES);
    return [...chunks, footer.getBytes() as Chunk, magic()];
  }

  private encodeGroup(): void {
    const start = this.offset;
    const leaves = this.layout.shapes.flatMap((shape, place) =>
      leafValuesOf(
        shape,
        this.held.map(({ columns }) => columns[place]),
      ),
    );
    const columns = leaves.map(([leaf, values]) => {
      const { chunks, metadata } = encodeChunk(leaf, values, this.layout, this.offset);
      this.ready.push(...chunks);
      this.offset += Number(metadata.total_compressed_size);
      return { file_offset: 0n, meta_data: metadata };
    });
    this.groups.push({
      columns,
      num_rows: BigInt(this.heldRows),
      total_byte_size: columns.reduce((sum, { meta_data }) => sum + meta_data.total_uncompressed_size, 0n),
      file_offset: BigInt(start),
      total_compressed_size: BigInt(this.offset - start),
    });
    [this.held, this.heldRows, this.heldBytes] = [[], 0, 0];
  }
}

function leafValuesOf(shape: Shape, parts: readonly Vector[]): (readonly [Leaf, LeafValues])[] {
  if (shape.kind === "leaf") return [[shape, { parts }]];
  const all = new Map(
    leavesOf(shape).map((leaf): [Leaf, Entries] => [leaf, { repetitions: [], definitions: [], values: [] }]),
  );
  const add = shredder(shape, (leaf) => all.get(leaf) as Entries);
  for (const part of parts) for (const value of valuesOf(part)) add(value, 0);
  return [...all].map(([leaf, { repetitions, definitions, values }]) => [
    leaf,
    {
      parts: [valueVector(values)],
      repetitions: new Uint8Array(repetitions),
      definitions: new Uint8Array(definitions),
    },
  ]);
}
