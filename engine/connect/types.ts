import { BlimpError } from "../core/plan/errors";
import {
  arrayOf,
  BINARY,
  type DataType,
  type DayTimeUnit,
  decimalOf,
  mapOf,
  type Schema,
  type SimpleKind,
  STRING,
  structOf,
  typeName,
  type YearMonthUnit,
} from "../core/plan/types";
import type { SparkType } from "./protocol/messages";

const SIMPLE = {
  void: "null",
  boolean: "boolean",
  tinyint: "byte",
  smallint: "short",
  int: "integer",
  bigint: "long",
  float: "float",
  double: "double",
  string: "string",
  binary: "binary",
  date: "date",
  timestamp: "timestamp",
  timestamp_ntz: "timestampNtz",
  calendarInterval: "calendarInterval",
} as const satisfies Record<SimpleKind, keyof SparkType>;

const DAY_TIME: readonly DayTimeUnit[] = ["day", "hour", "minute", "second"];
const YEAR_MONTH: readonly YearMonthUnit[] = ["year", "month"];

export function toSparkType(type: DataType): SparkType {
  switch (type.kind) {
    case "decimal":
      return { decimal: { precision: type.precision, scale: type.scale } };
    case "dayTimeInterval":
      return { dayTimeInterval: { startField: DAY_TIME.indexOf(type.start), endField: DAY_TIME.indexOf(type.end) } };
    case "yearMonthInterval":
      return {
        yearMonthInterval: { startField: YEAR_MONTH.indexOf(type.start), endField: YEAR_MONTH.indexOf(type.end) },
      };
    case "array":
      return { array: { elementType: toSparkType(type.element), containsNull: type.containsNull } };
    case "map": {
      const { key, value, valueContainsNull } = type;
      return { map: { keyType: toSparkType(key), valueType: toSparkType(value), valueContainsNull } };
    }
    case "struct":
      return {
        struct: {
          fields: type.fields.map(({ name, type, nullable }) => ({ name, dataType: toSparkType(type), nullable })),
        },
      };
    default:
      return { [SIMPLE[type.kind]]: {} };
  }
}

/** The columns of the struct that Spark gives as a relation's schema. */
export function fromSparkSchema({ struct }: SparkType): Schema {
  return (struct?.fields ?? []).map(({ name = "", dataType, nullable = false }) => ({
    name,
    type: fromSparkType(dataType, name),
    nullable,
  }));
}

function fromSparkType(type: SparkType = {}, column: string): DataType {
  const { decimal, dayTimeInterval: dayTime, yearMonthInterval: yearMonth, array, map } = type;
  if (decimal) return decimalOf(decimal.precision ?? 10, decimal.scale ?? 0);
  if (dayTime) {
    return { kind: "dayTimeInterval", start: DAY_TIME[dayTime.startField ?? 0], end: DAY_TIME[dayTime.endField ?? 0] };
  }
  if (yearMonth) {
    const { startField = 0, endField = 0 } = yearMonth;
    return { kind: "yearMonthInterval", start: YEAR_MONTH[startField], end: YEAR_MONTH[endField] };
  }
  if (array) return arrayOf(fromSparkType(array.elementType, column), array.containsNull ?? false);
  if (map) {
    const [key, value] = [map.keyType, map.valueType].map((part) => fromSparkType(part, column));
    return mapOf(key, value, map.valueContainsNull ?? false);
  }
  if (type.struct) return structOf(fromSparkSchema(type));
  if (type.char || type.varChar) return STRING;
  const kind = (Object.keys(SIMPLE) as SimpleKind[]).find((simple) => type[SIMPLE[simple]]);
  if (kind) return { kind };
  const name = type.variant ? "the type VARIANT" : "a type";
  throw new BlimpError({
    code: "UNSUPPORTED_DATATYPE",
    message: `The column "${column}" has ${name}, which Blimp cannot hold.`,
    hint: "Cast it to string, or leave it out.",
  });
}

/** For a column that is only looked at, and need not come back. What Blimp cannot hold counts as bytes. */
export function nearestType(type: SparkType = {}): DataType {
  try {
    return fromSparkType(type, "");
  } catch {
    return BINARY;
  }
}

/** Spark's JSON form of a schema. Unlike DDL, it needs no quoting and says where nulls may be. */
export const schemaJson = (schema: Schema) => JSON.stringify(jsonOf(structOf(schema)));

function jsonOf(type: DataType): unknown {
  switch (type.kind) {
    case "array":
      return { type: "array", elementType: jsonOf(type.element), containsNull: type.containsNull };
    case "map": {
      const { key, value, valueContainsNull } = type;
      return { type: "map", keyType: jsonOf(key), valueType: jsonOf(value), valueContainsNull };
    }
    case "struct":
      return {
        type: "struct",
        fields: type.fields.map(({ name, type, nullable }) => ({ name, type: jsonOf(type), nullable, metadata: {} })),
      };
    case "tinyint":
    case "smallint":
    case "int":
    case "bigint":
      return SIMPLE[type.kind];
    default:
      return typeName(type);
  }
}
