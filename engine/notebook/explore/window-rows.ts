import { call, literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { sameName } from "../../core/plan/names";
import type { Plan } from "../../core/plan/plan";
import { isIntegral, type Schema } from "../../core/plan/types";
import type { Condition } from "../display/conditions";
import type { Column } from "../display/data-output";
import type { Runner } from "../display/source";
import type { Selection } from "../display/trace";
import { type Dimension, dimensionsOf, withGuard } from "../findings/dimensions";
import { TOTAL, windowUnder } from "./window-counts";

type Equality = Extract<Condition, { kind: "compare" }>;

export function equalities(condition: Condition): Equality[] {
  if (condition.kind === "all") return condition.conditions.flatMap(equalities);
  return condition.kind === "compare" && condition.operator === "=" ? [condition] : [];
}

/** The column `value` is text, whatever the dimension's own type. */
function matchOf({ key, source }: Dimension, value: Equality["value"], schema: Schema): Expr {
  if (value === null) return call("<=>", key, literal(null));
  if (typeof value === "object") return call("startswith", key, literal(value.start));
  const type = key.kind === "column" ? schema.find(({ name }) => sameName(name, source))?.type : undefined;
  if (type?.kind === "boolean") return call("<=>", key, literal(value === "true"));
  if (!type || !isIntegral(type) || !/^-?\d+$/.test(String(value))) return call("<=>", key, literal(value));
  return call("<=>", key, literal(Number.isSafeInteger(Number(value)) ? Number(value) : BigInt(value)));
}

/**
 * What a row of `explainWindow`, `compareWindow` or `beforeAndAfter` stands for: those of `rows` that `match`. The
 * selected cell counted the ones in `period`. Undefined for any other row.
 */
export async function windowRow(plan: Plan, columns: readonly Column[], selection: Selection, runner: Runner) {
  const window = windowUnder(plan);
  if (!window) return undefined;
  const { rows, inside, other } = window;
  const cellOf = (name: string) =>
    equalities(selection.where).find(({ column }) => columns[column].name === name)?.value;
  const route = cellOf("route");
  const [name, value] = route === undefined ? [cellOf("dimension"), cellOf("value")] : ["route", route];
  if (value === undefined) return undefined;
  const period = /^previous$|_before$/.test(columns[selection.value ?? 0].name) ? other : inside;
  if (name === TOTAL) return { rows, period, match: literal(true) };
  const schema = await runner.schema(rows);
  const dimension = dimensionsOf(schema, runner.settings).find((each) => each.name === name);
  return dimension && { rows, period, match: withGuard(dimension, matchOf(dimension, value, schema)) };
}
