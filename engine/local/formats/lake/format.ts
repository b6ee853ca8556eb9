import type { Typed } from "../../../core/plan/typed";
import type { Schema } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import type { Batch, Vector } from "../../../core/vectors/vector";
import type { ChunkTask } from "../parquet/chunk-task";

export type Chunk = Uint8Array<ArrayBuffer>;

export type ByteFile = Readonly<{
  path: string;
  size: number;
  /** Reading beyond the file throws. */
  read(start: number, end: number): Promise<Chunk>;
  /** Has a reader thread decode a column of Parquet. It gives nothing where no thread is worth starting. */
  decodeInThread?(task: ChunkTask): Promise<Vector[] | undefined>;
}>;

/**
 * Reads the footer, or the header, of one file that describes itself. Any error but a `BlimpError`, here or later,
 * means that the file is damaged, and its message says how.
 */
export type OpenDataFile = (file: ByteFile) => Promise<DataFile>;

/** A format whose files describe themselves. `groups` is what it calls the runs of rows that a filter can skip. */
export type DataFormat = Readonly<{ name: string; title: string; groups: string; load(): Promise<OpenDataFile> }>;

export interface DataFile {
  /** The types of the values as `scan` gives them. Some are marked with a meaning, which `readingOf` applies. */
  readonly schema: Schema;
  /** Rows in file order, at most `BATCH_ROWS` at a time. With no columns, batches have only a length. */
  scan(request: FileScan): AsyncIterable<Batch>;
  metadata(): Promise<FileMetadata>;
}

export type FileScan = Readonly<{
  /** Names from the file's schema, spelled as there. */
  columns: readonly string[];
  /** For `mayMatch`. Their refs are named and typed as the file's columns. Rows that fail them may still be given. */
  filters: readonly Typed[];
  /** Says how many of the file's row groups or stripes the filters ruled out. */
  onSkip(skipped: number, total: number): void;
}>;

export type FileMetadata = Readonly<{
  rows: number;
  /** Row groups, stripes or blocks. */
  groups: number;
  /** The program that wrote the file. */
  writer: string | null;
  /** One for each column of the schema, in its order. A nested column sums its parts. */
  columns: readonly ColumnMetadata[];
}>;

/** Over the whole file. What the format does not record is left out. */
export type ColumnMetadata = Statistics &
  Readonly<{ codec: string; encodings: readonly string[]; bytes?: number; uncompressedBytes?: number }>;

/** What is not known is left out. `min` and `max` bound the values that are not null, and need not be among them. */
export type Statistics = Readonly<{ min?: Value; max?: Value; nulls?: number }>;

/** Makes the bytes of one file, as its rows come. It may keep the batches, and may give bytes for none until `end`. */
export type FileEncoder = Readonly<{
  add(batch: Batch): Chunk[];
  end(): Chunk[];
  /** Gives the bytes of the rows held so far. It is called when many open files together hold too many. */
  flush?(): Chunk[];
}>;

/** A format with its options settled. `extension` is as in `.csv.gz` or `.snappy.orc`. */
export type FileWriter = Readonly<{ extension: string; start(): FileEncoder }>;

/**
 * Refuses the options and types that the format cannot take. `options` has lower-case keys, and `compression` is taken
 * from the session's setting for the format, if there is one and the user gave no other.
 */
export type CreateWriter = (
  schema: Schema,
  options: Readonly<Record<string, string>>,
  timeZone: string,
) => FileWriter | Promise<FileWriter>;
