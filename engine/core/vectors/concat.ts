import type { DataType } from "../plan/types";
import type { Value } from "../plan/values";
import { booleanVector, codedVector, numberVector, valueVector } from "./build";
import { ChainedDictionary } from "./chained-dictionary";
import { isComputed, isText, packed, type TextVector } from "./flat";
import { TextInterner } from "./keys/text-interners";
import { type Steps, toEnd } from "./steps";
import { TextDictionary } from "./text-dictionary";
import {
  type BooleanVector,
  type CodedVector,
  type Dictionary,
  type NumberVector,
  type Vector,
  valuesOf,
} from "./vector";

/** The rows of all the parts, one after another. Text comes out coded, and numbers in one typed array. */
export const concat = (type: DataType, parts: readonly Vector[]): Vector => toEnd(concatSteps(type, parts));

export function* concatSteps(type: DataType, parts: readonly Vector[]): Steps<Vector> {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  if (type.kind === "string") return yield* concatText(parts, length);
  const flat: Vector[] = [];
  for (const part of parts) {
    flat.push(packed(type, part));
    yield;
  }
  if (flat.length === 1) return flat[0];
  if (flat.every((part) => part.encoding === "numbers")) return yield* concatNumbers(flat, length);
  if (flat.every((part) => part.encoding === "booleans")) return concatBooleans(flat, length);
  const values: Value[] = [];
  for (const part of flat) {
    for (const value of valuesOf(part)) values.push(value);
    yield;
  }
  return valueVector(values);
}

function* concatNumbers(parts: readonly NumberVector[], length: number): Steps<Vector> {
  const wide = parts.some(({ values }) => values instanceof Float64Array);
  const values = wide ? new Float64Array(length) : new Int32Array(length);
  const nulls = parts.some((part) => part.nulls) ? new Uint8Array(length) : null;
  let at = 0;
  for (const part of parts) {
    values.set(part.values, at);
    if (part.nulls) nulls?.set(part.nulls, at);
    at += part.length;
    yield;
  }
  return numberVector(values, nulls);
}

function concatBooleans(parts: readonly BooleanVector[], length: number): Vector {
  const values = new Uint8Array(length);
  let at = 0;
  for (const part of parts) {
    values.set(part.values, at);
    at += part.length;
  }
  return booleanVector(values);
}

function* concatText(parts: readonly Vector[], length: number): Steps<Vector> {
  if (parts.every((part) => part.encoding === "coded")) {
    const dictionaries = [...new Set(parts.map((part) => part.dictionary))];
    // With few rows, copying only their entries is quicker, and lets the large dictionaries go.
    const isDense = dictionaries.reduce((sum, { size }) => sum + size, 0) <= 2 * length;
    if (isDense && parts.every(isText)) return yield* chainText(parts, dictionaries as TextDictionary[], length);
    if (isDense && parts.some(isComputed)) return yield* chainComputed(parts, dictionaries, length);
  }
  return yield* internText(parts, length);
}

/** Codes text by one new dictionary without repeats. */
export function* internText(parts: readonly Vector[], length: number): Steps<CodedVector> {
  const interner = new TextInterner();
  const codes = new Uint32Array(length);
  let at = 0;
  for (const part of parts) {
    codes.set(interner.ids(part), at);
    at += part.length;
    yield;
  }
  return interner.values(codes);
}

/** Lays the dictionaries end to end, which needs no hashing. */
function* chainText(parts: readonly TextVector[], sources: readonly TextDictionary[], length: number): Steps<Vector> {
  const dictionary = sources.length === 1 ? sources[0] : new TextDictionary();
  const shifts = new Map<TextDictionary, number>();
  for (const source of sources.length === 1 ? [] : sources) {
    shifts.set(source, dictionary.size - 1);
    dictionary.append(
      source.bytes.subarray(0, source.offsets[source.size]),
      source.offsets.subarray(2, source.size + 1),
    );
    yield;
  }
  const codes = dictionary.size <= 2 ** 16 ? new Uint16Array(length) : new Uint32Array(length);
  let at = 0;
  for (const part of parts) {
    codes.set(part.codes, at);
    shiftCodes(codes.subarray(at, at + part.length), shifts.get(part.dictionary) ?? 0);
    at += part.length;
    yield;
  }
  return codedVector(codes, dictionary);
}

function shiftCodes(codes: Uint16Array | Uint32Array, shift: number): void {
  if (shift === 0) return;
  for (let row = 0; row < codes.length; row++) if (codes[row] !== 0) codes[row] += shift;
}

function* chainComputed(parts: readonly CodedVector[], sources: readonly Dictionary[], length: number): Steps<Vector> {
  const dictionary = new ChainedDictionary(sources);
  const starts = new Map(sources.map((source, i) => [source, dictionary.starts[i]]));
  const codes = new Uint32Array(length);
  let at = 0;
  for (const part of parts) {
    const start = starts.get(part.dictionary) ?? 0;
    for (let row = 0; row < part.length; row++) codes[at++] = start + part.codes[row];
    yield;
  }
  return codedVector(codes, dictionary);
}
