import type { SchemaElement } from "hyparquet";
import { BlimpError } from "../../../core/plan/errors";
import { type DataType, type Schema, typeName } from "../../../core/plan/types";

/** The schema as a file holds it: a tree, listed depth first. All is optional but the keys of maps. */
export function elementsOf(schema: Schema): SchemaElement[] {
  const columns = schema.flatMap(({ name, type }) => fieldElements(name, type, name));
  return [{ name: "spark_schema", num_children: schema.length }, ...columns];
}

function fieldElements(name: string, type: DataType, column: string, isKey = false): SchemaElement[] {
  const own = { name, repetition_type: isKey ? "REQUIRED" : "OPTIONAL" } as const;
  if (type.kind === "array") {
    return [
      { ...own, num_children: 1, converted_type: "LIST", logical_type: { type: "LIST" } },
      { name: "list", repetition_type: "REPEATED", num_children: 1 },
      ...fieldElements("element", type.element, column),
    ];
  }
  if (type.kind === "map") {
    return [
      { ...own, num_children: 1, converted_type: "MAP", logical_type: { type: "MAP" } },
      { name: "key_value", repetition_type: "REPEATED", num_children: 2 },
      ...fieldElements("key", type.key, column, true),
      ...fieldElements("value", type.value, column),
    ];
  }
  if (type.kind === "struct" && new Set(type.fields.map((field) => field.name)).size === (type.fields.length || -1)) {
    const fields = type.fields.flatMap((field) => fieldElements(field.name, field.type, column));
    return [{ ...own, num_children: type.fields.length }, ...fields];
  }
  return [{ ...own, ...storageOf(type, column) }];
}

function storageOf(type: DataType, column: string): Omit<SchemaElement, "name"> {
  switch (type.kind) {
    case "void":
      return { type: "INT32", logical_type: { type: "NULL" } };
    case "boolean":
      return { type: "BOOLEAN" };
    case "tinyint":
      return { type: "INT32", converted_type: "INT_8" };
    case "smallint":
      return { type: "INT32", converted_type: "INT_16" };
    case "int":
    case "yearMonthInterval":
      return { type: "INT32" };
    case "bigint":
    case "dayTimeInterval":
      return { type: "INT64" };
    case "float":
      return { type: "FLOAT" };
    case "double":
      return { type: "DOUBLE" };
    case "string":
      return { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } };
    case "binary":
      return { type: "BYTE_ARRAY" };
    case "date":
      return { type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } };
    case "timestamp":
      return {
        type: "INT64",
        converted_type: "TIMESTAMP_MICROS",
        logical_type: { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "MICROS" },
      };
    case "timestamp_ntz":
      return { type: "INT64", logical_type: { type: "TIMESTAMP", isAdjustedToUTC: false, unit: "MICROS" } };
    case "decimal": {
      const { precision, scale } = type;
      const decimal = {
        converted_type: "DECIMAL",
        precision,
        scale,
        logical_type: { type: "DECIMAL", precision, scale },
      } as const;
      if (precision <= 18) return { ...decimal, type: precision <= 9 ? "INT32" : "INT64" };
      return { ...decimal, type: "FIXED_LEN_BYTE_ARRAY", type_length: Math.ceil((precision * Math.log2(10) + 1) / 8) };
    }
    default:
      throw new BlimpError({
        code: "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
        message: `Parquet cannot hold the ${typeName(type)} in the column "${column}".`,
        hint: "Cast it to a string, or drop it.",
      });
  }
}
