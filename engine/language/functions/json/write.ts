import type { DataType } from "../../../core/plan/types";
import type { MapValue, Value } from "../../../core/plan/values";
import { scientificDecimalText } from "../../../core/values/decimal";
import { castText, doubleText, floatText } from "../../../core/values/text";
import { isDatetime, isInterval } from "../cast/rules";
import { toBase64 } from "../string/bytes";
import { timeWriter } from "../time-writer";
import type { JsonOptions } from "./options";
import { type Json, JsonNumber, JsonObject } from "./parse";

/** Spark writes the digits of `\u001F` in upper case. */
function quoted(text: string): string {
  const json = JSON.stringify(text);
  if (!json.includes("\\u00")) return json;
  return json.replace(/\\\\|\\u(\w{4})/g, (all, digits?: string) => (digits ? `\\u${digits.toUpperCase()}` : all));
}

const finiteOrQuoted = (value: number, text: string) => (Number.isFinite(value) ? text : `"${text}"`);

const surrogateEscape = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).toUpperCase()}`;

/** JSON that was read, as Spark gives it back: without spaces, with fractions as doubles, and mostly with emoji escaped. */
export function jsonText(json: Json, escapeEmoji = true): string {
  const text = compact(json);
  return escapeEmoji ? text.replace(/[\ud800-\udfff]/g, surrogateEscape) : text;
}

function compact(json: Json): string {
  if (typeof json === "string") return quoted(json);
  if (json instanceof JsonNumber) {
    if (json.isWhole) return json.text === "-0" ? "0" : json.text;
    return finiteOrQuoted(Number(json.text), doubleText(Number(json.text)));
  }
  if (json instanceof JsonObject) {
    return `{${json.keys.map((key, i) => `${quoted(key)}:${compact(json.values[i])}`).join(",")}}`;
  }
  return Array.isArray(json) ? `[${json.map(compact).join(",")}]` : String(json);
}

type Writer = (value: Value) => string;

/** Writes values of a type, null included, as `to_json` does. */
export function jsonWriter(type: DataType, options: JsonOptions): Writer {
  const write = presentWriter(type, options);
  return (value) => (value === null ? "null" : write(value));
}

function presentWriter(type: DataType, options: JsonOptions): Writer {
  switch (type.kind) {
    case "void":
    case "boolean":
    case "tinyint":
    case "smallint":
    case "int":
    case "bigint":
      return String;
    case "float":
      return (value) => finiteOrQuoted(value as number, floatText(value as number));
    case "double":
      return (value) => finiteOrQuoted(value as number, doubleText(value as number));
    case "decimal":
      return (value) => scientificDecimalText(value as bigint, type.scale);
    case "binary":
      return (value) => `"${toBase64(value as Uint8Array)}"`;
    case "date":
    case "timestamp":
    case "timestamp_ntz": {
      const text = timeWriter(type, options);
      return (value) => quoted(text(value));
    }
    case "array": {
      const item = jsonWriter(type.element, options);
      return (value) => `[${(value as Value[]).map(item).join(",")}]`;
    }
    case "map": {
      const key = keyWriter(type.key, options);
      const item = jsonWriter(type.value, options);
      return (map) => {
        const { keys, values } = map as MapValue;
        return `{${keys.map((name, i) => `${quoted(key(name))}:${item(values[i])}`).join(",")}}`;
      };
    }
    case "struct": {
      const fields = type.fields.map((field) => ({ key: quoted(field.name), write: jsonWriter(field.type, options) }));
      const keepNulls = options.ignoreNullFields === false;
      return (struct) => {
        let text = "";
        (struct as Value[]).forEach((value, i) => {
          if (value !== null || keepNulls) text += `${text && ","}${fields[i].key}:${fields[i].write(value)}`;
        });
        return `{${text}}`;
      };
    }
    default: {
      const text = castText(type, options.timeZone, false);
      return (value) => quoted(text(value));
    }
  }
}

/** Spark writes a key as it holds it: a time or an interval is a bare number, and a struct is a list. */
function keyWriter(type: DataType, options: JsonOptions): Writer {
  if (isDatetime(type) || isInterval(type)) return String;
  if (type.kind !== "array" && type.kind !== "struct") return castText(type, options.timeZone, false);
  const parts = type.kind === "array" ? [type.element] : type.fields.map((field) => field.type);
  const writers = parts.map((part) => keyWriter(part, options));
  const itemText = (item: Value, i: number) => (item === null ? "null" : writers[i % writers.length](item));
  return (items) => `[${(items as Value[]).map(itemText).join(",")}]`;
}
