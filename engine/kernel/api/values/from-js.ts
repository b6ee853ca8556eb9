import { BlimpError } from "../../../core/plan/errors";
import { isAnsi, type Settings } from "../../../core/plan/settings";
import { type DataType, isFloating, type MapType, type Schema, typeName } from "../../../core/plan/types";
import { toLong, type Value } from "../../../core/plan/values";
import { multiplyLong } from "../../../core/values/long";
import { caster } from "../../../language/functions/cast/caster";
import { describeValue } from "../arguments";
import { inferType } from "./infer";

export type FromJs = (value: unknown) => Value;

/** Converts JavaScript values to the engine's values of one type. */
export function fromJs(type: DataType, settings: Settings): FromJs {
  const convert = converter(type, settings);
  return (value) => (value === null || value === undefined ? null : convert(value));
}

function converter(type: DataType, settings: Settings): FromJs {
  switch (type.kind) {
    case "array": {
      const item = fromJs(type.element, settings);
      return (value) => {
        if (typeof value !== "object" || !(Symbol.iterator in (value as object))) throw misfit(value, type);
        return Array.from(value as Iterable<unknown>, item);
      };
    }
    case "map":
      return mapConverter(type, settings);
    case "struct":
      return structConverter(type.fields, settings);
    default:
      return atomConverter(type, settings);
  }
}

function mapConverter(type: MapType, settings: Settings): FromJs {
  const [key, item] = [fromJs(type.key, settings), fromJs(type.value, settings)];
  return (value) => {
    if (typeof value !== "object" || Array.isArray(value)) throw misfit(value, type);
    const entries = value instanceof Map ? [...value] : Object.entries(value as object);
    const keys = entries.map((entry) => key(entry[0]));
    if (keys.includes(null)) throw new BlimpError({ code: "NULL_MAP_KEY", message: "A map's key cannot be null." });
    return { keys, values: entries.map((entry) => item(entry[1])) };
  };
}

function structConverter(fields: Schema, settings: Settings): FromJs {
  const converters = fields.map(({ type }) => fromJs(type, settings));
  return (value) => {
    if (typeof value !== "object") throw misfit(value, { kind: "struct", fields });
    if (!Array.isArray(value)) return fields.map(({ name }, i) => converters[i](ownValue(value as object, name)));
    if (value.length !== fields.length) throw wrongLength(value.length, fields.length);
    return converters.map((convert, index) => convert(value[index]));
  };
}

export const ownValue = (object: object, name: string): unknown =>
  Object.hasOwn(object, name) ? (object as Record<string, unknown>)[name] : undefined;

function atomConverter(type: DataType, settings: Settings): FromJs {
  const casts = new Map<DataType, (value: Value) => Value>();
  return (value) => {
    const from = inferType(value);
    if (from.kind === "array" || from.kind === "map" || from.kind === "struct") throw misfit(value, type);
    if (from.kind === type.kind && from.kind !== "decimal") return atomOf(value, from);
    if (typeof value === "number" && type.kind === "double") return value;
    // NaN is how JavaScript says that text was not a number, where Spark's cast says null.
    if (Number.isNaN(value) && !isFloating(type) && type.kind !== "string") return null;
    let cast = casts.get(from);
    if (!cast) {
      // Text follows the session's cast. A number that overflows is an error, since wrapping it would be silent.
      cast = caster(from, type, from.kind === "string" && !isAnsi(settings) ? "legacy" : "ansi", settings);
      casts.set(from, cast);
    }
    const atom = atomOf(value, from);
    return atom === null ? null : cast(atom);
  };
}

/** The engine's form of a value whose type `inferType` gave. */
export function atomOf(value: unknown, type: DataType): Value {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? null : multiplyLong(value.getTime(), 1000);
  if (type.kind !== "bigint") return value as Value;
  // Adding zero turns -0, which no integer is, into 0.
  return typeof value === "bigint" ? toLong(value) : (value as number) + 0;
}

function misfit(value: unknown, type: DataType): BlimpError {
  return new BlimpError({
    code: "FIELD_DATA_TYPE_UNACCEPTABLE",
    message: `The type ${typeName(type)} cannot hold ${describeValue(value)}.`,
  });
}

export function wrongLength(got: number, wanted: number): BlimpError {
  return new BlimpError({
    code: "FIELD_STRUCT_LENGTH_MISMATCH",
    message: `A row has ${got} values where ${wanted} are expected.`,
    hint: "Give every row one value for each column; write null where there is none.",
  });
}
