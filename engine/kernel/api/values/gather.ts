import { cancelled } from "../../../core/plan/errors";
import type { Query } from "../../../core/plan/plan";
import type { DataType, Schema } from "../../../core/plan/types";
import type { Backend, Job, Result } from "../../../core/ports/backend";
import { HEAP_WEIGHT, sizeOfValue } from "../../../core/vectors/value-dictionary";
import { type Batch, type Vector, valueAt } from "../../../core/vectors/vector";
import { Held } from "./held";

const SAMPLED_ROWS = 64;
const ROW_BYTES = 48;
const DATE_BYTES = 100;

/** `copies` is how many forms of each row the caller will hold at once. */
export type Gathering<Row> = Readonly<{ maker(schema: Schema): (batch: Batch) => Row[]; copies?: number }>;

/** All of a query's rows, on the heap. None is made until all are known to fit, so a refusal costs little. */
export async function gatherRows<Row>(
  backend: Backend,
  query: Query,
  job: Job,
  { maker, copies = 1 }: Gathering<Row>,
): Promise<{ schema: Schema; rows: Row[] }> {
  const result = await backend.execute(query, job);
  const make = maker(result.schema);
  const batches = await batchesThatFit(result, new Held("collect", query.settings), copies);
  const rows: Row[] = [];
  let pauseAt = performance.now() + 100;
  for (const [i, batch] of batches.entries()) {
    for (const row of make(batch)) rows.push(row);
    batches[i] = { length: 0, columns: [] };
    if (performance.now() < pauseAt) continue;
    await new Promise((resolve) => setTimeout(resolve));
    if (job.signal?.aborted) throw cancelled();
    pauseAt = performance.now() + 100;
  }
  return { schema: result.schema, rows };
}

async function batchesThatFit({ schema, batches }: Result, held: Held, copies: number): Promise<Batch[]> {
  const all: Batch[] = [];
  for await (const batch of batches) {
    const values = batch.columns.reduce((bytes, vector, i) => bytes + heapBytes(vector, schema[i].type), 0);
    held.add(batch.length, copies * (values + batch.length * (ROW_BYTES + 8 * schema.length)));
    all.push(batch);
  }
  return all;
}

/** Roughly what a column's values will take, besides their slots. */
function heapBytes(vector: Vector, type: DataType): number {
  const { length } = vector;
  if (type.kind === "timestamp") return length * DATE_BYTES;
  if (type.kind === "boolean" || type.kind === "int") return 0;
  const sampled = Math.min(length, SAMPLED_ROWS);
  let bytes = 0;
  for (let i = 0; i < sampled; i++) bytes += sizeOfValue(valueAt(vector, Math.floor((i * length) / sampled)));
  // Rows share equal texts, but each has its own array, map or struct.
  const texts = vector.encoding === "coded" ? vector.dictionary.size : vector.encoding === "constant" ? 1 : length;
  return (bytes / HEAP_WEIGHT / (sampled || 1)) * (type.kind === "string" ? Math.min(length, texts) : length);
}
