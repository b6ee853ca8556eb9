import { alias, call, cast, columnAt, literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { sameName } from "../../core/plan/names";
import type { PlanOf } from "../../core/plan/plan";
import { type DataType, INT, isFloating, isNumeric, typeName } from "../../core/plan/types";
import { parseColumnName } from "../../language/sql/parse";
import { replaceColumns } from "./columns";
import { resolveAlone } from "./constants";
import { fail } from "./errors";
import type { Column, Env, Relation } from "./relation";
import { Resolver } from "./resolver";
import { analyzeFilter } from "./rows";
import { scopeOf } from "./scope";

/** A value goes only into columns of its own kind, and all numbers are one kind. */
const isSameKind = (a: DataType, b: DataType) => (isNumeric(a) ? isNumeric(b) : a.kind === b.kind);

/** A column, or a field of one, which has no `column`. */
type Chosen = Readonly<{ name: string; expr: Expr; type: DataType; column?: Column }>;

/** These methods take a name as it is, and failing that as `F.col` would read it. No names means all columns. */
export function choose(input: Relation, names: readonly string[] | undefined, env: Env): Chosen[] {
  const all = input.columns.map((column, i) => ({
    name: column.name,
    expr: columnAt(i),
    type: column.attribute.type,
    column,
  }));
  const chooseOne = (name: string): Chosen[] => {
    const exact = all.filter((chosen) => sameName(chosen.name, name));
    if (exact.length > 0) return exact;
    const resolver = new Resolver(env);
    const expr = parseColumnName(name);
    const typed = resolver.resolve(expr, scopeOf(input));
    const whole = all.find(({ column }) => typed.kind === "ref" && column.attribute.id === typed.id);
    return [whole ?? { name: resolver.nameOf(expr), expr, type: typed.type }];
  };
  return names?.flatMap(chooseOne) ?? all;
}

/** `df.na` counts NaN as missing. */
const nanAsNull = (self: Expr, type: DataType) =>
  isFloating(type) ? call("nanvl", self, cast(literal(null), type)) : self;

export function analyzeFillNulls({ fills }: PlanOf<"fillNulls">, input: Relation, env: Env): Promise<Relation> {
  const values = new Map<Column, Expr>();
  for (const { columns, value, convert } of fills) {
    const { type } = resolveAlone(value, env);
    for (const { column } of choose(input, columns, env)) {
      if (column && (convert || isSameKind(type, column.attribute.type))) values.set(column, value);
    }
  }
  const filled = (column: Column, self: Expr) => {
    const value = values.get(column);
    const { type } = column.attribute;
    return value && alias(call("coalesce", nanAsNull(self, type), cast(value, type)), column.name);
  };
  return replaceColumns(input, filled, env);
}

export function analyzeDropNulls(plan: PlanOf<"dropNulls">, input: Relation, env: Env): Promise<Relation> {
  const present = choose(input, plan.columns, env).map(({ expr, type }) => call("isnotnull", nanAsNull(expr, type)));
  const { minNonNulls = present.length } = plan;
  const condition =
    minNonNulls === present.length
      ? present.reduce((all, one) => call("and", all, one), literal(true))
      : call(
          ">=",
          present.reduce((sum, one) => call("+", sum, cast(one, INT)), literal(0)),
          literal(minNonNulls),
        );
  return analyzeFilter({ kind: "filter", input: plan.input, condition }, input, env);
}

export function analyzeReplace({ columns, pairs }: PlanOf<"replace">, input: Relation, env: Env): Promise<Relation> {
  const types = pairs.flatMap(({ from, to }) => [from, to]).map((expr) => resolveAlone(expr, env).type);
  const [kind, ...others] = types.filter((type) => type.kind !== "void");
  const odd = others.find((type) => !isSameKind(kind, type));
  if (odd) fail("MIXED_TYPE_REPLACEMENT", `One replace cannot mix ${typeName(kind)} and ${typeName(odd)} values.`);
  const chosen = new Set(choose(input, columns, env).map(({ column }) => column));
  const replaced = (column: Column, self: Expr) => {
    const { type } = column.attribute;
    if (!kind || !chosen.has(column) || !isSameKind(kind, type)) return undefined;
    const branches = pairs.map(({ from, to }) => ({ when: call("=", self, from), value: cast(to, type) }));
    return alias({ kind: "case", branches, otherwise: self }, column.name);
  };
  return replaceColumns(input, replaced, env);
}
