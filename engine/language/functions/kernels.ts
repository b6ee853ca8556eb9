import type { DataType } from "../../core/plan/types";
import type { Value } from "../../core/plan/values";
import { numberArrayOf, numberVector } from "../../core/vectors/build";
import type { NumberArray, Vector } from "../../core/vectors/vector";
import type { VectorFunction } from "./entry";

// What the vector kernels share.

/** Row `i` is `values[i & mask]`: a constant has one value and a mask of 0, so one loop serves for both. */
export type Operand = Readonly<{ values: NumberArray; mask: 0 | -1; nulls: Uint8Array | null }>;

export function operandOf(vector: Vector): Operand | undefined {
  if (vector.encoding === "numbers") return { values: vector.values, mask: -1, nulls: vector.nulls };
  if (vector.encoding !== "constant" || typeof vector.value !== "number") return undefined;
  return { values: Float64Array.of(vector.value), mask: 0, nulls: null };
}

export function eitherNull(a: Uint8Array | null, b: Uint8Array | null): Uint8Array | null {
  if (!a || !b || a === b) return a ?? b;
  const nulls = new Uint8Array(a.length);
  for (let i = 0; i < nulls.length; i++) nulls[i] = a[i] | b[i];
  return nulls;
}

/** Whole numbers as a vector of `type`, or undefined if one is NaN or beyond `limit`. Changes `values`. */
export function wholeVector(values: Float64Array, nulls: Uint8Array | null, type: DataType, limit: number) {
  for (let i = 0; i < values.length; i++) {
    if (!(Math.abs(values[i]) <= limit) && !nulls?.[i]) return undefined;
    // Whole numbers have no -0.
    values[i] += 0;
  }
  return numberVector(numberArrayOf(type) === Int32Array ? new Int32Array(values) : values, nulls);
}

/** A kernel for a function of one number that is costly, and whose argument tends to repeat from row to row. */
export function repeatingKernel(compute: (value: number) => number): VectorFunction {
  return ([input], length) => {
    if (input.encoding !== "numbers") return undefined;
    const { values, nulls } = input;
    const out = new Int32Array(length);
    let last = Number.NaN;
    let result = 0;
    for (let i = 0; i < length; i++) {
      if (values[i] !== last && !nulls?.[i]) {
        last = values[i];
        result = compute(last);
      }
      out[i] = result;
    }
    return numberVector(out, nulls);
  };
}

/** For an argument that is nearly always the same, such as a pattern: prepares it again only when it changes. */
export function rememberLast<Key extends Value, Result>(prepare: (key: Key) => Result): (key: Key) => Result {
  let last: { key: Key; result: Result } | undefined;
  return (key) => {
    if (last?.key !== key) last = { key, result: prepare(key) };
    return last.result;
  };
}
