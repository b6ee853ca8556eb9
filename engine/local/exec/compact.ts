import type { DataType } from "../../core/plan/types";
import { codedVector } from "../../core/vectors/build";
import { isComputed, isText, packed } from "../../core/vectors/flat";
import { TextInterner } from "../../core/vectors/keys/text-interners";
import { sequence } from "../../core/vectors/take";
import type { Batch, Vector } from "../../core/vectors/vector";

/** Past this, a column starts a new dictionary, so that the table that finds its entries stays small. */
const MOST_INTERNED_BYTES = 2 ** 26;

/** Moves the numbers and text of batches that will be kept off the heap. What is already compact is not copied. */
export function compactor(types: readonly DataType[]): (batch: Batch) => Batch {
  const columns = types.map(columnCompactor);
  return (batch) => ({ length: batch.length, columns: batch.columns.map((vector, i) => columns[i](vector)) });
}

/** Copies the text of a few rows out of large dictionaries, which they would otherwise keep alive. */
export const withOwnText = ({ length, columns }: Batch): Batch => ({ length, columns: columns.map(ownText) });

export function ownText(vector: Vector): Vector {
  if (!isText(vector) || vector.dictionary.size <= 2 * vector.length) return vector;
  const excerpt = vector.dictionary.excerpt(vector.codes);
  if (!excerpt) return vector;
  const codes = sequence(vector.length, 1);
  for (let row = 0; row < codes.length; row++) if (vector.codes[row] === 0) codes[row] = 0;
  return codedVector(codes, excerpt);
}

function columnCompactor(type: DataType): (vector: Vector) => Vector {
  let interner: TextInterner | undefined;
  return (vector) => {
    if (vector.encoding === "constant" || isText(vector)) return vector;
    if (type.kind !== "string") return packed(type, vector);
    if (isComputed(vector)) return vector;
    if (!interner || interner.byteLength > MOST_INTERNED_BYTES) interner = new TextInterner();
    return interner.recode(vector);
  };
}
