import { alias, call, cast, literal, project } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { sameRowParts, withoutAlias } from "../../core/plan/expr-walk";
import { sameName } from "../../core/plan/names";
import type { Plan, PlanOf } from "../../core/plan/plan";
import { STRING } from "../../core/plan/types";
import { type Aggregate, aggregates, asAggregate } from "../../language/functions/aggregation";
import { findFunction } from "../../language/functions/registry";
import { untraceable } from "./carry";
import { anyOf } from "./expressions";
import { definingExpr } from "./lineage";
import type { Runner } from "./source";

// What a `groupBy` did with its input: what it grouped by, and which rows each of its figures counted.

/** The conditions on the rows of a group that a figure counted, and what it added up if it is a sum. */
type Counted = Readonly<{ conditions: readonly Expr[]; summed?: Expr; isDistinct?: boolean }>;

export type Grouping = Readonly<{
  keys: readonly Expr[];
  /** The step, with a copy of each key under one of these names. */
  withKeys(names: readonly string[]): Plan;
  /** What went into the figure in a column. */
  counted(index: number | undefined): Promise<Counted>;
}>;

/** SQL can group by a position, by a name given in the `SELECT`, or by `ALL`. */
async function groupingKeys({ input, groupBy, select, ordinals }: Aggregate, runner: Runner): Promise<Expr[]> {
  if (groupBy === "all") return select.filter((expr) => !aggregates(expr)).map(withoutAlias);
  const schema = await runner.schema(input);
  return groupBy.map((key) => {
    if (ordinals && key.kind === "literal" && key.type.kind === "int")
      return withoutAlias(select[Number(key.value) - 1]);
    if (key.kind !== "column" || schema.some(({ name }) => sameName(name, key.parts[0]))) return withoutAlias(key);
    return withoutAlias(
      select.find((expr) => expr.kind === "alias" && sameName(expr.names[0], key.parts.join("."))) ?? key,
    );
  });
}

const isZero = (expr: Expr | undefined) => expr === undefined || (expr.kind === "literal" && !Number(expr.value));

/** The `c` of `CASE WHEN c THEN x ELSE 0 END` and of `if(c, x, 0)`: only where it holds is anything added. */
function tallied(expr: Expr, isNothing: (value: Expr | undefined) => boolean): Expr | undefined {
  const [branches, otherwise] =
    expr.kind === "case"
      ? [expr.branches, expr.otherwise]
      : expr.kind === "call" && expr.name === "if"
        ? [[{ when: expr.args[0], value: expr.args[1] }], expr.args[2]]
        : [];
  if (!branches) return undefined;
  const [{ when, value }] = branches;
  return branches.length === 1 && isNothing(otherwise) && !isNothing(value) ? when : undefined;
}

/** The `x` of `CAST(x AS INT)` and of `int(x)`. */
function convertedBy(expr: Expr): Expr | undefined {
  if (expr.kind === "cast") return expr.input;
  return expr.kind === "call" && /^((tiny|small|big)?int|double|float)$/.test(expr.name) ? expr.args[0] : undefined;
}

/** A sum of ones and zeros is a count. */
async function summedRows(summed: Expr, input: Plan, runner: Runner): Promise<Expr[]> {
  const condition = tallied(summed, isZero);
  if (condition) return [condition];
  const flag = convertedBy(summed);
  if (flag && (await runner.schema(project(input, [flag])))[0].type.kind === "boolean") return [flag];
  const isTally =
    (summed.kind === "case" && summed.branches.every(({ value }) => value.kind === "literal")) ||
    (summed.kind === "call" && summed.name === "if" && summed.args[1].kind === "literal");
  return isTally ? [call("not", call("=", summed, literal(0)))] : [];
}

function presentRows(counted: Expr): Expr[] {
  if (counted.kind === "star" || (counted.kind === "literal" && counted.value !== null)) return [];
  const isConstant = counted.kind === "case" && counted.branches[0].value.kind === "literal";
  const isNull = (value: Expr | undefined) => value === undefined || (value.kind === "literal" && value.value === null);
  return [(isConstant && tallied(counted, isNull)) || call("isnotnull", counted)];
}

const aggregateCalls = (expr: Expr): Expr[] =>
  expr.kind === "call" && findFunction(expr.name)?.kind === "aggregate"
    ? [expr]
    : sameRowParts(expr).flatMap(aggregateCalls);

/** A figure that takes several aggregates, as a rate does, rests on all the rows of its group. */
async function countedBy(figure: Expr | undefined, input: Plan, runner: Runner): Promise<Counted> {
  const [only, ...more] = figure ? aggregateCalls(figure) : [];
  if (only?.kind !== "call" || more.length > 0) return { conditions: [] };
  const args = only.args.map(withoutAlias);
  const own = only.filter ? [only.filter] : [];
  if (only.name === "sum")
    return { conditions: [...own, ...(await summedRows(args[0], input, runner))], summed: args[0] };
  if (only.name === "count") return { conditions: [...own, ...args.flatMap(presentRows)], isDistinct: only.distinct };
  return { conditions: only.name === "count_if" ? [...own, ...args] : own };
}

/** A pivot's columns after its keys are one for each pair of a value and an aggregate. */
function pivotGrouping(pivot: PlanOf<"pivot">, runner: Runner): Grouping {
  const { groupBy, on, values, aggregates } = pivot;
  if (!groupBy || on.length > 1 || (!values && aggregates.length > 1)) {
    throw untraceable("a pivot spreads each group over several columns");
  }
  const keys = groupBy.map(withoutAlias);
  const listed = values?.map((each) => call("<=>", on[0], each.values[0]));
  return {
    keys,
    withKeys: (names) => ({ ...pivot, groupBy: [...groupBy, ...keys.map((key, i) => alias(key, names[i]))] }),
    async counted(index) {
      if (index === undefined || index < keys.length) return { conditions: listed ? [anyOf(listed)] : [] };
      const place = index - keys.length;
      const { name } = (await runner.schema(pivot))[index];
      const named = call("<=>", cast(on[0], STRING), literal(name === "null" ? null : name));
      const { conditions, summed } = await countedBy(aggregates[place % aggregates.length], pivot.input, runner);
      return { conditions: [listed?.[Math.floor(place / aggregates.length)] ?? named, ...conditions], summed };
    },
  };
}

/** Undefined for a step that does not group. Fails with why for one whose rows are not groups of its input's. */
export async function groupingOf(plan: Plan, runner: Runner): Promise<Grouping | undefined> {
  if (plan.kind === "pivot") return pivotGrouping(plan, runner);
  const grouping = asAggregate(plan);
  if (!grouping) return undefined;
  if (grouping.sets) throw untraceable("a rollup or a cube counts each source row in several groups");
  const keys = await groupingKeys(grouping, runner);
  const schema = await runner.schema(plan);
  return {
    keys,
    withKeys(names) {
      const select = [...grouping.select, ...keys.map((key, i) => alias(key, names[i]))];
      return { ...grouping, groupBy: keys, ordinals: false, select };
    },
    counted: (index) =>
      countedBy(
        index === undefined ? undefined : definingExpr(plan, index, schema[index].name),
        grouping.input,
        runner,
      ),
  };
}
