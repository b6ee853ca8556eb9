import { column, columnAt } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { findAll } from "../../core/plan/expr-walk";
import { sameName } from "../../core/plan/names";
import type { Plan } from "../../core/plan/plan";
import { isNumeric } from "../../core/plan/types";
import { mapOwnExprs, ownExprs } from "../../core/plan/walk";
import { fail } from "../../local/analyzer/errors";
import { type KnownColumn, type Lowering, namesOf } from "./context";
import { renamed } from "./rewrite";

/** Spark Connect knows columns by name alone. Those that share a name have another for the length of this node. */
export const lowerPositions: Lowering = async (plan, context) => {
  const positions = findAll(ownExprs(plan), "columnAt").map(({ index }) => index);
  if (positions.length === 0 || !("input" in plan)) return undefined;
  const names = await namesOf(plan.input, context);
  const beyond = positions.find((index) => names[index] === undefined);
  if (beyond !== undefined) {
    const message = `There is no column at index ${beyond}: there are ${names.length}.`;
    fail("UNRESOLVED_COLUMN.WITHOUT_SUGGESTION", message);
  }
  const isShared = (index: number) => names.some((name, other) => other !== index && sameName(name, names[index]));
  const distinct = names.map((name, i) => (positions.includes(i) && isShared(i) ? `__blimp_column${i}` : name));
  const named = mapOwnExprs(plan, (expr) => (expr.kind === "columnAt" ? column(distinct[expr.index]) : undefined));
  const changes = names.flatMap((to, i) => (distinct[i] === to ? [] : [{ from: distinct[i], to }]));
  if (changes.length === 0) return named;
  return renamed({ ...named, input: { kind: "alias", input: plan.input, columns: distinct } }, changes);
};

const isEachNumeric = (item: Expr) => item.kind === "call" && item.args[0]?.kind === "star" && item.args[0].eachNumeric;

function forEachNumber(items: readonly Expr[], columns: readonly KnownColumn[]): Expr[] {
  const numbers = columns.flatMap(({ type }, index) => (isNumeric(type) ? [columnAt(index)] : []));
  return items.flatMap((item) =>
    isEachNumeric(item) ? numbers.map((number) => ({ ...item, args: [number] })) : [item],
  );
}

/** `groupBy(...).sum()`. */
export const lowerEachNumeric: Lowering = async (plan, context): Promise<Plan | undefined> => {
  if (plan.kind === "aggregate" && plan.select.some(isEachNumeric)) {
    return { ...plan, select: forEachNumber(plan.select, await context.columnsOf(plan.input)) };
  }
  if (plan.kind !== "pivot" || !plan.aggregates.some(isEachNumeric)) return undefined;
  return { ...plan, aggregates: forEachNumber(plan.aggregates, await context.columnsOf(plan.input)) };
};
