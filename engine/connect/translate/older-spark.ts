import { BlimpError } from "../../core/plan/errors";
import type { ExprOf } from "../../core/plan/expr";
import { findAll } from "../../core/plan/expr-walk";
import { sameName } from "../../core/plan/names";
import type { Plan } from "../../core/plan/plan";
import { nodesOf, ownExprs } from "../../core/plan/walk";
import { NoSyntax } from "../../language/sql/literal-text";
import { exactSql } from "../../language/sql/sql-text";
import { isBehind, needsNewerSpark } from "../version";
import type { Context, Lowering } from "./context";

// What Spark 4.0 cannot be sent as 4.1 is. The version is asked for only where it matters.

/** Refuses what Spark 4.0 would answer wrongly, or with an error that explains nothing. */
export const refuseOnOlderSpark: Lowering = async (plan, context) => {
  const isRecursive = plan.kind === "sql" && /\bWITH\s+RECURSIVE\b/i.test(plan.text);
  const key = findAll(ownExprs(plan), "column").find((column) => isKeyOfOuterSide(column, plan));
  if (!isRecursive && !key) return undefined;
  const version = await context.version();
  if (!isBehind(version)) return undefined;
  if (!key) throw needsNewerSpark("WITH RECURSIVE", version, "Repeat the step in a loop, or upgrade the cluster.");
  const [name] = key.parts;
  const hint = `Call alias("side") on that DataFrame before the join, and write F.col("side.${name}").`;
  throw needsNewerSpark(`One side's own col("${name}") after an outer join on that name`, version, hint, key.span);
};

/** Such a key is null where its side has no row, but Spark 4.0 silently gives the merged key in its place. */
function isKeyOfOuterSide({ planId, parts }: ExprOf<"column">, root: Plan): boolean {
  if (planId === undefined) return false;
  const isWithin = (side: Plan) => nodesOf(side).some(({ id }) => id === planId);
  return nodesOf(root).some((join) => {
    if (join.kind !== "join" || !Array.isArray(join.using)) return false;
    if (!join.using.some((name) => sameName(name, parts[0]))) return false;
    if (join.type === "left") return join.left.id !== planId && isWithin(join.right);
    if (join.type === "right") return join.right.id !== planId && isWithin(join.left);
    return join.type === "full" && (isWithin(join.left) || isWithin(join.right));
  });
}

/**
 * Spark 4.0 has no message for `IN (SELECT …)`, but reads it as text. So the subquery becomes a view that the text
 * names, and nulls and types are still Spark's own to settle. A view cannot see the columns of the query around it.
 */
export async function membershipText(expr: ExprOf<"subquery">, version: string, context: Context): Promise<string> {
  const { plan: input, span } = expr;
  try {
    const values = expr.values.map(exactSql).join(", ");
    const columns = (await context.columnsOf(input)).map((_, index) => `c${index}`);
    const view = await context.viewOf({ kind: "alias", input, columns });
    return `(${values}) IN (SELECT * FROM ${view})`;
  } catch (error) {
    if (error instanceof NoSyntax) {
      const hint = "Select what is left of IN as a column first.";
      throw needsNewerSpark("IN (SELECT …) after another subquery", version, hint, span);
    }
    if (!(error instanceof BlimpError && error.code.startsWith("UNRESOLVED_COLUMN"))) throw error;
    const hint = "Write it with EXISTS, or as a join.";
    throw needsNewerSpark("IN (SELECT …) that names a column of the outer query", version, hint, span);
  }
}
