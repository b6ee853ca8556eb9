import { BlimpError } from "../../../core/plan/errors";
import {
  arrayOf,
  BIGINT,
  BINARY,
  BOOLEAN,
  type DataType,
  DOUBLE,
  decimalOf,
  field,
  isNumeric,
  mapOf,
  type Schema,
  STRING,
  structOf,
  TIMESTAMP,
  typeName,
  VOID,
} from "../../../core/plan/types";
import { fitsLong } from "../../../core/values/long";
import { describeValue } from "../arguments";
import { Pending } from "../session/pending";

const HUGE_INTEGER = decimalOf(38, 0);
const MAX_DEPTH = 100;

/** The narrowest type that holds a JavaScript value. As in PySpark, every whole number is a bigint. */
export function inferType(value: unknown, depth = 0): DataType {
  switch (typeof value) {
    case "undefined":
      return VOID;
    case "string":
      return STRING;
    case "boolean":
      return BOOLEAN;
    case "number":
      return Number.isSafeInteger(value) ? BIGINT : DOUBLE;
    case "bigint":
      return fitsLong(value) ? BIGINT : HUGE_INTEGER;
    case "object":
      return value === null ? VOID : inferObject(value, depth + 1);
    default:
      throw noType(describeValue(value));
  }
}

function inferObject(value: object, depth: number): DataType {
  if (depth > MAX_DEPTH) throw noType("an object that contains itself, or is nested over 100 deep");
  if (value instanceof Date) return TIMESTAMP;
  if (value instanceof Uint8Array) return BINARY;
  if (value instanceof Promise) throw Pending.missingAwait(value);
  if (value instanceof Map) return mapOf(inferAll(value.keys(), depth), inferAll(value.values(), depth));
  if (Symbol.iterator in value) return arrayOf(inferAll(value as Iterable<unknown>, depth));
  const entries = Object.entries(value);
  if (entries.length === 0 && value.constructor !== Object) throw noType(describeValue(value));
  return structOf(entries.map(([name, item]) => field(name, inferType(item, depth))));
}

export function inferAll(values: Iterable<unknown>, depth = 0): DataType {
  let type = VOID;
  for (const value of values) type = widen(type, inferType(value, depth));
  return type;
}

const isNested = ({ kind }: DataType) => kind === "array" || kind === "map" || kind === "struct";

/** A type that holds the values of both. */
export function widen(a: DataType, b: DataType): DataType {
  if (a === b || b.kind === "void") return a;
  if (a.kind === "void") return b;
  if (isNumeric(a) && isNumeric(b)) return a.kind === "double" || b.kind === "double" ? DOUBLE : HUGE_INTEGER;
  if (a.kind === "array" && b.kind === "array") return arrayOf(widen(a.element, b.element));
  if (a.kind === "map" && b.kind === "map") return mapOf(widen(a.key, b.key), widen(a.value, b.value));
  if (a.kind === "struct" && b.kind === "struct") return structOf(uniteFields(a.fields, b.fields));
  if ((a.kind === "string" && !isNested(b)) || (b.kind === "string" && !isNested(a))) return STRING;
  throw new BlimpError({
    code: "CANNOT_MERGE_TYPE",
    message: `Values of the types ${typeName(a)} and ${typeName(b)} cannot share a column.`,
    hint: 'Make the values alike, or declare a schema such as "name string, size bigint".',
  });
}

function uniteFields(a: Schema, b: Schema): Schema {
  const types = new Map(a.map(({ name, type }) => [name, type]));
  for (const { name, type } of b) types.set(name, widen(types.get(name) ?? VOID, type));
  return [...types].map(([name, type]) => field(name, type));
}

function noType(what: string): BlimpError {
  return new BlimpError({
    code: "CANNOT_INFER_TYPE_FOR_FIELD",
    message: `No Spark type holds ${what}.`,
    hint: "Use text, numbers, booleans, Dates, arrays, Maps and plain objects.",
  });
}
