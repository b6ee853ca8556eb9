import { quotedUnlessWord } from "../../core/plan/names";
import { type DataType, field, type Schema, typeDdl } from "../../core/plan/types";
import { parseSchema, parseType } from "../../language/sql/parse";
import { isPlainObject, needNames, wrongArgument } from "./arguments";

/** What `df.schema()` gives. `dataType` is DDL text, such as `"array<int>"`. */
export type StructType = { fields: StructField[]; names: string[] };
export type StructField = { name: string; dataType: string; nullable: boolean };

/** DDL text such as `"ip string, size bigint"`, or the schema of another DataFrame. */
export type SchemaLike = string | Readonly<{ fields: readonly StructField[] }>;

/** What is known about rows before they are read. With `single`, each row is the value of the one column. */
export type DeclaredSchema = Readonly<{ fields?: Schema; names?: readonly string[]; single?: boolean }>;

export function structTypeOf(schema: Schema): StructType {
  const fields = schema.map(({ name, type, nullable }) => ({
    name,
    dataType: typeDdl(type, quotedUnlessWord),
    nullable,
  }));
  return { fields, names: schema.map(({ name }) => name) };
}

export function needSchema(what: string, schema: unknown): Schema {
  if (typeof schema === "string") return parseSchema(schema);
  if (!isPlainObject(schema) || !Array.isArray(schema.fields)) {
    throw wrongArgument(what, 'a schema such as "ip string, size bigint"', schema);
  }
  const fields = schema.fields as StructField[];
  return fields.map(({ name, dataType, nullable }) => field(name, needType(what, dataType), nullable));
}

export function needType(what: string, type: unknown): DataType {
  if (typeof type !== "string") throw wrongArgument(what, 'a type as text, such as "int" or "array<string>"', type);
  return parseType(type);
}

const ONE_TYPE = /^\s*(\w+\s*(\(.*\))?|(array|map)\s*<.*>)\s*$/is;

/** The `schema` of `createDataFrame` and `toDF`, which may also be a list of names, or the type of single values. */
export function declareSchema(what: string, schema: unknown): DeclaredSchema {
  if (schema === undefined || schema === null) return {};
  if (Array.isArray(schema)) return { names: needNames(what, schema) };
  if (typeof schema === "string" && ONE_TYPE.test(schema)) {
    return { fields: [field("value", parseType(schema))], single: true };
  }
  return { fields: needSchema(what, schema) };
}
