import { DEFAULT_SETTINGS } from "../../../core/plan/settings";
import { type DataType, type Schema, STRING } from "../../../core/plan/types";
import { type Long, toLong, type Value } from "../../../core/plan/values";
import { microsOf } from "../../../core/time/calendar";
import { parseDate, parseTimestamp } from "../../../core/time/iso";
import { timestampParser } from "../../../core/time/pattern";
import { zoneOf } from "../../../core/time/zone";
import { parseDecimal, toDecimalType } from "../../../core/values/decimal";
import { fitsLong } from "../../../core/values/long";
import { caster } from "../cast/caster";
import { bitsOf } from "../cast/rules";
import { timestampNtzReader } from "../csv/convert";
import { fromBase64 } from "../string/bytes";
import type { JsonOptions } from "./options";
import { type Json, JsonNumber, JsonObject } from "./parse";
import { jsonText } from "./write";

/** Gives undefined for JSON that is not of its type. */
export type JsonConverter = (json: Json) => Value | undefined;

/** Told of each field of a struct whose JSON is not of its type. The field is then null, and the others are kept. */
export type OnMismatch = (name: string, type: DataType, json: Json) => void;

export function jsonConverter(type: DataType, options: JsonOptions, onMismatch?: OnMismatch): JsonConverter {
  const convert = presentConverter(type, options, onMismatch);
  return (json) => (json === null ? null : convert(json));
}

function presentConverter(type: DataType, options: JsonOptions, onMismatch?: OnMismatch): JsonConverter {
  switch (type.kind) {
    case "void":
      return () => null;
    case "boolean":
      return (json) => (typeof json === "boolean" ? json : undefined);
    case "string":
      return (json) => (typeof json === "string" ? json : (options.sourceOf?.(json) ?? jsonText(json)));
    case "tinyint":
    case "smallint":
    case "int": {
      const bound = 2 ** (bitsOf(type) - 1);
      return (json) => {
        const value = wholeOf(json);
        return value !== undefined && value >= -bound && value < bound ? value : undefined;
      };
    }
    case "bigint":
      return wholeOf;
    case "float":
      return (json) => {
        const value = doubleOf(json);
        return value === undefined ? undefined : Math.fround(value);
      };
    case "double":
      return doubleOf;
    case "decimal":
      return (json) => {
        const text = json instanceof JsonNumber ? json.text : typeof json === "string" ? json.replaceAll(",", "") : "";
        const decimal = parseDecimal(text);
        return (decimal && toDecimalType(decimal, type)) ?? undefined;
      };
    case "binary":
      return fromText((text) => fromBase64(text));
    case "date":
      return fromText(dateParser(options));
    case "timestamp": {
      const parse = fromText(timestampReader(options));
      return (json) => {
        const seconds = wholeOf(json);
        return typeof seconds === "number" ? microsOf(seconds) : parse(json);
      };
    }
    case "timestamp_ntz":
      return fromText(timestampNtzReader(options.timestampNtzFormat));
    case "array": {
      const item = jsonConverter(type.element, options, onMismatch);
      return (json) => (Array.isArray(json) ? convertAll(json, item) : undefined);
    }
    case "map": {
      const item = jsonConverter(type.value, options, onMismatch);
      return (json) => {
        if (!(json instanceof JsonObject)) return undefined;
        const values = convertAll(json.values, item);
        return values && { keys: json.keys, values };
      };
    }
    case "struct":
      return structConverter(type.fields, options, onMismatch);
    default:
      return fromText(caster(STRING, type, "try", DEFAULT_SETTINGS));
  }
}

const fromText =
  (parse: (text: string) => Value | undefined): JsonConverter =>
  (json) =>
    typeof json === "string" ? (parse(json) ?? undefined) : undefined;

function convertAll(items: readonly Json[], convert: JsonConverter): Value[] | undefined {
  const values = items.map(convert);
  return values.includes(undefined) ? undefined : (values as Value[]);
}

function structConverter(fields: Schema, options: JsonOptions, onMismatch?: OnMismatch): JsonConverter {
  const indexes = new Map(fields.map(({ name }, index) => [name, index]));
  const converters = fields.map(({ type }) => jsonConverter(type, options, onMismatch));
  return (json) => {
    if (!(json instanceof JsonObject)) return undefined;
    const row = new Array<Value>(fields.length).fill(null);
    for (let i = 0; i < json.keys.length; i++) {
      const index = indexes.get(json.keys[i]);
      if (index === undefined) continue;
      const value = converters[index](json.values[i]);
      if (value === undefined) onMismatch?.(fields[index].name, fields[index].type, json.values[i]);
      else row[index] = value;
    }
    return row;
  };
}

/** A whole number that fits 64 bits. */
export function wholeOf(json: Json): Long | undefined {
  if (!(json instanceof JsonNumber) || !json.isWhole) return undefined;
  const value = json.text.length < 16 ? Number(json.text) + 0 : toLong(BigInt(json.text));
  return fitsLong(value) ? value : undefined;
}

function doubleOf(json: Json): number | undefined {
  if (json instanceof JsonNumber) return Number(json.text);
  if (typeof json !== "string" || !/^(?:NaN|[+-]?Infinity|[+-]INF)$/.test(json)) return undefined;
  return Number(json.replace("INF", "Infinity"));
}

function dateParser({ dateFormat }: JsonOptions): (text: string) => number | null {
  if (!dateFormat) return parseDate;
  const utc = zoneOf("UTC");
  const parse = timestampParser(dateFormat, utc);
  return (text) => {
    const micros = parse(text);
    return micros === null ? null : utc.dateOf(micros);
  };
}

export function timestampReader({ timestampFormat, timeZone }: JsonOptions): (text: string) => Long | null {
  const zone = zoneOf(timeZone);
  return timestampFormat ? timestampParser(timestampFormat, zone) : (text) => parseTimestamp(text, zone);
}
