import type { CompressionCodec } from "hyparquet";
import { unsupported } from "../../../core/plan/errors";
import { valueVector } from "../../../core/vectors/build";
import { slice } from "../../../core/vectors/take";
import { BATCH_ROWS, type Batch, type Vector } from "../../../core/vectors/vector";
import type { BlockDecoderName } from "../compression/blocks/codec";
import type { ByteFile, ColumnMetadata, FileScan, OpenDataFile } from "../lake/format";
import { mayMatch, mergeStatistics } from "../lake/statistics";
import { type ChunkTask, chunkOf, flatVectors, revived } from "./chunk-task";
import { type ColumnChunk, pagesOf } from "./decode-pages";
import { type Footer, type RowGroup, readFooter } from "./footer";
import { assembler, EntryReader } from "./nested";
import { type Leaf, leavesOf, type Shape } from "./schema";

const CODECS: Partial<Record<CompressionCodec, BlockDecoderName>> = {
  UNCOMPRESSED: "none",
  SNAPPY: "snappy",
  GZIP: "gzip",
  ZSTD: "zstd",
  LZ4: "lz4AnyFraming",
  LZ4_RAW: "lz4",
  BROTLI: "brotli",
};

/** Nested values are objects on the heap, so fewer are made at once. */
const NESTED_ROWS = 8192;
const LEAST_THREAD_ROWS = 1 << 15;
const MOST_THREAD_BYTES = 64 << 20;
const MOST_GROUPS_AHEAD = 4;
const MOST_BYTES_AHEAD = 128 << 20;
/** Before 1.2.9, the Java library left the header of a dictionary out of its chunk's length. This much covers one. */
const SPARE_BYTES = 100;

export const openParquetFile: OpenDataFile = async (file) => {
  const footer = await readFooter(file);
  const { schema, shapes, groups, writer } = footer;
  return {
    schema,
    scan: (request) => scan(file, footer, request),
    metadata: async () => ({
      rows: groups.reduce((sum, { rows }) => sum + rows, 0),
      groups: groups.length,
      writer,
      columns: shapes.map((shape) => columnMetadata(shape, groups)),
    }),
  };
};

async function* scan(file: ByteFile, footer: Footer, { columns, filters, onSkip }: FileScan): AsyncIterable<Batch> {
  const shapeOf = (name: string) => footer.shapes.find((shape) => shape.name === name) as Shape;
  const groups = footer.groups.filter(
    (group) => group.rows > 0 && mayMatch(filters, group.rows, (name) => group.statisticsOf(shapeOf(name))),
  );
  onSkip(footer.groups.length - groups.length, footer.groups.length);
  const shapes = columns.map(shapeOf);
  const leaves = shapes.flatMap(leavesOf);
  const coming: Promise<Iterator<Vector>[]>[] = [];
  for (const [i, group] of groups.entries()) {
    const bytes = leaves.reduce((sum, leaf) => sum + decodedBytes(group, leaf), 0);
    const ahead = Math.min(MOST_GROUPS_AHEAD, Math.floor(MOST_BYTES_AHEAD / (bytes || 1)));
    for (const next of groups.slice(i + coming.length, i + 1 + ahead)) {
      coming.push(Promise.all(shapes.map((shape) => openColumn(file, next, shape))));
      // If the scan ends early, nobody awaits it.
      coming.at(-1)?.catch(() => {});
    }
    yield* aligned((await coming.shift()) ?? [], group.rows);
  }
}

function decodedBytes({ chunks }: RowGroup, { index }: Leaf): number {
  return Number(chunks[index].total_uncompressed_size) + 8 * Number(chunks[index].num_values);
}

function taskOf(file: ByteFile, group: RowGroup, leaf: Leaf): ChunkTask {
  const chunk = group.chunks[leaf.index];
  const { data_page_offset: data, dictionary_page_offset: dictionary } = chunk;
  const codec = CODECS[chunk.codec];
  if (!codec)
    throw unsupported(`the Parquet codec ${chunk.codec ?? "of this file"}`, "Write it with snappy, gzip or zstd.");
  const start = Number(dictionary && dictionary < data ? dictionary : data);
  const end = Math.min(file.size, start + Number(chunk.total_compressed_size) + SPARE_BYTES);
  return { leaf, start, end, count: Number(chunk.num_values), codec };
}

/** One column of a row group, as vectors of any length. */
async function openColumn(file: ByteFile, group: RowGroup, shape: Shape): Promise<Iterator<Vector>> {
  const read = async (leaf: Leaf) => {
    const task = taskOf(file, group, leaf);
    return chunkOf(task, await file.read(task.start, task.end));
  };
  if (shape.kind !== "leaf") return nestedVectors(shape, await Promise.all(leavesOf(shape).map(read)), group.rows);
  // A thread decodes all the pages at once. If it fails, decoding here says why.
  const isForThread = group.rows >= LEAST_THREAD_ROWS && decodedBytes(group, shape) <= MOST_THREAD_BYTES;
  const vectors = isForThread
    ? await file.decodeInThread?.(taskOf(file, group, shape)).catch(() => undefined)
    : undefined;
  return vectors ? revived(vectors).values() : flatVectors(await read(shape));
}

function* nestedVectors(shape: Shape, chunks: readonly ColumnChunk[], rows: number): Generator<Vector> {
  const readers = new Map(chunks.map((chunk) => [chunk.leaf, new EntryReader(chunk.leaf, pagesOf(chunk))]));
  const read = assembler(shape, (leaf) => readers.get(leaf) as EntryReader);
  for (let done = 0; done < rows; done += NESTED_ROWS) {
    yield valueVector(Array.from({ length: Math.min(NESTED_ROWS, rows - done) }, read));
  }
}

/** Each column's pages end where they will, so a batch ends where the first of them does. */
function* aligned(columns: readonly Iterator<Vector>[], rows: number): Iterable<Batch> {
  const pages = columns.map(() => ({ vector: valueVector([]), start: 0, end: 0 }));
  for (let done = 0; done < rows; ) {
    let end = Math.min(rows, done + BATCH_ROWS);
    for (const [i, column] of columns.entries()) {
      if (pages[i].end === done) {
        const vector: Vector = column.next().value;
        pages[i] = { vector, start: done, end: done + vector.length };
      }
      end = Math.min(end, pages[i].end);
    }
    yield { length: end - done, columns: pages.map(({ vector, start }) => slice(vector, done - start, end - start)) };
    done = end;
  }
}

const codecName = (codec?: CompressionCodec) =>
  codec === "UNCOMPRESSED" ? "none" : (codec?.toLowerCase() ?? "unknown");

function columnMetadata(shape: Shape, groups: readonly RowGroup[]): ColumnMetadata {
  const chunks = groups.flatMap((group) => leavesOf(shape).map(({ index }) => group.chunks[index]));
  const statistics = groups.map((group) => ({ rows: group.rows, ...group.statisticsOf(shape) }));
  return {
    ...mergeStatistics(shape.type, statistics),
    codec: [...new Set(chunks.map(({ codec }) => codecName(codec)))].join(", ") || "none",
    encodings: [...new Set(chunks.flatMap(({ encodings }) => encodings))],
    bytes: chunks.reduce((sum, chunk) => sum + Number(chunk.total_compressed_size), 0),
    uncompressedBytes: chunks.reduce((sum, chunk) => sum + Number(chunk.total_uncompressed_size), 0),
  };
}
