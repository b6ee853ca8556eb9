import { field, INT, type Schema, sameType, typeName, VOID } from "../../../core/plan/types";
import type { MapValue, Value } from "../../../core/plan/values";
import { ARRAY, arrayTypeOf, checkedSize, type Items } from "../collection/shapes";
import { type Call, defineGenerator, type Entry, type GeneratorEntry, type RowFunction } from "../entry";
import { typeMismatch, unexpectedType, wrongArgumentCount } from "../errors";
import { intParam } from "../string/params";

/** A generator, and its twin that keeps a row for a null or empty input. */
function withOuter(entry: Omit<GeneratorEntry, "kind">, empty: string): Entry[] {
  const name = `${entry.name}_outer`;
  const doc = `As \`${entry.name}\`, but a null or empty input gives one row of nulls.`;
  const example = { sql: "count(*)", from: `${name}(CAST(NULL AS ${empty}))`, result: "1" };
  return [defineGenerator(entry), defineGenerator({ ...entry, name, outer: true, doc, example })];
}

function explodedColumns(name: string, { args, span }: Call): Schema {
  const { type } = args[0];
  if (type.kind === "array") return [field("col", type.element, type.containsNull)];
  if (type.kind === "map") return [field("key", type.key, false), field("value", type.value, type.valueContainsNull)];
  throw unexpectedType(name, "collection", "an array or a map", args[0], span);
}

function explodedRows({ args }: Call, numbered: boolean): RowFunction<Items[]> {
  if (args[0].type.kind === "array") {
    return (items: Items | null) => items?.map((item, i) => (numbered ? [i, item] : [item])) ?? [];
  }
  return (map: MapValue | null) =>
    map?.keys.map((key, i) => (numbered ? [i, key, map.values[i]] : [key, map.values[i]])) ?? [];
}

function inlineColumns({ args, span }: Call): Schema {
  const { element, containsNull } = arrayTypeOf(args[0]);
  if (element.kind !== "struct") throw unexpectedType("inline", "array", "an array of structs", args[0], span);
  return element.fields.map(({ name, type, nullable }) => field(name, type, nullable || containsNull));
}

function stackShape({ args: [count, ...values], span }: Call) {
  if (values.length === 0) throw wrongArgumentCount("stack", "at least 2", 1, span);
  const height = count.kind === "literal" ? Number(count.value) : 0;
  if (height < 1) throw typeMismatch("VALUE_OUT_OF_RANGE", "stack needs a positive number of rows.", span);
  return { height: checkedSize(height, span), width: Math.ceil(values.length / height) };
}

function stackColumns(call: Call): Schema {
  const { width } = stackShape(call);
  return Array.from({ length: width }, (_, column) => {
    const types = call.args
      .slice(1)
      .flatMap(({ type }, i) => (i % width === column && type.kind !== "void" ? [type] : []));
    const other = types.find((type) => !sameType(type, types[0]));
    if (!other) return field(`col${column}`, types[0] ?? VOID);
    const message = `Column ${column + 1} of stack mixes ${typeName(types[0])} and ${typeName(other)}.`;
    throw typeMismatch("STACK_COLUMN_DIFF_TYPES", message, call.span, "Convert them to one type with CAST.");
  });
}

export const generatorFunctions: readonly Entry[] = [
  ...withOuter(
    {
      name: "explode",
      params: [{ name: "collection", type: "any" }],
      doc: "A row for each item of an array (the column `col`) or each entry of a map (`key` and `value`).",
      example: { sql: "sum(col)", from: "explode(array(1, 2, 3))", result: "6" },
      columns: (call) => explodedColumns("explode", call),
      rows: (call) => explodedRows(call, false),
    },
    "ARRAY<INT>",
  ),
  ...withOuter(
    {
      name: "posexplode",
      params: [{ name: "collection", type: "any" }],
      doc: "As `explode`, with each item's index, from 0, in a first column `pos`.",
      example: { sql: "max_by(col, pos)", from: "posexplode(array('a', 'b'))", result: "b" },
      columns: (call) => [field("pos", INT, false), ...explodedColumns("posexplode", call)],
      rows: (call) => explodedRows(call, true),
    },
    "ARRAY<INT>",
  ),
  ...withOuter(
    {
      name: "inline",
      params: [ARRAY],
      doc: "A row for each struct in an array, with a column for each field.",
      example: { sql: "hits", from: "inline(array(struct('/' AS path, 3 AS hits)))", result: "3" },
      columns: inlineColumns,
      rows: (call) => {
        const nulls = inlineColumns(call).map(() => null);
        return (structs: readonly (Items | null)[] | null) => structs?.map((struct) => struct ?? nulls) ?? [];
      },
    },
    "ARRAY<STRUCT<a: INT>>",
  ),
  defineGenerator({
    name: "stack",
    params: [intParam("rows", { constant: true }), { name: "values", type: "any", rest: true }],
    doc: "Lays the values out in a number of rows, with the columns `col0`, `col1` and so on. Nulls fill out the end.",
    example: { sql: "sum(col1)", from: "stack(2, 'in', 10, 'out', 5)", result: "15" },
    columns: stackColumns,
    rows: (call) => {
      const { height, width } = stackShape(call);
      return (_: number, ...values: Value[]) =>
        Array.from({ length: height }, (_, row) =>
          Array.from({ length: width }, (_, column) => values[row * width + column] ?? null),
        );
    },
  }),
];
