import { aggregate, alias, call, literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";

export const COUNT_ROWS: Expr = alias(call("count", literal(1)), "count");

export const countOf = (plan: Plan): Plan => aggregate(plan, [], [COUNT_ROWS]);

/** Spark takes `F.lit(2)` among the keys of a grouping or a sort for the second column, as in SQL. */
export const byPosition = (keys: readonly Expr[]) =>
  keys.some((key) => key.kind === "literal" && key.type.kind === "int") ? { ordinals: true } : {};
