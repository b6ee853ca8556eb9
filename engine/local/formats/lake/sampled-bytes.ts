import { sizeOfValue } from "../../../core/vectors/value-dictionary";
import { type Batch, type Vector, valueAt } from "../../../core/vectors/vector";

const SAMPLED_ROWS = 3;
/** What a vector takes on the heap, however short it is. */
const VECTOR_BYTES = 200;

function bytesOf(vector: Vector): number {
  if (vector.encoding === "numbers" || vector.encoding === "booleans") return vector.values.byteLength;
  let sample = 0;
  for (let i = 0; i < SAMPLED_ROWS; i++) {
    const value = valueAt(vector, Math.floor((i * vector.length) / SAMPLED_ROWS));
    sample += typeof value === "string" ? 4 + value.length : sizeOfValue(value);
  }
  return Math.ceil(sample / SAMPLED_ROWS) * vector.length;
}

/** Roughly what the rows of a batch, which must have some, take with every value written out. */
export const sampledBytes = ({ columns }: Batch) =>
  columns.reduce((bytes, vector) => bytes + VECTOR_BYTES + bytesOf(vector), 0);
