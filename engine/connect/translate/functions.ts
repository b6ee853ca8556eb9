import type { Expr } from "../../core/plan/expr";
import { mapExpr } from "../../core/plan/expr-walk";
import { notOnSpark } from "../../core/plan/refusals";
import type { Settings } from "../../core/plan/settings";
import { expandLogFunction } from "../logs/functions";
import type { Lowering } from "./context";
import { rewriteOwnExprs } from "./rewrite";

/** Blimp's own functions become Spark's. */
export const lowerFunctions: Lowering = (plan, { settings }) => {
  const rewritten = rewriteOwnExprs(plan, (expr) => expand(expr, settings));
  return rewritten === plan ? undefined : rewritten;
};

function expand(expr: Expr, settings: Settings): Expr | undefined {
  if (expr.kind === "udf") {
    const hint = "Write it with the functions in F, or aggregate on Spark and call it on the rows that you collect().";
    throw notOnSpark(`The function ${expr.name}`, "it is JavaScript", hint, expr.span);
  }
  if (expr.kind !== "call") return undefined;
  const args = expr.args.map((arg) => mapExpr(arg, (part) => expand(part, settings)));
  const expansion = expandLogFunction(expr.name, args, settings);
  if (expansion || expr.filter || expr.withinGroup) return expansion;
  return args.every((arg, i) => arg === expr.args[i]) ? expr : { ...expr, args };
}
