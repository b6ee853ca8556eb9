import type { SchemaElement } from "hyparquet";
import * as T from "../../../core/plan/types";
import { MAX_PRECISION } from "../../../core/values/decimal";
import { refused, type TimeUnit, wideDecimal, withMeaning } from "../lake/meaning";

/** The name of an element's logical type, or else of the older converted type. */
export function annotationOf({ logical_type: logical, converted_type: converted }: SchemaElement): string | undefined {
  // The Java library gives intervals, which have no logical type, the one for nulls.
  if (!logical || logical.type === "NULL") return converted ?? logical?.type;
  return logical.type ?? converted ?? "unknown";
}

/** The width in bits of an annotated integer, and whether it is unsigned. */
export function integerOf({ logical_type: logical, converted_type = "UTF8", type }: SchemaElement) {
  if (logical?.type === "INTEGER") return { bits: logical.bitWidth, isUnsigned: !logical.isSigned };
  const [, sign, bits = type === "INT32" ? 32 : 64] = /^(U?)INT_(\d+)$/.exec(converted_type) ?? [];
  return { bits: Number(bits), isUnsigned: sign === "U" };
}

const UNITS = { MILLIS: "ms", MICROS: "us", NANOS: "ns" } as const;

/** The unit of a time or a timestamp. */
export function unitOf({ logical_type: logical, converted_type: converted }: SchemaElement): TimeUnit {
  if (logical?.type === "TIME" || logical?.type === "TIMESTAMP") return UNITS[logical.unit];
  return converted?.endsWith("_MILLIS") ? "ms" : "us";
}

const PHYSICAL = new Map<string | undefined, T.DataType>([
  ["BOOLEAN", T.BOOLEAN],
  ["INT32", T.INT],
  ["INT64", T.BIGINT],
  ["INT96", T.TIMESTAMP],
  ["FLOAT", T.FLOAT],
  ["DOUBLE", T.DOUBLE],
  ["BYTE_ARRAY", T.BINARY],
  ["FIXED_LEN_BYTE_ARRAY", T.BINARY],
]);

const INTEGERS = new Map([
  [8, T.TINYINT],
  [16, T.SMALLINT],
  [32, T.INT],
  [64, T.BIGINT],
]);

/** An annotation that Blimp does not know, or not on this physical type, refuses its column. */
export function leafTypeOf(element: SchemaElement): T.DataType {
  const { name, type, type_length = 0 } = element;
  const physical = PHYSICAL.get(type);
  if (!physical) throw new Error(`"${name}" has no type`);
  if (type === "FIXED_LEN_BYTE_ARRAY" && type_length <= 0) throw new Error(`"${name}" has no length`);
  const annotation = annotationOf(element);
  if (annotation === undefined) return physical;
  return annotatedType(annotation, element, physical) ?? refused(physical, `${type} of the logical type ${annotation}`);
}

function annotatedType(annotation: string, element: SchemaElement, physical: T.DataType): T.DataType | undefined {
  const { type, logical_type: logical } = element;
  const isInteger = T.isIntegral(physical);
  const isBytes = physical.kind === "binary";
  const length = type === "FIXED_LEN_BYTE_ARRAY" ? element.type_length : undefined;
  if (/^(?:INTEGER|U?INT_\d+)$/.test(annotation)) return isInteger ? integerTypeOf(element) : undefined;
  switch (annotation) {
    case "NULL":
      return T.VOID;
    case "DECIMAL":
      return isInteger || isBytes ? decimalTypeOf(element, physical) : undefined;
    case "DATE":
      return type === "INT32" ? T.DATE : undefined;
    case "TIMESTAMP":
    case "TIMESTAMP_MILLIS":
    case "TIMESTAMP_MICROS":
      return type === "INT64" || type === "INT96" ? T.TIMESTAMP : undefined;
    case "TIME":
    case "TIME_MILLIS":
    case "TIME_MICROS": {
      const isUtc = logical?.type === "TIME" && logical.isAdjustedToUTC;
      return isInteger ? withMeaning(physical, { kind: "time", unit: unitOf(element), isUtc }) : undefined;
    }
    case "STRING":
    case "UTF8":
    case "ENUM":
    case "JSON":
      return isBytes ? T.STRING : undefined;
    // These are documents in well-known binary formats, so their bytes are what they mean.
    case "BSON":
    case "GEOMETRY":
    case "GEOGRAPHY":
      return isBytes ? physical : undefined;
    case "FLOAT16":
      return length === 2 ? T.FLOAT : undefined;
    case "UUID":
      return length === 16 ? withMeaning(physical, { kind: "uuid" }) : undefined;
    case "INTERVAL":
      return length === 12 ? withMeaning(physical, { kind: "interval" }) : undefined;
    default:
      return undefined;
  }
}

function integerTypeOf(element: SchemaElement): T.DataType {
  const { bits, isUnsigned } = integerOf(element);
  if (element.type === "INT64") return isUnsigned ? T.decimalOf(20, 0) : T.BIGINT;
  return INTEGERS.get(isUnsigned ? 2 * bits : bits) ?? T.INT;
}

function decimalTypeOf(element: SchemaElement, physical: T.DataType): T.DataType {
  const { precision = 0, scale = 0 } = element.logical_type?.type === "DECIMAL" ? element.logical_type : element;
  if (!(precision > 0 && scale >= 0 && scale <= precision))
    throw new Error(`"${element.name}" is an impossible decimal`);
  return precision > MAX_PRECISION ? wideDecimal(physical) : T.decimalOf(precision, scale);
}
