import { type ColumnMetaData, type FileMetaData, parquetMetadata, parquetSchema } from "hyparquet";
import { deserializeTCompactProtocol } from "hyparquet/src/thrift.js";
import { unsupported } from "../../../core/plan/errors";
import type { Schema } from "../../../core/plan/types";
import { valueAt } from "../../../core/vectors/vector";
import type { ByteFile, Statistics } from "../lake/format";
import { opaque } from "../lake/meaning";
import { ARROW_SCHEMA, arrowHints } from "./arrow-schema";
import { cursorAt, viewOf } from "./cursor";
import { decodeBound } from "./decode-values";
import { PANDAS_SCHEMA, pandasHints, withHints } from "./hints";
import { annotationOf, integerOf } from "./leaf-types";
import { type Leaf, leavesOf, type Shape, schemaOf, shapesOf } from "./schema";
import { SPARK_SCHEMA, sparkHints, withIntervals } from "./spark-schema";

export type RowGroup = Readonly<{
  rows: number;
  /** By each leaf's index. */
  chunks: readonly ColumnMetaData[];
  /** Nested columns have none. */
  statisticsOf(shape: Shape): Statistics;
}>;

export type Footer = Readonly<{
  shapes: readonly Shape[];
  schema: Schema;
  groups: readonly RowGroup[];
  writer: string | null;
}>;

/** Thrift's `Statistics`: the older max and min, the count of nulls, and the newer max and min. */
type RawStatistics = Partial<Record<"field_1" | "field_2" | "field_5" | "field_6", Uint8Array> & { field_3: bigint }>;
type RawFooter = { field_4: { field_1: { field_3: { field_12?: RawStatistics } }[] }[] };

/** The footer's length and the magic word. */
const TAIL_BYTES = 8;
const UNORDERED: readonly unknown[] = ["INTERVAL", "GEOMETRY", "GEOGRAPHY"];

export async function readFooter(file: ByteFile): Promise<Footer> {
  const tail = await file.read(Math.max(0, file.size - TAIL_BYTES), file.size);
  const magic = String.fromCharCode(...tail.subarray(4));
  if (magic === "PARE") throw unsupported("encrypted Parquet files", "Decrypt it first.");
  if (magic !== "PAR1") throw new Error("it does not end with a footer, so it may have been cut short");
  const bytes = await file.read(file.size - TAIL_BYTES - viewOf(tail).getUint32(0, true), file.size);
  const metadata = parquetMetadata(bytes, { geoparquet: false });
  // hyparquet rounds the bounds of decimals and timestamps, so those are taken from their bytes.
  const raw = deserializeTCompactProtocol(cursorAt(bytes)) as RawFooter;
  const shapes = shapesOf(parquetSchema(metadata));
  const leaves = shapes.flatMap(leavesOf);
  const groups = metadata.row_groups.map(({ columns, num_rows }, i): RowGroup => {
    if (columns.some(({ file_path }) => file_path)) {
      throw unsupported("Parquet files whose columns lie in other files", "Read those files instead.");
    }
    const chunks = leaves.map((leaf) => checkedChunk(leaf, columns[leaf.index]?.meta_data, num_rows));
    const statisticsOf = (shape: Shape) =>
      shape.kind === "leaf" ? statisticsFrom(shape, raw.field_4[i].field_1[shape.index].field_3.field_12) : {};
    return { rows: Number(num_rows), chunks, statisticsOf };
  });
  const total = groups.reduce((sum, { rows }) => sum + rows, 0);
  // Early Rust writers left the file's own count at 0.
  if (groups.some(({ rows }) => rows < 0) || ![0, total].includes(Number(metadata.num_rows))) {
    throw new Error("its row groups do not add up to its rows");
  }
  return { shapes, schema: fileSchemaOf(shapes, metadata), groups, writer: metadata.created_by ?? null };
}

/** Adds what the footer says of the columns outside Parquet's own schema. */
function fileSchemaOf(shapes: readonly Shape[], { key_value_metadata: notes, row_groups }: FileMetaData): Schema {
  const noteOf = (wanted: string) => notes?.find(({ key }) => key === wanted)?.value;
  const [spark, arrow] = [noteOf(SPARK_SCHEMA), noteOf(ARROW_SCHEMA)];
  // Arrow's schema is made as the file is written, while the note of pandas may be older than a change of type.
  const hints = arrow ? arrowHints(arrow) : [...pandasHints(noteOf(PANDAS_SCHEMA)), ...sparkHints(spark)];
  const isEncrypted = ({ index }: Leaf) => row_groups.some(({ columns }) => columns[index].crypto_metadata);
  return withHints(withIntervals(schemaOf(shapes), spark), hints).map((column, place) =>
    leavesOf(shapes[place]).some(isEncrypted) ? { ...column, type: opaque(column.type, "encrypted values") } : column,
  );
}

function checkedChunk(leaf: Leaf, chunk: ColumnMetaData | undefined, rows: bigint): ColumnMetaData {
  const holdsRows = chunk && (leaf.repetition > 0 ? chunk.num_values >= rows : chunk.num_values === rows);
  if (holdsRows && chunk.type === leaf.element.type && typeof leaf.name === "string") return chunk;
  throw new Error(`a row group does not agree with the schema on "${leaf.path[0]}"`);
}

function statisticsFrom(leaf: Leaf, raw: RawStatistics = {}): Statistics {
  const { type } = leaf.element;
  const hasOrder = type !== "INT96" && !UNORDERED.includes(annotationOf(leaf.element));
  // The older bounds compared everything as signed.
  const wasOrdered = !type?.endsWith("ARRAY") && !integerOf(leaf.element).isUnsigned;
  const bound = (newer?: Uint8Array, older?: Uint8Array) => {
    const bytes = newer ?? (wasOrdered ? older : undefined);
    const vector = bytes && hasOrder ? decodeBound(leaf, bytes) : undefined;
    const value = vector && valueAt(vector, 0);
    // Text that was cut within a character no longer sorts where its bytes did.
    return typeof value === "string" && value.includes("\ufffd") ? undefined : value;
  };
  const nulls = raw.field_3 === undefined || raw.field_3 < 0n ? undefined : Number(raw.field_3);
  return { min: bound(raw.field_6, raw.field_2), max: bound(raw.field_5, raw.field_1), nulls };
}
