import type { ErrorData } from "../../../core/plan/errors";
import type { FileInfo } from "../../../core/ports/host";
import type { Codes, NumberArray, Vector } from "../../../core/vectors/vector";
import type { Unpacked, UnpackRequest } from "../compression/unpack";
import type { Block } from "../files/lines";
import type { ChunkTask } from "../parquet/chunk-task";
import type { Omissions, Storage } from "./parser";
import type { ParserSpec } from "./parsers";

/** The text of each row's line. Any parser can give it. */
export const RAW = "_raw";
/** The column of instants, if the format has one. */
export const INSTANT = "ts";

export type ColumnSpec = Readonly<{ name: string; storage: Storage }>;

/** Lines to parse: those that begin in a range of a file, or a block that is already in memory. */
export type SliceInput = Readonly<{ file: FileInfo; range: readonly [number, number] } | { block: Block }>;

export type SliceTask = Readonly<{
  /** A reader keeps its dictionaries for as long as a scan lasts. */
  scan: number;
  columns: readonly ColumnSpec[];
  withLineNumbers: boolean;
  /** Tasks with the same number have the same parser. */
  part: number;
  parser: ParserSpec;
  /** The parser's state where the slice begins. */
  state: string;
  input: SliceInput;
}>;

/** A column's new dictionary entries. They follow those sent before, unless the dictionary was begun afresh. */
export type Entries = Readonly<{ afresh: boolean; bytes: Uint8Array; ends: Uint32Array }>;

/** A single number, or null, stands for every row. */
export type SliceColumn = Readonly<
  { entries: Entries; codes: Codes | number } | { values: NumberArray | number | null; nulls: Uint8Array | null }
>;

export type SliceBatch = Readonly<{
  length: number;
  columns: readonly SliceColumn[];
  /** Each row's instant, if a column of time texts needs it. */
  instants?: Float64Array;
  lineNumbers?: Uint32Array;
}>;

/** Lines are numbered from 0 within the slice. */
export type SliceResult = Readonly<{
  batches: readonly SliceBatch[];
  rows: number;
  skipped: number;
  rejected: Readonly<{ lines: number[]; reasons: string[]; texts: string[] }>;
  /** The least and greatest instants. */
  span: readonly [number, number];
  /** Line numbers with their offsets in the file, about `MARK_BYTES` apart. */
  marks: readonly (readonly [line: number, offset: number])[];
  /** The parser's state where the slice ends. */
  state: string;
  usesZone: boolean;
  omissions?: Omissions;
  /** The task's block, given back. */
  block?: Block;
}>;

export const MARK_BYTES = 96 << 10;

export type ReaderRequest = Readonly<
  { id: number } & (
    | { task: SliceTask }
    | { file: FileInfo; chunk: ChunkTask }
    | { unpack: UnpackRequest }
    | { endScan: number }
  )
>;
export type ReaderReply = Readonly<{ id: number; result?: SliceResult | Vector[] | Unpacked; error?: ErrorData }>;
