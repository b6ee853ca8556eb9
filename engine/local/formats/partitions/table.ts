import { BlimpError } from "../../../core/plan/errors";
import type { Settings } from "../../../core/plan/settings";
import { constant, type Typed } from "../../../core/plan/typed";
import type { Schema } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import type { Table } from "../../../core/ports/table";
import { constantVector } from "../../../core/vectors/build";
import { valueAt } from "../../../core/vectors/vector";
import { mapChildren } from "../../../language/functions/expressions";
import { constantValue, isConstant } from "../../../language/functions/row";
import type { OpenRequest, OpenTable } from "../format";
import { discoverPartitions, type Partitions } from "./discover";

/**
 * Opens files, and adds the columns that their folders name. The format's table must have `_file`, and must not mix
 * files in a batch. With the option `basePath`, folders below it count even where a path names them.
 */
export async function openPartitioned(
  open: OpenTable,
  request: OpenRequest,
  paths: readonly string[],
  settings: Settings,
): Promise<Table> {
  const { basepath, ...options } = request.options;
  const partitions = discoverPartitions(request.files, basepath ? [basepath] : paths, request.schema, settings);
  if (!partitions) return open({ ...request, options });
  const schema = request.schema?.filter(({ name }) => placeIn(partitions.schema, name) < 0);
  return withPartitions(await open({ ...request, options, schema }), partitions, settings);
}

const placeIn = (schema: Schema, wanted: string) =>
  schema.findIndex(({ name }) => name.toLowerCase() === wanted.toLowerCase());

function withPartitions(table: Table, partitions: Partitions, settings: Settings): Table {
  const placeOf = (name: string) => placeIn(partitions.schema, name);
  const stored = table.schema.map((column) => partitions.schema[placeOf(column.name)] ?? column);
  return {
    label: table.label,
    version: table.version,
    schema: [...stored, ...partitions.schema.filter((column) => !stored.includes(column))],
    hidden: table.hidden,
    async *scan({ columns, filters }, context) {
      const kept = [...partitions.values].filter(([, values]) =>
        filters.every((filter) => mayHold(bind(filter, partitions.schema, values), settings)),
      );
      const countFolders = (files: Iterable<readonly [string, unknown]>) =>
        new Set(Array.from(files, ([path]) => path.slice(0, path.lastIndexOf("/")))).size;
      const total = countFolders(partitions.values);
      context.onSkip?.("partitions", total - countFolders(kept), total);
      const inner = [...new Set(["_file", ...columns.filter((name) => placeOf(name) < 0)])];
      const request = {
        columns: inner,
        filters: filters.filter((filter) => bind(filter, partitions.schema, []) === filter),
        files: kept.length < partitions.values.size ? new Set(kept.map(([path]) => path)) : undefined,
      };
      for await (const { length, columns: vectors } of table.scan(request, context)) {
        if (length === 0) continue;
        const values = valuesAt(partitions, valueAt(vectors[0], 0) as string);
        const vectorOf = (name: string) =>
          vectors[inner.indexOf(name)] ?? constantVector(values[placeOf(name)], length);
        yield { length, columns: columns.map(vectorOf) };
      }
    },
    report: (kind) => table.report(kind),
    rawLines: (files, lines, context) => table.rawLines(files, lines, context),
  };
}

/** A file within an archive is named by a path below the archive's. */
function valuesAt(partitions: Partitions, name: string): readonly Value[] {
  for (let end = name.length; end > 0; end = name.lastIndexOf("/", end - 1)) {
    const values = partitions.values.get(name.slice(0, end));
    if (values) return values;
  }
  throw new Error(`"${name}" is in no partition.`);
}

/** Puts a partition's values in the place of its columns. A lambda is left alone: its parameters may have their names. */
function bind(expr: Typed, schema: Schema, values: readonly Value[]): Typed {
  if (expr.kind === "lambda") return expr;
  if (expr.kind !== "ref") return mapChildren(expr, (child) => bind(child, schema, values));
  const place = placeIn(schema, expr.name);
  return place < 0 ? expr : constant(values[place] ?? null, expr.type);
}

function mayHold(filter: Typed, settings: Settings): boolean {
  try {
    return !isConstant(filter) || constantValue(filter, settings) === true;
  } catch (error) {
    // The query's own filter raises it, if any row comes that far.
    if (error instanceof BlimpError) return true;
    throw error;
  }
}
