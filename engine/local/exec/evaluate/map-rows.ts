import type { DataType } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { numberArrayOf, numberVector, vectorOf } from "../../../core/vectors/build";
import { type NumberArray, type Vector, valuesOf } from "../../../core/vectors/vector";
import type { Run } from "../run";

export type RowMap = (...args: Value[]) => Value;

/** Rows marked in `skip` give null, without a call. */
type Mapping = Readonly<{
  apply: RowMap;
  args: readonly Vector[];
  length: number;
  type: DataType;
  skip: Uint8Array | null;
}>;

/** Between looks at the clock. A row function may take a millisecond. */
const STEP_ROWS = 256;

/** Calls a function for each row. */
export async function mapRows(mapping: Mapping, run: Run): Promise<Vector> {
  const { length, type } = mapping;
  const numbers = mapNumbers(mapping);
  if (numbers) return numbers;
  const compute = rowReader(mapping);
  const values = new Array<Value>(length);
  for (let start = 0; start < length; start += STEP_ROWS) {
    fill(values, start, Math.min(length, start + STEP_ROWS), compute, mapping.skip);
    if (run.isDue) await run.checkpoint();
  }
  return vectorOf(type, values);
}

function fill(values: Value[], start: number, end: number, compute: (row: number) => Value, skip: Uint8Array | null) {
  for (let row = start; row < end; row++) values[row] = skip !== null && skip[row] !== 0 ? null : compute(row);
}

function rowReader({ apply, args }: Mapping): (row: number) => Value {
  const columns = args.map(valuesOf);
  const [a, b, c] = columns;
  if (columns.length === 1) return (row) => apply(a[row]);
  if (columns.length === 2) return (row) => apply(a[row], b[row]);
  if (columns.length === 3) return (row) => apply(a[row], b[row], c[row]);
  return (row) => apply(...columns.map((values) => values[row]));
}

/** From one typed array to another, with nothing on the heap. Gives up on a result that is not a `number`. */
function mapNumbers({ apply, args, length, type, skip }: Mapping): Vector | undefined {
  const [input] = args;
  const NumberArray = numberArrayOf(type);
  if (!NumberArray || args.length !== 1 || input.encoding !== "numbers" || input.nulls !== skip) return undefined;
  const values: NumberArray = new NumberArray(length);
  let nulls = skip?.slice() ?? null;
  for (let row = 0; row < length; row++) {
    if (skip !== null && skip[row] !== 0) continue;
    const value = apply(input.values[row]);
    if (typeof value === "number") {
      values[row] = value;
    } else if (value === null) {
      nulls ??= new Uint8Array(length);
      nulls[row] = 1;
    } else {
      return undefined;
    }
  }
  return numberVector(values, nulls);
}
