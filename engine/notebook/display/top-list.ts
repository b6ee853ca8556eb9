import {
  aggregate,
  alias,
  ascending,
  call,
  column,
  descending,
  limit,
  literal,
  project,
  sort,
} from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { withoutAlias } from "../../core/plan/expr-walk";
import { PLAN_KINDS } from "../../core/plan/kinds";
import type { Plan } from "../../core/plan/plan";
import { typeName } from "../../core/plan/types";
import { cellsOf, isOther, numberOf } from "./cells";
import { unitOf } from "./column-names";
import type { Chart, ChartField, DataOutput, PointCell, View } from "./data-output";
import { type Charted, type Input, POSITION } from "./dimension";
import { exprKey } from "./expressions";
import { definitionsOf, isSummary } from "./lineage";
import type { PivotValue } from "./pivot";
import { COUNT_ROWS, type Runner } from "./source";

// The points of `z.show(df, { top: 10 })`: the first categories, and one point for all the others.

/** A list saves this many points beyond those that it shows, so that "Show more" needs no query at first. */
const SPARE_POINTS = 50;

export const savedPoints = (top: number) => top + SPARE_POINTS;

/** With groups, `top` only says how many categories are drawn. */
export const isTopList = ({ chart, top }: View, { fields }: Chart) =>
  chart === "bar" && top !== undefined && fields.every(({ role }) => role !== "group");

/** A value, the aggregate that measures it, and what that is given. */
export type Measured = Readonly<{ value: PivotValue; expr: Expr; input: Expr }>;

/** Whether a result was grouped by just these of its columns, so that each category is one row. */
export function isGroupedBy(plan: Plan, keys: readonly number[]): boolean {
  if (plan.kind !== "aggregate")
    return PLAN_KINDS[plan.kind].columns === "same" && "input" in plan && isGroupedBy(plan.input, keys);
  const { groupBy, select, sets } = plan;
  if (groupBy === "all" || sets || select.some(({ kind }) => kind === "star")) return false;
  const shown = keys.map((index) => exprKey(withoutAlias(select[index])));
  return groupBy.every((key) => shown.includes(exprKey(withoutAlias(key))));
}

const isSum = ({ aggregate }: Pick<ChartField, "aggregate">) => aggregate === "sum" || aggregate === "count";

const totalOf = (cells: readonly PointCell[]) => cells.reduce<number>((sum, cell) => sum + (numberOf(cell) || 0), 0);

export async function topPoints(
  { plan, runner, ordered }: Charted,
  keys: readonly Input[],
  values: readonly Measured[],
  top: number,
  isOneRowEach: boolean,
): Promise<{ chart: Chart; total: number }> {
  const keyColumns = keys.map((_, i) => column(`k${i}`));
  const valueColumns = values.map((_, i) => column(`v${i}`));
  const named = keys.map(({ expr }, i) => alias(expr, `k${i}`));
  const measures = [...values.map(({ expr }, i) => alias(expr, `v${i}`)), alias(COUNT_ROWS, "rows")];
  // Grouping a million groups again would take longer than making them did.
  const grouped =
    isOneRowEach && values.every(({ value }) => value.aggregate !== "count")
      ? project(plan, [
          ...named,
          ...values.map(({ input }, i) => alias(input, `v${i}`)),
          alias(literal(1), "rows"),
          alias(column(POSITION), "first"),
        ])
      : aggregate(plan, named, [...measures, alias(call("min", column(POSITION)), "first")]);
  const sums = [column("rows"), ...valueColumns].map((each) => call("sum", each));
  const whole = await runner.collect(aggregate(grouped, [], [COUNT_ROWS, ...sums]));
  const [categories, total, ...wholes] = cellsOf(whole.schema, whole.rows, runner.timeZone)[0].map(Number);
  const merged = total > categories;

  // Requests that are sorted by time say nothing of the order of their clients.
  const order =
    ordered && !merged ? [ascending(column("first"))] : [descending(valueColumns[0]), ...keyColumns.map(ascending)];
  const { schema, rows } = await runner.collect(limit(sort(grouped, order), savedPoints(top)));
  const width = keys.length + values.length;
  const points: PointCell[][] = cellsOf(schema.slice(0, width), rows, runner.timeZone);
  const folds = categories > points.length;
  if (folds) {
    const rest = values.map(({ value }, i) => {
      const amount = wholes[i] - totalOf(points.map((point) => point[keys.length + i]));
      return isSum(value) && Number.isFinite(amount) ? amount : null;
    });
    points.push([...keys.map(() => ({ other: true as const })), ...rest]);
  }
  const fields: ChartField[] = [
    ...keys.map(({ field }) => (folds ? { ...field, categories } : field)),
    ...values.map(({ value }, i) => ({
      role: "value" as const,
      ...value,
      type: typeName(schema[keys.length + i].type),
    })),
  ];
  return { chart: { fields, points, merged }, total };
}

