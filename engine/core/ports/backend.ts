import type { ClosureRef } from "../plan/expr";
import type { Credit } from "../plan/lookups";
import type { Origins } from "../plan/origin";
import type { Query } from "../plan/plan";
import type { Settings } from "../plan/settings";
import type { DataType, Schema } from "../plan/types";
import type { Value } from "../plan/values";
import { type Batch, rowsOf, type Vector } from "../vectors/vector";

/** What answers queries. Several may be in flight at once; each fails with a `BlimpError`. */
export interface Backend {
  schema(query: Query, job?: Job): Promise<Schema>;
  /** Rows are computed as `batches` is read, and leaving the loop early ends the query. */
  execute(query: Query, job?: Job): Promise<Result>;
  explain(query: Query, extended: boolean, job?: Job): Promise<string>;
  /** Writes the rows as a folder of files, which appears whole or not at all, and reports what it wrote. */
  write(query: Query, target: WriteTarget, job?: Job): Promise<void>;
  /** Where each column comes from, which is what a share masks it by. */
  origins(query: Query, job?: Job): Promise<Origins>;
  /** Frees the cache of this plan, if there is one. */
  release(query: Query): Promise<void>;
}

/** What a write does if its path exists. */
export type SaveMode = "error" | "append" | "overwrite" | "ignore";

/** The format "lines" is that of `saveAsTextFile`: one column of text, in `part-00000`. */
export type WriteTarget = Readonly<{
  format: string;
  path: string;
  mode?: SaveMode;
  partitionBy?: readonly string[];
  /** With lower-case keys. */
  options?: Readonly<Record<string, string>>;
}>;

/** What a write did, as far as its backend knows. */
export type Write = Readonly<{
  /** A folder, or on a cluster perhaps a table. */
  path: string;
  /** Absent where SQL that only Spark can read did the writing. */
  format?: string;
  mode?: SaveMode;
  onCluster?: true;
  /** `files` and `bytes` count the new part files. Absent if the mode "ignore" wrote nothing, and on a cluster. */
  made?: Readonly<{ rows: number; files: number; bytes: number }>;
}>;

export type Result = Readonly<{ schema: Schema; batches: AsyncIterable<Batch> }>;

/** The caller's side of one query. */
export type Job = Readonly<{
  /** Aborting it fails the query, between batches, with the code `CANCELLED`. */
  signal?: AbortSignal;
  closures?: Closures;
  report?(event: JobEvent): void;
}>;

export type JobEvent = Readonly<
  /** `done` and `total` are bytes of a file, rows of a cached table, or a cluster's tasks. */
  | { kind: "progress"; label: string; unit: "bytes" | "rows" | "tasks"; done: number; total: number }
  /** The answer stands, but the user should know this: a file was cut short, say. */
  | { kind: "warning"; code: string; message: string }
  | { kind: "write"; write: Write }
  /** The rows rest on this data, which must be named wherever they are shown. */
  | { kind: "credit"; credit: Credit }
  | { kind: "profile"; root: OperatorProfile }
>;

/** One operator of a finished query. `milliseconds` leaves out the time of its inputs. */
export type OperatorProfile = Readonly<{
  name: string;
  detail: string;
  /** What a scan did not have to read, as a sentence. */
  skipped?: string;
  rows: number;
  milliseconds: number;
  inputs: readonly OperatorProfile[];
}>;

/** The kernel's half of a query: the user's functions, which never run in the engine. */
export interface Closures {
  schema(closure: ClosureRef, settings: Settings): Promise<Schema>;
  rows(closure: ClosureRef, settings: Settings): AsyncIterable<Batch>;
  /** Calls a UDF once for each row of `args`. */
  call(closure: ClosureRef, args: Batch, types: readonly DataType[], settings: Settings): Promise<Vector>;
}

export type Rows = Readonly<{ schema: Schema; rows: Value[][] }>;

export async function collectRows(backend: Backend, query: Query, job?: Job): Promise<Rows> {
  const { schema, batches } = await backend.execute(query, job);
  const rows: Value[][] = [];
  for await (const batch of batches) for (const row of rowsOf(batch)) rows.push(row);
  return { schema, rows };
}
