import type { Value } from "../plan/values";
import { booleanVector, codedVector, constantVector, numberVector, valueVector } from "./build";
import { Scratch } from "./grow";
import { BATCH_ROWS, type Batch, type Codes, type NumberArray, type Vector } from "./vector";

/** The given rows of a vector, in the given order. */
export function take(vector: Vector, rows: Uint32Array): Vector {
  switch (vector.encoding) {
    case "numbers":
      return numberVector(gather(vector.values, rows), vector.nulls && gather(vector.nulls, rows));
    case "booleans":
      return booleanVector(gather(vector.values, rows));
    case "coded":
      return codedVector(gather(vector.codes, rows), vector.dictionary);
    case "constant":
      return constantVector(vector.value, rows.length);
    case "values": {
      const values = new Array<Value>(rows.length);
      for (let i = 0; i < rows.length; i++) values[i] = vector.values[rows[i]];
      return valueVector(values);
    }
  }
}

export function takeBatch(batch: Batch, rows: Uint32Array): Batch {
  return { length: rows.length, columns: batch.columns.map((vector) => take(vector, rows)) };
}

/** Rows `start` to before `end`, sharing the vector's memory. */
export function slice(vector: Vector, start: number, end: number): Vector {
  switch (vector.encoding) {
    case "numbers":
      return numberVector(vector.values.subarray(start, end), vector.nulls?.subarray(start, end));
    case "booleans":
      return booleanVector(vector.values.subarray(start, end));
    case "coded":
      return codedVector(vector.codes.subarray(start, end), vector.dictionary);
    case "constant":
      return constantVector(vector.value, end - start);
    case "values":
      return valueVector(vector.values.slice(start, end));
  }
}

/** Rows `start` to before `end`, or to the batch's own end if that comes first. */
export function sliceBatch(batch: Batch, start: number, end: number = batch.length): Batch {
  const to = Math.min(end, batch.length);
  const from = Math.min(start, to);
  if (from === 0 && to === batch.length) return batch;
  return { length: to - from, columns: batch.columns.map((vector) => slice(vector, from, to)) };
}

const scratch = new Scratch();

/** `source[rows[0]], source[rows[1]], ...` in an array of the same kind. */
export function gather<T extends NumberArray | Codes>(source: T, rows: Codes): T {
  const out = new (source.constructor as new (length: number) => T)(rows.length);
  const wide = rows.length <= BATCH_ROWS ? scratch.widen(rows) : rows;
  const { buffer, byteOffset: at, length, BYTES_PER_ELEMENT: width } = source;
  if (width === 1) gather8(new Int8Array(buffer, at, length), wide, new Int8Array(out.buffer));
  else if (width === 2) gather16(new Int16Array(buffer, at, length), wide, new Int16Array(out.buffer));
  else if (width === 4) gather32(new Int32Array(buffer, at, length), wide, new Int32Array(out.buffer));
  else gather64(source as Float64Array, wide, out as Float64Array);
  return out;
}

// The same loop four times over: V8 compiles it well only if it always meets the same kind of array.

function gather8(source: Int8Array, rows: Codes, out: Int8Array): void {
  for (let i = 0, { length } = rows; i < length; i++) out[i] = source[rows[i]];
}

function gather16(source: Int16Array, rows: Codes, out: Int16Array): void {
  for (let i = 0, { length } = rows; i < length; i++) out[i] = source[rows[i]];
}

function gather32(source: Int32Array, rows: Codes, out: Int32Array): void {
  for (let i = 0, { length } = rows; i < length; i++) out[i] = source[rows[i]];
}

function gather64(source: Float64Array, rows: Codes, out: Float64Array): void {
  for (let i = 0, { length } = rows; i < length; i++) out[i] = source[rows[i]];
}

/** `start, start + 1, ...` */
export function sequence(length: number, start = 0): Uint32Array {
  const rows = new Uint32Array(length);
  for (let i = 0; i < length; i++) rows[i] = start + i;
  return rows;
}
