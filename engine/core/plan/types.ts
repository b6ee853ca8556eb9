/** Spark SQL's data types, as plain data. `values.ts` says how a value of each is held. */
export type DataType =
  | Readonly<{ kind: SimpleKind }>
  | DecimalType
  | Readonly<{ kind: "dayTimeInterval"; start: DayTimeUnit; end: DayTimeUnit }>
  | Readonly<{ kind: "yearMonthInterval"; start: YearMonthUnit; end: YearMonthUnit }>
  | ArrayType
  | MapType
  | StructType;

export type SimpleKind =
  | "void"
  | "boolean"
  | "tinyint"
  | "smallint"
  | "int"
  | "bigint"
  | "float"
  | "double"
  | "string"
  | "binary"
  | "date"
  | "timestamp"
  | "timestamp_ntz"
  | "calendarInterval";

export type DayTimeUnit = "day" | "hour" | "minute" | "second";
export type YearMonthUnit = "year" | "month";
export type DecimalType = Readonly<{ kind: "decimal"; precision: number; scale: number }>;
export type ArrayType = Readonly<{ kind: "array"; element: DataType; containsNull: boolean }>;
export type MapType = Readonly<{ kind: "map"; key: DataType; value: DataType; valueContainsNull: boolean }>;
export type StructType = Readonly<{ kind: "struct"; fields: Schema }>;

export type Field = Readonly<{ name: string; type: DataType; nullable: boolean }>;
export type Schema = readonly Field[];

export const VOID: DataType = { kind: "void" };
export const BOOLEAN: DataType = { kind: "boolean" };
export const TINYINT: DataType = { kind: "tinyint" };
export const SMALLINT: DataType = { kind: "smallint" };
export const INT: DataType = { kind: "int" };
export const BIGINT: DataType = { kind: "bigint" };
export const FLOAT: DataType = { kind: "float" };
export const DOUBLE: DataType = { kind: "double" };
export const STRING: DataType = { kind: "string" };
export const BINARY: DataType = { kind: "binary" };
export const DATE: DataType = { kind: "date" };
export const TIMESTAMP: DataType = { kind: "timestamp" };
/** A reading of a clock, which belongs to no time zone. */
export const TIMESTAMP_NTZ: DataType = { kind: "timestamp_ntz" };
export const CALENDAR_INTERVAL: DataType = { kind: "calendarInterval" };

export const decimalOf = (precision: number, scale: number): DecimalType => ({ kind: "decimal", precision, scale });
export const arrayOf = (element: DataType, containsNull = true): ArrayType => ({
  kind: "array",
  element,
  containsNull,
});
export const structOf = (fields: Schema): StructType => ({ kind: "struct", fields });
export const field = (name: string, type: DataType, nullable = true): Field => ({ name, type, nullable });

export function mapOf(key: DataType, value: DataType, valueContainsNull = true): MapType {
  return { kind: "map", key, value, valueContainsNull };
}

export const isIntegral = ({ kind }: DataType) =>
  kind === "int" || kind === "bigint" || kind === "smallint" || kind === "tinyint";
export const isFloating = ({ kind }: DataType) => kind === "double" || kind === "float";
export const isAnyTimestamp = ({ kind }: DataType) => kind === "timestamp" || kind === "timestamp_ntz";
export const isNumeric = (type: DataType) => isIntegral(type) || isFloating(type) || type.kind === "decimal";

/** The name that `dtypes()` gives: Spark's `simpleString`. */
export const typeName = (type: DataType): string => typeDdl(type, (name) => name);

/** The type as SQL writes it. `fieldText` gives odd names of fields the quotes that let a parser read them back. */
export function typeDdl(type: DataType, fieldText: (name: string) => string): string {
  switch (type.kind) {
    case "decimal":
      return `decimal(${type.precision},${type.scale})`;
    case "dayTimeInterval":
    case "yearMonthInterval":
      return type.start === type.end ? `interval ${type.start}` : `interval ${type.start} to ${type.end}`;
    case "calendarInterval":
      return "interval";
    case "array":
      return `array<${typeDdl(type.element, fieldText)}>`;
    case "map":
      return `map<${typeDdl(type.key, fieldText)},${typeDdl(type.value, fieldText)}>`;
    case "struct":
      return `struct<${type.fields.map(({ name, type }) => `${fieldText(name)}:${typeDdl(type, fieldText)}`).join(",")}>`;
    default:
      return type.kind;
  }
}

/** Equal but for nullability. */
export const sameType = (a: DataType, b: DataType) => a === b || typeName(a) === typeName(b);
