import { call, literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { parseExpression } from "../../language/sql/parse";
import type { Condition } from "../display/conditions";
import type { Column } from "../display/data-output";
import { DIMENSIONS, TOTAL, windowUnder } from "./window-counts";

function equalities(condition: Condition): Extract<Condition, { kind: "compare" }>[] {
  if (condition.kind === "all") return condition.conditions.flatMap(equalities);
  return condition.kind === "compare" && condition.operator === "=" ? [condition] : [];
}

/**
 * What one row of `explainWindow` or `compareWindow` stands for: those of `rows` that `match`. It counted the ones that
 * are `inside`, and the `other` ones. Undefined for any other row.
 */
export function windowRow(plan: Plan, columns: readonly Column[], row: Condition) {
  const window = windowUnder(plan);
  const cellOf = (name: string) => equalities(row).find(({ column }) => columns[column].name === name)?.value;
  const [dimension, value] = [cellOf("dimension"), cellOf("value")];
  if (!window || typeof dimension !== "string" || value === undefined) return undefined;
  if (dimension === TOTAL) return { ...window, match: literal(true) };
  const sql = DIMENSIONS.get(dimension);
  if (!sql) return undefined;
  const key = parseExpression(sql);
  const isCut = typeof value === "object" && value !== null;
  const isCode = dimension === "code" && /^\d+$/.test(String(value));
  const match: Expr = isCut
    ? call("startswith", key, literal(value.start))
    : call("<=>", key, literal(isCode ? Number(value) : value));
  return { ...window, match };
}
