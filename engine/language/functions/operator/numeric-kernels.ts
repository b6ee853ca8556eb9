import type { CastMode } from "../../../core/plan/typed";
import { type DataType, isIntegral } from "../../../core/plan/types";
import { numberVector } from "../../../core/vectors/build";
import { largestNumber } from "../cast/integral";
import type { VectorFunction } from "../entry";
import { eitherNull, type Operand, operandOf, wholeVector } from "../kernels";
import { divides, type Operator } from "./numeric";

type Loop = (left: Operand, right: Operand, out: Float64Array) => void;

// A loop for each operator, since a call for each row would cost more than the arithmetic.
const LOOPS: Record<Exclude<Operator, "pmod">, Loop> = {
  "+"({ values: a, mask: m }, { values: b, mask: n }, out) {
    for (let i = 0; i < out.length; i++) out[i] = a[i & m] + b[i & n];
  },
  "-"({ values: a, mask: m }, { values: b, mask: n }, out) {
    for (let i = 0; i < out.length; i++) out[i] = a[i & m] - b[i & n];
  },
  "*"({ values: a, mask: m }, { values: b, mask: n }, out) {
    for (let i = 0; i < out.length; i++) out[i] = a[i & m] * b[i & n];
  },
  "/"({ values: a, mask: m }, { values: b, mask: n }, out) {
    for (let i = 0; i < out.length; i++) out[i] = a[i & m] / b[i & n];
  },
  div({ values: a, mask: m }, { values: b, mask: n }, out) {
    for (let i = 0; i < out.length; i++) out[i] = Math.trunc(a[i & m] / b[i & n]);
  },
  // Exact for whole numbers only, and much quicker than `%` on doubles.
  "%"({ values: a, mask: m }, { values: b, mask: n }, out) {
    for (let i = 0; i < out.length; i++) out[i] = a[i & m] - Math.trunc(a[i & m] / b[i & n]) * b[i & n];
  },
};

/** It declines a batch that overflows or must fail, and leaves that to the row function. */
export function numericKernel(operator: Operator, type: DataType, mode: CastMode): VectorFunction | undefined {
  const whole = isIntegral(type);
  if (operator === "pmod" || (!whole && (type.kind !== "double" || operator === "%"))) return undefined;
  return (args, length) => {
    const [left, right] = args.map(operandOf);
    if (!left || !right) return undefined;
    const zeros = divides(operator) ? zerosOf(right, length) : null;
    if (zeros && mode === "ansi") return undefined;
    const nulls = eitherNull(eitherNull(left.nulls, right.nulls), zeros);
    const out = new Float64Array(length);
    LOOPS[operator](left, right, out);
    return whole ? wholeVector(out, nulls, type, largestNumber(type)) : numberVector(out, nulls);
  };
}

function zerosOf({ values, mask, nulls }: Operand, length: number): Uint8Array | null {
  if (!values.includes(0)) return null;
  const zeros = new Uint8Array(length);
  for (let i = 0; i < length; i++) zeros[i] = values[i & mask] === 0 && !nulls?.[i] ? 1 : 0;
  return zeros.includes(1) ? zeros : null;
}
