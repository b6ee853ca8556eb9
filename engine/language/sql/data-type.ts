import { unsupported } from "../../core/plan/errors";
import { suggest } from "../../core/plan/suggest";
import {
  arrayOf,
  BIGINT,
  BINARY,
  BOOLEAN,
  CALENDAR_INTERVAL,
  DATE,
  type DataType,
  DOUBLE,
  decimalOf,
  type Field,
  FLOAT,
  field,
  INT,
  mapOf,
  type Schema,
  SMALLINT,
  STRING,
  structOf,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
  VOID,
} from "../../core/plan/types";
import { DAY_TIME_UNITS } from "../../core/time/interval";
import { MAX_PRECISION } from "../../core/values/decimal";
import { Cursor } from "./cursor";
import type { Token } from "./lexer";

const SIMPLE_TYPES = new Map(
  Object.entries({
    boolean: BOOLEAN,
    tinyint: TINYINT,
    byte: TINYINT,
    smallint: SMALLINT,
    short: SMALLINT,
    int: INT,
    integer: INT,
    bigint: BIGINT,
    long: BIGINT,
    float: FLOAT,
    real: FLOAT,
    double: DOUBLE,
    string: STRING,
    binary: BINARY,
    date: DATE,
    timestamp: TIMESTAMP,
    timestamp_ltz: TIMESTAMP,
    timestamp_ntz: TIMESTAMP_NTZ,
    void: VOID,
  }),
);

const LACKING_TYPES = ["time", "variant", "geometry", "geography"];

export function dataType(cursor: Cursor): DataType {
  const first = cursor.peek();
  const name = cursor.take("word", "a data type").toLowerCase();
  switch (name) {
    case "array":
      return arrayOf(typeArguments(cursor, () => dataType(cursor)));
    case "map":
      return typeArguments(cursor, () => {
        const key = dataType(cursor);
        cursor.expect(",");
        return mapOf(key, dataType(cursor));
      });
    case "struct":
      if (cursor.accept("<>")) return structOf([]);
      return structOf(typeArguments(cursor, () => (cursor.at(">") ? [] : fields(cursor))));
    case "decimal":
    case "dec":
    case "numeric":
      return decimalType(cursor, first);
    case "char":
    case "character":
    case "varchar":
      if (!cursor.at("(")) {
        throw cursor.error(first, "DATATYPE_MISSING_SIZE", `${first.key} needs a length.`, "Use STRING.");
      }
      cursor.inBrackets(() => cursor.wholeNumber());
      return STRING;
    case "interval":
      return intervalFields(cursor) ?? CALENDAR_INTERVAL;
    default:
      return simpleType(cursor, first, name);
  }
}

function simpleType(cursor: Cursor, first: Token, name: string): DataType {
  const type = SIMPLE_TYPES.get(name);
  if (type) return type;
  if (LACKING_TYPES.includes(name)) throw unsupported(`the type ${first.key}`, undefined, cursor.spanFrom(first));
  const hint = suggest(name, [...SIMPLE_TYPES.keys(), "decimal", "array", "map", "struct"]);
  throw cursor.error(first, "UNSUPPORTED_DATATYPE", `There is no data type "${first.value}".`, hint);
}

function typeArguments<T>(cursor: Cursor, inner: () => T): T {
  if (!cursor.accept("<")) {
    const hint = "Write it as ARRAY<INT>, MAP<STRING, INT> or STRUCT<name: STRING>.";
    throw cursor.error(cursor.peek(-1), "INCOMPLETE_TYPE_DEFINITION", "This type does not say what it holds.", hint);
  }
  const result = cursor.nested(inner);
  cursor.expect(">");
  return result;
}

function decimalType(cursor: Cursor, first: Token): DataType {
  if (!cursor.accept("(")) return decimalOf(10, 0);
  const precision = cursor.wholeNumber();
  const scale = cursor.accept(",") ? cursor.wholeNumber() : 0;
  cursor.expect(")");
  if (precision > MAX_PRECISION || scale > precision) {
    const message = `A decimal has at most ${MAX_PRECISION} digits, and its scale is at most its precision.`;
    throw cursor.error(first, "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION", message);
  }
  return decimalOf(precision, scale);
}

/** `DAY TO SECOND`, `YEAR` and the like. */
export function intervalFields(cursor: Cursor): DataType | undefined {
  if (cursor.accept("YEAR", "TO", "MONTH")) return { kind: "yearMonthInterval", start: "year", end: "month" };
  if (cursor.accept("YEAR")) return { kind: "yearMonthInterval", start: "year", end: "year" };
  if (cursor.accept("MONTH")) return { kind: "yearMonthInterval", start: "month", end: "month" };
  const start = DAY_TIME_UNITS.find((unit) => cursor.accept(unit.toUpperCase()));
  if (!start) return undefined;
  if (!cursor.accept("TO")) return { kind: "dayTimeInterval", start, end: start };
  const smaller = DAY_TIME_UNITS.slice(DAY_TIME_UNITS.indexOf(start) + 1);
  const end = smaller.find((unit) => cursor.accept(unit.toUpperCase()));
  if (!end) throw cursor.unexpected(`a unit smaller than ${start.toUpperCase()}`);
  return { kind: "dayTimeInterval", start, end };
}

/** `name TYPE, name: TYPE NOT NULL, …` */
export function fields(cursor: Cursor): Field[] {
  return cursor.list(() => {
    const name = cursor.name("a field's name");
    cursor.accept(":");
    const type = dataType(cursor);
    const nullable = !cursor.accept("NOT", "NULL");
    if (cursor.accept("COMMENT")) cursor.take("string", "the comment's text");
    return field(name, type, nullable);
  });
}

function whole(text: string, read: (cursor: Cursor) => DataType): DataType {
  const cursor = new Cursor(text);
  const type = read(cursor);
  cursor.take("end", "the end of the type");
  return type;
}

export const parseType = (text: string): DataType => whole(text, dataType);

/** A data type, or a list of fields, which is a struct. */
export function parseTypeOrSchema(text: string): DataType {
  return whole(text, (cursor) => {
    const isField = cursor.peek(1).key === ":" || (cursor.atName(1) && !cursor.at("INTERVAL"));
    return isField ? structOf(fields(cursor)) : dataType(cursor);
  });
}

/** `a INT, b STRING` or `STRUCT<a: INT, b: STRING>`. */
export function parseSchema(ddl: string): Schema {
  const cursor = new Cursor(ddl);
  const type = cursor.at("STRUCT", "<") || cursor.at("STRUCT", "<>") ? dataType(cursor) : undefined;
  const schema = type?.kind === "struct" ? type.fields : fields(cursor);
  cursor.take("end", 'a "," or the end of the schema');
  return schema;
}