/** Whether the values of several categories can be added, to give "other" a total and each category a share. */
export function addsUp(field: ChartField, { columns }: Pick<DataOutput, "columns">): boolean {
  const isPercent = field.aggregate === "sum" && unitOf(columns[field.column ?? -1]?.name ?? "") === "percent";
  return isSum(field) && !field.unsummable && !isPercent;
}

/** How many categories a chart has points for, and how many there are. */
export function categoryCounts({ fields, points }: Chart): { saved: number; all: number } {
  const saved = points.filter(([key]) => !isOther(key)).length;
  return { saved, all: fields[0]?.categories ?? saved };
}

/** The list with only its first `count` categories, and all the others as one. */
export function firstOf(chart: Chart, count: number): Chart {
  const { saved, all } = categoryCounts(chart);
  if (count >= saved) return chart;
  const rest = chart.points.slice(count);
  const other = chart.fields.map((field, i): PointCell => {
    if (field.role !== "value") return { other: true };
    return isSum(field) ? totalOf(rest.map((point) => point[i])) : null;
  });
  return {
    ...chart,
    fields: chart.fields.map((field) => (field.role === "key" ? { ...field, categories: all } : field)),
    points: [...chart.points.slice(0, count), other],
  };
}

/** Sums and counts add up, and so do their sums, multiples and roundings. Percentiles, rates and distinct counts do not. */
function isSummable(expr: Expr): boolean {
  if (expr.kind === "alias" || expr.kind === "cast") return isSummable(expr.input);
  if (expr.kind !== "call") return expr.kind === "column" || expr.kind === "columnAt" || expr.kind === "literal";
  const { name, args, distinct } = expr;
  if (/^(count|count_if|sum|try_sum)$/.test(name)) return !distinct;
  if (/^([*/]|round)$/.test(name)) return isSummable(args[0]) && args.slice(1).every(({ kind }) => kind === "literal");
  return /^([+-]|coalesce|nvl|ifnull)$/.test(name) && args.every(isSummable);
}

/** A name such as `visitors` does not say that it counts distinct values, but the query does. */
async function isUnsummable(plan: Plan, index: number, runner: Runner): Promise<boolean> {
  for await (const { plan: node, expr } of definitionsOf(plan, index, runner)) {
    if (!isSummary(node)) return false;
    if (!isSummable(expr)) return true;
  }
  return false;
}

/** Marks the values of a list that the query worked out in a way that cannot be added up. */
export async function withUnsummable(chart: Chart, plan: Plan, runner: Runner): Promise<Chart> {
  const fields = chart.fields.map(async (field): Promise<ChartField> => {
    const { aggregate, column: index } = field;
    const isWrong = aggregate === "sum" && index !== undefined && (await isUnsummable(plan, index, runner));
    return isWrong ? { ...field, unsummable: true } : field;
  });
  return { ...chart, fields: await Promise.all(fields) };
}
