import { DEFAULT_SETTINGS } from "../../../core/plan/settings";
import { type DataType, type Field, isIntegral, type Schema, sameType } from "../../../core/plan/types";
import type { MapValue, Value } from "../../../core/plan/values";
import { caster } from "../../../language/functions/cast/caster";
import { asDecimal, bitsOf, isExact } from "../../../language/functions/cast/rules";

export type Convert = (value: Value) => Value;

/** A name spelled just so comes before one in another case. */
export const findField = (schema: Schema, wanted: string): Field | undefined =>
  schema.find(({ name }) => name === wanted) ?? schema.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());

/** Reads a file's values as a type that holds them all, if `to` is one. A struct's fields are matched by name. */
export function widener(from: DataType, to: DataType): Convert | undefined {
  if (sameType(from, to) || from.kind === "void") return (value) => value;
  const convert = widens(from, to) ? caster(from, to, "legacy", DEFAULT_SETTINGS) : partsWidener(from, to);
  return convert && ((value) => (value === null ? null : convert(value)));
}

function widens(from: DataType, to: DataType): boolean {
  if (isIntegral(from) && isIntegral(to)) return bitsOf(from) <= bitsOf(to);
  if (to.kind === "double") return from.kind === "float" || (isIntegral(from) && from.kind !== "bigint");
  if (to.kind === "decimal" && isExact(from)) {
    const { precision, scale } = asDecimal(from);
    return to.scale >= scale && to.precision - to.scale >= precision - scale;
  }
  // A stored timestamp without a zone was read as one in UTC, which the default settings undo.
  if (from.kind === "timestamp") return to.kind === "timestamp_ntz";
  return from.kind === "binary" && to.kind === "string";
}

function partsWidener(from: DataType, to: DataType): Convert | undefined {
  if (from.kind === "array" && to.kind === "array") {
    const element = widener(from.element, to.element);
    return element && ((items) => (items as Value[]).map(element));
  }
  if (from.kind === "map" && to.kind === "map") {
    const [key, value] = [widener(from.key, to.key), widener(from.value, to.value)];
    if (!key || !value) return undefined;
    return (map) => ({ keys: (map as MapValue).keys.map(key), values: (map as MapValue).values.map(value) });
  }
  if (from.kind !== "struct" || to.kind !== "struct") return undefined;
  const readers: ((values: readonly Value[]) => Value)[] = [];
  for (const { name, type } of to.fields) {
    const stored = findField(from.fields, name);
    const convert = widener(stored?.type ?? type, type);
    if (!convert) return undefined;
    const place = stored ? from.fields.indexOf(stored) : -1;
    readers.push((values) => convert(values[place] ?? null));
  }
  return (values) => readers.map((read) => read(values as Value[]));
}

/** The columns of both. Where neither of two types holds the other, the first stays, and reading the other fails. */
export function mergeSchemas(first: Schema, second: Schema): Schema {
  const merged = first.map((field) => {
    const other = findField(second, field.name);
    return other ? { ...field, type: mergeTypes(field.type, other.type) } : field;
  });
  return [...merged, ...second.filter(({ name }) => !findField(first, name))];
}

function mergeTypes(a: DataType, b: DataType): DataType {
  if (a.kind === "struct" && b.kind === "struct") return { ...a, fields: mergeSchemas(a.fields, b.fields) };
  if (a.kind === "array" && b.kind === "array") return { ...a, element: mergeTypes(a.element, b.element) };
  return widener(a, b) ? b : a;
}
