import { BlimpError } from "../../../core/plan/errors";
import { DEFAULT_SETTINGS } from "../../../core/plan/settings";
import { type DataType, type Field, STRING, typeName } from "../../../core/plan/types";
import { type Long, toLong, type Value } from "../../../core/plan/values";
import { parseDate, parseTimestamp, parseTimestampNtz, trimBlanks } from "../../../core/time/iso";
import { timestampNtzParser, timestampParser } from "../../../core/time/pattern";
import { zoneOf } from "../../../core/time/zone";
import { parseDecimal, toDecimalType } from "../../../core/values/decimal";
import { fitsLong } from "../../../core/values/long";
import { caster } from "../cast/caster";
import { bitsOf } from "../cast/rules";
import type { Cell } from "./cells";
import type { CsvOptions } from "./options";

export function textOf(cell: Cell | undefined, { emptyValue, nullValue }: CsvOptions): Cell {
  const text = cell === "" ? emptyValue : (cell ?? null);
  return text === nullValue ? null : text;
}

/** Gives null for text that is not of its type. */
export type Converter = (text: string) => Value;

/** Spark reads cells with Java's parsers, which are not those of a cast: " 1" is no int, and "t" no boolean. */
export function converterOf(type: DataType, options: CsvOptions): Converter {
  switch (type.kind) {
    case "string":
      return (text) => text;
    case "boolean":
      return booleanOf;
    case "tinyint":
    case "smallint":
    case "int": {
      const bound = 2 ** (bitsOf(type) - 1);
      return (text) => {
        const value = longOf(text);
        return value !== null && value >= -bound && value < bound ? value : null;
      };
    }
    case "bigint":
      return longOf;
    case "double":
      return (text) => options.namedDoubles.get(text) ?? doubleOf(text);
    case "float":
      return (text) => {
        const value = options.namedDoubles.get(text) ?? doubleOf(text);
        return value === null ? null : Math.fround(value);
      };
    case "decimal":
      return (text) => {
        const decimal = parseDecimal(text.replaceAll(",", ""));
        return decimal && toDecimalType(decimal, type);
      };
    case "date":
      return options.dateFormat ? dateParser(options.dateFormat) : parseDate;
    case "timestamp": {
      const { timestampFormat, zone } = options;
      return timestampFormat ? timestampParser(timestampFormat, zone) : (text) => parseTimestamp(text, zone);
    }
    case "timestamp_ntz":
      return timestampNtzReader(options.timestampNtzFormat);
    default:
      return caster(STRING, type, "try", DEFAULT_SETTINGS);
  }
}

function booleanOf(text: string): boolean | null {
  const word = text.length <= 5 ? text.toLowerCase() : "";
  return word === "true" ? true : word === "false" ? false : null;
}

const WHOLE = /^[+-]?\d+$/;

function longOf(text: string): Long | null {
  if (!WHOLE.test(text)) return null;
  if (text.length < 16) return Number(text) + 0;
  const value = text.length < 100 ? toLong(BigInt(text)) : null;
  return value !== null && fitsLong(value) ? value : null;
}

const DOUBLE = /^(?:([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)[dDfF]?|[+-]?(?:NaN|Infinity))$/;

function doubleOf(text: string): number | null {
  const match = DOUBLE.exec(trimBlanks(text));
  return match && Number(match[1] ?? match[0]);
}

export function dateParser(pattern: string): (text: string) => number | null {
  const utc = zoneOf("UTC");
  const parse = timestampParser(pattern, utc);
  return (text) => {
    const micros = parse(text);
    return micros === null ? null : utc.dateOf(micros);
  };
}

/** In CSV and JSON, text that names a zone is no TIMESTAMP_NTZ. */
export const timestampNtzReader = (pattern: string | undefined): ((text: string) => Long | null) =>
  pattern ? timestampNtzParser(pattern, "refuse") : (text) => parseTimestampNtz(text, "refuse");

const REFUSED: readonly DataType["kind"][] = ["array", "map", "struct", "void", "calendarInterval"];

export function checkCsvColumn({ name, type }: Field): void {
  if (!REFUSED.includes(type.kind)) return;
  throw new BlimpError({
    code: "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
    message: `CSV cannot hold the column "${name}", of type ${typeName(type)}.`,
    hint: "Make it a string: to_json and from_json convert nested values.",
  });
}
