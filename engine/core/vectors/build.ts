import type { DataType, Schema } from "../plan/types";
import type { Value } from "../plan/values";
import {
  type Batch,
  type CodedVector,
  type Codes,
  type Dictionary,
  FALSE,
  type NumberArray,
  type NumberVector,
  TRUE,
  UNKNOWN,
  type Vector,
} from "./vector";

export const constantVector = (value: Value, length: number): Vector => ({ encoding: "constant", length, value });
export const valueVector = (values: readonly Value[]): Vector => ({
  encoding: "values",
  length: values.length,
  values,
});
export const booleanVector = (values: Uint8Array): Vector => ({ encoding: "booleans", length: values.length, values });

export function numberVector(values: NumberArray, nulls: Uint8Array | null = null): NumberVector {
  return { encoding: "numbers", length: values.length, values, nulls };
}

export function codedVector(codes: Codes, dictionary: Dictionary): CodedVector {
  return { encoding: "coded", length: codes.length, codes, dictionary };
}

/** The typed array for a type whose values are numbers (for a `Long`, as long as they are safe integers). */
export function numberArrayOf({ kind }: DataType): Int32ArrayConstructor | Float64ArrayConstructor | undefined {
  switch (kind) {
    case "tinyint":
    case "smallint":
    case "int":
    case "date":
    case "yearMonthInterval":
      return Int32Array;
    case "bigint":
    case "float":
    case "double":
    case "timestamp":
    case "timestamp_ntz":
    case "dayTimeInterval":
      return Float64Array;
    default:
      return undefined;
  }
}

/** Packs values into typed arrays where their type allows. Otherwise the vector holds `values` itself. */
export function vectorOf(type: DataType, values: readonly Value[]): Vector {
  if (type.kind === "boolean") return packBooleans(values);
  const NumberArray = numberArrayOf(type);
  return (NumberArray && packNumbers(values, new NumberArray(values.length))) ?? valueVector(values);
}

export function batchOf(schema: Schema, rows: readonly (readonly Value[])[]): Batch {
  const columns = schema.map(({ type }, index) =>
    vectorOf(
      type,
      rows.map((row) => row[index]),
    ),
  );
  return { length: rows.length, columns };
}

function packBooleans(values: readonly Value[]): Vector {
  const packed = new Uint8Array(values.length);
  for (let row = 0; row < values.length; row++) {
    packed[row] = values[row] === null ? UNKNOWN : values[row] ? TRUE : FALSE;
  }
  return booleanVector(packed);
}

function packNumbers(values: readonly Value[], packed: NumberArray): Vector | undefined {
  let nulls: Uint8Array | null = null;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (typeof value === "number") {
      packed[row] = value;
    } else if (value === null) {
      nulls ??= new Uint8Array(values.length);
      nulls[row] = 1;
    } else {
      return undefined;
    }
  }
  return numberVector(packed, nulls);
}
