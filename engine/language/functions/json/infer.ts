import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  type DataType,
  DOUBLE,
  decimalOf,
  field,
  isNumeric,
  type Schema,
  STRING,
  structOf,
  TIMESTAMP,
  VOID,
} from "../../../core/plan/types";
import { compareStrings } from "../../../core/values/compare";
import { MAX_PRECISION, parseDecimal } from "../../../core/values/decimal";
import { asDecimal } from "../cast/rules";
import { timestampReader, wholeOf } from "./convert";
import type { JsonOptions } from "./options";
import { type Json, JsonNumber, JsonObject } from "./parse";

/** Spark's type for one value. Merge those of many with `mergeJsonTypes`, from void, then call `finishJsonType`. */
export function inferJsonType(json: Json, options: JsonOptions): DataType {
  if (json === null || json === "") return VOID;
  if (typeof json === "string") {
    return options.inferTimestamp && timestampReader(options)(json) !== null ? TIMESTAMP : STRING;
  }
  if (json instanceof JsonObject) {
    return mergedStruct(json.keys.map((key, i) => field(key, inferJsonType(json.values[i], options))));
  }
  if (Array.isArray(json)) {
    return arrayOf(json.map((item) => inferJsonType(item, options)).reduce(mergeJsonTypes, VOID));
  }
  if (options.primitivesAsString) return STRING;
  return json instanceof JsonNumber ? numberType(json, options) : BOOLEAN;
}

function numberType(json: JsonNumber, options: JsonOptions): DataType {
  if (wholeOf(json) !== undefined) return BIGINT;
  const decimal = json.isWhole || options.prefersDecimal ? parseDecimal(json.text) : null;
  if (!decimal || decimal.scale < 0) return DOUBLE;
  const precision = Math.max(decimal.scale, String(decimal.unscaled).replace("-", "").length);
  return precision > MAX_PRECISION ? DOUBLE : decimalOf(precision, decimal.scale);
}

/** The type that holds the values of both. A string holds anything. */
export function mergeJsonTypes(a: DataType, b: DataType): DataType {
  if (a === b || b.kind === "void") return a;
  if (a.kind === "void") return b;
  if (a.kind === "array" && b.kind === "array") return arrayOf(mergeJsonTypes(a.element, b.element));
  if (a.kind === "struct" && b.kind === "struct") return mergedStruct([...a.fields, ...b.fields]);
  // Types that have crossed from a worker are equal without being the same object.
  if (a.kind === b.kind && a.kind !== "decimal") return a;
  if (!isNumeric(a) || !isNumeric(b)) return STRING;
  if (a.kind === "double" || b.kind === "double") return DOUBLE;
  const [x, y] = [asDecimal(a), asDecimal(b)];
  const scale = Math.max(x.scale, y.scale);
  const precision = Math.max(x.precision - x.scale, y.precision - y.scale) + scale;
  return precision > MAX_PRECISION ? DOUBLE : decimalOf(precision, scale);
}

function mergedStruct(fields: Schema): DataType {
  const types = new Map<string, DataType>();
  for (const { name, type } of fields) types.set(name, mergeJsonTypes(types.get(name) ?? VOID, type));
  return structOf([...types].map(([name, type]) => field(name, type)));
}

/** Sorts fields by name, makes what was only ever null a string, and drops empty structs, for which it gives undefined. */
export function finishJsonType(type: DataType): DataType | undefined {
  if (type.kind === "void") return STRING;
  if (type.kind === "array") {
    const element = finishJsonType(type.element);
    return element && arrayOf(element);
  }
  if (type.kind !== "struct") return type;
  const fields = type.fields.flatMap(({ name, type }) => {
    const finished = name === "" ? undefined : finishJsonType(type);
    return finished ? [field(name, finished)] : [];
  });
  return fields.length > 0 ? structOf(fields.sort((a, b) => compareStrings(a.name, b.name))) : undefined;
}
