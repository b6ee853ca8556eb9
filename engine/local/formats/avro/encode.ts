import { BlimpError } from "../../../core/plan/errors";
import { type DataType, type DecimalType, type Schema, typeName } from "../../../core/plan/types";
import type { Long, MapValue, Value } from "../../../core/plan/values";
import { pow10 } from "../../../core/values/decimal";
import { type ByteOutput, bytesOf } from "../bytes/output";
import { cannotStore, SPARK_TYPE } from "../bytes/spark-types";

export type Encode<T = Value> = (output: ByteOutput, value: T) => void;
/** A type's Avro schema, as Spark writes it, and how to write its values. */
export type Encoding = Readonly<{ schema: unknown; encode: Encode }>;
/** `path` gives records and decimals the distinct names that they need. */
type Place = Readonly<{ column: string; path: readonly string[] }>;

/** The positions in `[type, "null"]`, zigzagged. */
export const VALUE_BRANCH = 0;
export const NULL_BRANCH = 2;

const ROOT = "topLevelRecord";

const encoding = <T>(schema: unknown, encode: Encode<T>): Encoding => ({ schema, encode: encode as Encode });
const writeLong: Encode<Long> = (output, value) => output.signed(value);

export function writeBytes(output: ByteOutput, bytes: Uint8Array, start = 0, end = bytes.length): void {
  output.signed(end - start);
  output.bytes(bytes, start, end);
}

export const writeText: Encode<string> = (output, text) => writeBytes(output, bytesOf(text));

/** Every column may hold nulls, so that files written at different times have the same schema. */
export function rowEncoding(schema: Schema): Readonly<{ schema: unknown; fields: readonly Encoding[] }> {
  return recordOf(schema, [ROOT]);
}

function recordOf(schema: Schema, path: readonly string[], column?: string) {
  const fields = schema.map(({ name, type }) => {
    if (!/^[\p{L}_][\p{L}\p{Nd}_]*$/u.test(name)) throw badName(name);
    return orNull(type, { column: column ?? name, path: [...path, name] });
  });
  const definitions = schema.map(({ name }, index) => ({ name, type: fields[index].schema }));
  return { schema: { type: "record", ...nameOf(path), fields: definitions }, fields };
}

function nameOf(path: readonly string[]) {
  return { name: path[path.length - 1], namespace: path.slice(0, -1).join(".") || undefined };
}

function badName(name: string): BlimpError {
  return new BlimpError({
    code: "INVALID_COLUMN_NAME_AS_PATH",
    message: `Avro cannot store a column or field named "${name}".`,
    hint: "Use alias to give it a name of letters, digits and underscores that does not start with a digit.",
  });
}

function orNull(type: DataType, place: Place): Encoding {
  if (type.kind === "void") return { schema: "null", encode() {} };
  const { schema, encode } = encodingOf(type, place);
  return encoding<Value>([schema, "null"], (output, value) => {
    output.byte(value === null ? NULL_BRANCH : VALUE_BRANCH);
    if (value !== null) encode(output, value);
  });
}

function encodingOf(type: DataType, place: Place): Encoding {
  switch (type.kind) {
    case "boolean":
      return encoding<boolean>("boolean", (output, value) => output.byte(Number(value)));
    case "tinyint":
    case "smallint":
    case "int":
      return encoding("int", writeLong);
    case "bigint":
      return encoding("long", writeLong);
    case "float":
      return encoding<number>("float", (output, value) => output.float(value));
    case "double":
      return encoding<number>("double", (output, value) => output.double(value));
    case "string":
      return encoding("string", writeText);
    case "binary":
      return encoding<Uint8Array>("bytes", writeBytes);
    case "date":
      return encoding({ type: "int", logicalType: "date" }, writeLong);
    case "timestamp":
      return encoding({ type: "long", logicalType: "timestamp-micros" }, writeLong);
    case "timestamp_ntz":
      return encoding({ type: "long", logicalType: "local-timestamp-micros" }, writeLong);
    case "yearMonthInterval":
      return encoding({ type: "int", [SPARK_TYPE]: typeName(type) }, writeLong);
    case "dayTimeInterval":
      return encoding({ type: "long", [SPARK_TYPE]: typeName(type) }, writeLong);
    case "decimal":
      return decimalEncoding(type, place);
    case "array": {
      const { schema, encode } = orNull(type.element, place);
      return encoding<readonly Value[]>({ type: "array", items: schema }, (output, items) =>
        writeItems(output, items, encode),
      );
    }
    case "map": {
      if (type.key.kind !== "string") throw cannotStore("Avro", place.column, type);
      const { schema, encode } = orNull(type.value, place);
      return encoding<MapValue>({ type: "map", values: schema }, (output, { keys, values }) =>
        writeItems(output, values, encode, keys),
      );
    }
    case "struct": {
      const { schema, fields } = recordOf(type.fields, [...place.path, "record"], place.column);
      return encoding<readonly Value[]>(schema, (output, values) => {
        for (let i = 0; i < fields.length; i++) fields[i].encode(output, values[i]);
      });
    }
    default:
      throw cannotStore("Avro", place.column, type);
  }
}

function writeItems(output: ByteOutput, values: readonly Value[], encode: Encode, keys?: readonly Value[]): void {
  if (values.length > 0) output.signed(values.length);
  for (let i = 0; i < values.length; i++) {
    if (keys) writeText(output, keys[i] as string);
    encode(output, values[i]);
  }
  output.signed(0);
}

/** Big-endian, in two's complement, in the fewest bytes that hold every value of the type. */
function decimalEncoding({ precision, scale }: DecimalType, { path }: Place): Encoding {
  const size = Math.ceil((pow10(precision).toString(2).length + 1) / 8);
  const schema = { type: "fixed", ...nameOf([...path, "fixed"]), size, logicalType: "decimal", precision, scale };
  return encoding<bigint>(schema, (output, value) => {
    for (let shift = 8 * (size - 1); shift >= 0; shift -= 8) output.byte(Number((value >> BigInt(shift)) & 0xffn));
  });
}
