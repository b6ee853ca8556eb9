import { alias, columnAt } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { sameName } from "../../core/plan/names";
import type { PlanOf } from "../../core/plan/plan";
import { counted, fail } from "./errors";
import { type Column, type Env, type Relation, withColumns } from "./relation";
import { findColumn, scopeOf } from "./scope";
import { select } from "./select";

export async function analyzeAlias({ name, columns }: PlanOf<"alias">, input: Relation, env: Env): Promise<Relation> {
  if (columns && columns.length !== input.columns.length) {
    const message = `There are ${counted(input.columns.length, "column")}, but ${counted(columns.length, "new name")}.`;
    const hint = `Give a name for each of: ${input.columns.map((column) => column.name).join(", ")}.`;
    fail("ASSIGNMENT_ARITY_MISMATCH", message, undefined, hint);
  }
  const aliases = columns?.map((newName, i) => alias(columnAt(i), newName));
  const renamed = aliases ? await select(input, aliases, env) : input;
  if (name === undefined) return renamed;
  const qualified = (column: Column) => ({ ...column, qualifier: name });
  const hidden = renamed.hidden.filter(({ merged }) => !merged).map(qualified);
  return { node: renamed.node, columns: renamed.columns.map(qualified), hidden, behind: [] };
}

/** Replaces each column for which `replacement` gives an expression, and adds `added` at the end. */
export function replaceColumns(
  input: Relation,
  replacement: (column: Column, self: Expr) => Expr | undefined,
  env: Env,
  added: readonly Expr[] = [],
): Promise<Relation> {
  const kept = input.columns.map((column, i) => replacement(column, columnAt(i)) ?? columnAt(i));
  return select(input, [...kept, ...added], env);
}

export function analyzeWithColumns({ columns }: PlanOf<"withColumns">, input: Relation, env: Env): Promise<Relation> {
  const given = new Map<string, Expr>();
  for (const { name, expr } of columns) {
    if (given.has(name.toLowerCase())) fail("COLUMN_ALREADY_EXISTS", `The column "${name}" is given twice.`);
    given.set(name.toLowerCase(), alias(expr, name));
  }
  const present = new Set(input.columns.map(({ name }) => name.toLowerCase()));
  const added = [...given].filter(([name]) => !present.has(name)).map(([, expr]) => expr);
  return replaceColumns(input, ({ name }) => given.get(name.toLowerCase()), env, added);
}

/** As in Spark, the renames apply one after another, and one of an unknown column does nothing. */
export function analyzeRename({ names }: PlanOf<"rename">, input: Relation, env: Env): Promise<Relation> {
  const renamed = (column: Column, self: Expr) => {
    const name = names.reduce((current, { from, to }) => (sameName(current, from) ? to : current), column.name);
    return name === column.name ? undefined : alias(self, name);
  };
  return replaceColumns(input, renamed, env);
}

export function analyzeDrop({ columns }: PlanOf<"drop">, input: Relation): Relation {
  const scope = scopeOf(input);
  const dropped = new Set<number>();
  for (const target of columns) {
    if (typeof target === "string") {
      for (const column of input.columns) if (sameName(column.name, target)) dropped.add(column.origin);
    } else if (target.kind === "columnAt") {
      dropped.add(input.columns[target.index]?.origin);
    } else if (target.kind === "column") {
      const match = findColumn(scope, target);
      if (match?.fields.length === 0) dropped.add(match.column.origin);
    }
  }
  const kept = input.columns.filter(({ origin }) => !dropped.has(origin));
  return withColumns(input, input.node, kept);
}
