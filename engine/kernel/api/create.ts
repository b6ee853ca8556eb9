import { BlimpError } from "../../core/plan/errors";
import type { Plan } from "../../core/plan/plan";
import type { Settings } from "../../core/plan/settings";
import { rowsOf } from "../../core/vectors/vector";
import { wrongArgument } from "./arguments";
import type { DeclaredSchema } from "./schema";
import { TableBuilder } from "./values/table-builder";

/** A plan that holds the user's own rows. */
export function localPlan(what: string, rows: unknown, declared: DeclaredSchema, settings: Settings): Plan {
  if (typeof rows !== "object" || rows === null || rows instanceof Promise || !(Symbol.iterator in rows)) {
    throw wrongArgument(what, "a list of rows", rows);
  }
  const builder = new TableBuilder(declared, settings);
  let count = 0;
  for (const row of rows as Iterable<unknown>) {
    try {
      builder.push(row);
      count++;
    } catch (error) {
      if (error instanceof BlimpError) error.message += ` (row ${count + 1})`;
      throw error;
    }
  }
  const { schema, batches } = builder.finish();
  return { kind: "local", schema, rows: batches.flatMap(rowsOf) };
}
