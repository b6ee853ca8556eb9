import { call, cast, columnAt, literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { sameName } from "../../core/plan/names";
import type { PlanOf } from "../../core/plan/plan";
import { cannotExplore } from "../../core/plan/refusals";
import { type DataType, INT, isFloating, isNumeric, type Schema, sameType } from "../../core/plan/types";
import { parseColumnName } from "../../language/sql/parse";

// What `fillna`, `replace` and `dropna` do, as expressions over their input that a filter can repeat.

const isChosen = (name: string, names: readonly string[] | undefined) =>
  names?.some((each) => sameName(each, name) || sameName(each, `\`${name}\``)) ?? true;

/** A value goes only into columns of its own kind, and all numbers are one kind. */
function suits(value: Expr, type: DataType): boolean {
  if (value.kind !== "literal" && value.kind !== "cast") throw cannotExplore("This is filled with a computed value.");
  return isNumeric(value.type) ? isNumeric(type) : value.type.kind === type.kind;
}

const converted = (value: Expr, type: DataType) =>
  value.kind === "literal" && sameType(value.type, type) ? value : cast(value, type);

/** `df.na` counts NaN as missing. */
const nanAsNull = (self: Expr, type: DataType) => (isFloating(type) ? call("nanvl", self, literal(null)) : self);

/** One column after a `fillna` or a `replace`. */
export function substituted(plan: PlanOf<"fillNulls" | "replace">, index: number, input: Schema): Expr {
  const { name, type } = input[index];
  const self = columnAt(index);
  if (plan.kind === "fillNulls") {
    const fill = plan.fills.findLast(
      (each) => isChosen(name, each.columns) && (each.convert || suits(each.value, type)),
    );
    return fill ? call("coalesce", nanAsNull(self, type), converted(fill.value, type)) : self;
  }
  const applies =
    isChosen(name, plan.columns) && plan.pairs.some(({ from, to }) => suits(from, type) || suits(to, type));
  const branches = plan.pairs.map(({ from, to }) => ({ when: call("=", self, from), value: converted(to, type) }));
  return applies ? { kind: "case", branches, otherwise: self } : self;
}

/** What the rows that a `dropna` keeps have in common. */
export function presentConditions({ columns, minNonNulls }: PlanOf<"dropNulls">, input: Schema): Expr[] {
  const own = input.flatMap(({ name, type }, i) => (isChosen(name, columns) ? [nanAsNull(columnAt(i), type)] : []));
  const fields = columns?.filter((each) => !input.some(({ name }) => isChosen(name, [each]))) ?? [];
  const present = [...own, ...fields.map((path) => parseColumnName(path))].map((each) => call("isnotnull", each));
  if (minNonNulls === undefined || minNonNulls === present.length) return present;
  const count = present.reduce((sum, one) => call("+", sum, cast(one, INT)), literal(0));
  return [call(">=", count, literal(minNonNulls))];
}
