import type { DataType } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { compareDoubles, keyer } from "../../../core/values/compare";
import { booleanVector } from "../../../core/vectors/build";
import { isText, nullsOf, type TextVector } from "../../../core/vectors/flat";
import { TextDictionary } from "../../../core/vectors/text-dictionary";
import { FALSE, type NumberArray, TRUE, UNKNOWN, type Vector, valuesOf } from "../../../core/vectors/vector";
import type { VectorFunction } from "../entry";
import { eitherNull, type Operand, operandOf } from "../kernels";

/** What a comparison gives for each order of its two sides. */
export type Outcomes = Readonly<{ less: boolean; equal: boolean; greater: boolean }>;

export function comparisonKernel(outcomes: Outcomes): VectorFunction {
  const mirrored = { ...outcomes, less: outcomes.greater, greater: outcomes.less };
  const isBound = ({ mask, values }: Operand) => mask === 0 && !Number.isNaN(values[0]);
  return (args, length) => {
    const ordered = compareText(args[0], args[1], outcomes) ?? compareText(args[1], args[0], mirrored);
    if (ordered) return ordered;
    const [left, right] = args.map(operandOf);
    if (!left || !right) return undefined;
    const out = new Uint8Array(length);
    if (left.mask && isBound(right)) compareWithBound(left.values, right.values[0], outcomes, out);
    else if (right.mask && isBound(left)) compareWithBound(right.values, left.values[0], mirrored, out);
    else compareRows(left, right, outcomes, out);
    return withNulls(out, eitherNull(left.nulls, right.nulls));
  };
}

const encoder = new TextEncoder();

/** Text as an entry of its own, unless it has what stands for, or would become, bytes that are not UTF-8. */
function entryOf(text: Value): TextDictionary | undefined {
  if (typeof text !== "string" || /[\p{Surrogate}\uFFFD]/u.test(text)) return undefined;
  const bytes = encoder.encode(text);
  return TextDictionary.of(bytes, Uint32Array.of(bytes.length));
}

/** Compares a column of text with a constant, and decodes none of it. */
function compareText(column: Vector, bound: Vector, { less, equal, greater }: Outcomes): Vector | undefined {
  const entry = isText(column) && bound.encoding === "constant" && entryOf(bound.value);
  if (!entry) return undefined;
  const { codes, dictionary } = column;
  const out = new Uint8Array(codes.length);
  for (let i = 0; i < out.length; i++) {
    const order = dictionary.compare(codes[i], entry, 1);
    out[i] = codes[i] === 0 ? UNKNOWN : +(order < 0 ? less : order > 0 ? greater : equal);
  }
  return booleanVector(out);
}

/** Without branches, which unordered data would mispredict. NaN passes neither test, and so is the greater. */
function compareWithBound(values: NumberArray, bound: number, { less, equal, greater }: Outcomes, out: Uint8Array) {
  const otherwise = +greater;
  const flipIfLess = +(less !== greater);
  const flipIfEqual = +(equal !== greater);
  for (let i = 0, { length } = out; i < length; i++) {
    out[i] = otherwise ^ (+(values[i] < bound) & flipIfLess) ^ (+(values[i] === bound) & flipIfEqual);
  }
}

function compareRows(left: Operand, right: Operand, { less, equal, greater }: Outcomes, out: Uint8Array) {
  const results = Uint8Array.of(+less, +equal, +greater);
  for (let i = 0; i < out.length; i++) {
    out[i] = results[compareDoubles(left.values[i & left.mask], right.values[i & right.mask]) + 1];
  }
}

function withNulls(out: Uint8Array, nulls: Uint8Array | null): Vector {
  if (nulls) for (let i = 0; i < out.length; i++) if (nulls[i]) out[i] = UNKNOWN;
  return booleanVector(out);
}

/** Up to this many items, a pass for each is quicker than a lookup for each row. */
const FEW = 6;

/** For `IN` with a list of constants. */
export function membershipKernel(type: DataType): VectorFunction {
  const key = keyer(type);
  return ([input, ...items], length) => {
    const list: Value[] = items.flatMap((item) => (item.encoding === "constant" ? [item.value] : []));
    if (list.length < items.length) return undefined;
    const out = new Uint8Array(length).fill(list.includes(null) ? UNKNOWN : FALSE);
    if (input.encoding === "numbers" && list.length <= FEW && !list.includes(Number.NaN)) {
      for (const item of list) if (typeof item === "number") markEqual(input.values, item, out);
      return withNulls(out, input.nulls);
    }
    const entries = isText(input) && list.length <= FEW ? list.filter((item) => item !== null).map(entryOf) : undefined;
    if (isText(input) && entries?.every((entry) => entry !== undefined)) {
      for (const entry of entries) markEqualText(input, entry, out);
      return withNulls(out, nullsOf(input));
    }
    const keys = new Set(list.map(key));
    const values = valuesOf(input);
    for (let i = 0; i < length; i++) {
      if (values[i] === null) out[i] = UNKNOWN;
      else if (keys.has(key(values[i]))) out[i] = TRUE;
    }
    return booleanVector(out);
  };
}

function markEqualText({ codes, dictionary }: TextVector, wanted: TextDictionary, out: Uint8Array) {
  for (let i = 0; i < out.length; i++) if (dictionary.compare(codes[i], wanted, 1) === 0) out[i] = TRUE;
}

function markEqual(values: NumberArray, wanted: number, out: Uint8Array) {
  for (let i = 0; i < out.length; i++) if (values[i] === wanted) out[i] = TRUE;
}
