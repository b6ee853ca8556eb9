import { type DataType, type Schema, structOf, typeName } from "../../../core/plan/types";
import { isInterval } from "../../../language/functions/cast/rules";
import { parseType } from "../../../language/sql/parse";
import type { Hint } from "./hints";

/** Under this key Spark keeps its own schema in the footer. Only that tells an interval from a number. */
export const SPARK_SCHEMA = "org.apache.spark.sql.parquet.row.metadata";

type Json = Readonly<{
  fields?: readonly { name: string; type?: Json }[];
  elementType?: Json;
  keyType?: Json;
  valueType?: Json;
}>;

const NAMES: Partial<Record<DataType["kind"], string>> = {
  tinyint: "byte",
  smallint: "short",
  int: "integer",
  bigint: "long",
};

function jsonOf(type: DataType): unknown {
  switch (type.kind) {
    case "array":
      return { type: "array", elementType: jsonOf(type.element), containsNull: true };
    case "map":
      return { type: "map", keyType: jsonOf(type.key), valueType: jsonOf(type.value), valueContainsNull: true };
    case "struct":
      return {
        type: "struct",
        fields: type.fields.map(({ name, type }) => ({ name, type: jsonOf(type), nullable: true, metadata: {} })),
      };
    default:
      return NAMES[type.kind] ?? typeName(type);
  }
}

export const sparkSchemaText = (schema: Schema) => JSON.stringify(jsonOf(structOf(schema)));

/** The stored schema, with the intervals that Spark's names. Like Spark, it does without one that cannot be read. */
export function withIntervals(schema: Schema, text: string | undefined): Schema {
  try {
    return text?.includes('"interval ') ? fieldsWithIntervals(schema, JSON.parse(text)) : schema;
  } catch {
    return schema;
  }
}

const fieldsWithIntervals = (fields: Schema, json: Json | undefined): Schema =>
  fields.map((field, place) => ({ ...field, type: typeWithIntervals(field.type, json?.fields?.[place]?.type) }));

function typeWithIntervals(type: DataType, json: Json | undefined): DataType {
  if (type.kind === "struct") return structOf(fieldsWithIntervals(type.fields, json));
  if (type.kind === "array") return { ...type, element: typeWithIntervals(type.element, json?.elementType) };
  if (type.kind === "map") {
    return {
      ...type,
      key: typeWithIntervals(type.key, json?.keyType),
      value: typeWithIntervals(type.value, json?.valueType),
    };
  }
  const named = String(json).startsWith("interval ") ? parseType(String(json)) : type;
  return isInterval(named) && type.kind === (named.kind === "dayTimeInterval" ? "bigint" : "int") ? named : type;
}

/** Spark 4.0 stores a variant as a plain struct of bytes, and says so only in its own schema. */
export function sparkHints(text: string | undefined): readonly Hint[] {
  try {
    return text?.includes('"variant"') ? (hintOf("", JSON.parse(text)).parts ?? []) : [];
  } catch {
    return [];
  }
}

function hintOf(name: string, json: Json | undefined): Hint {
  if (String(json) === "variant") return { name, meaning: { kind: "refused", what: "variants" } };
  const items = [json?.elementType, json?.keyType, json?.valueType].filter(Boolean);
  const parts = json?.fields?.map((field) => hintOf(field.name, field.type)) ?? items.map((item) => hintOf("", item));
  return { name, parts };
}
