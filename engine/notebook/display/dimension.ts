import {
  aggregate,
  alias,
  allOf,
  ascending,
  call,
  cast,
  column,
  columnAt,
  descending,
  filter,
  isNotTrue,
  limit,
  literal,
  sort,
  typedLiteral,
} from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { BIGINT, DOUBLE, type Schema } from "../../core/plan/types";
import type { Value } from "../../core/plan/values";
import { orderOf } from "./category-order";
import { cellsOf, isWhole, numberOf } from "./cells";
import type { AxisLimits } from "./chart-types";
import type { Cell, Chart, ChartField } from "./data-output";
import { anyOf, isFiniteNumber } from "./expressions";
import { niceStep } from "./nice";
import { COUNT_ROWS, type Runner } from "./source";

/** The column that numbers the rows being charted. */
export const POSITION = "position";

/** The rows being charted. `weight` is the aggregate by which categories are ranked. */
export type Charted = Readonly<{ plan: Plan; runner: Runner; weight: Expr; ordered: boolean }>;

/** A column of the rows being charted, and how it will be described. */
export type Input = Readonly<{ expr: Expr; field: ChartField }>;

/** What a chart groups by along one of its directions. */
export type Dimension = Readonly<{
  inputs: readonly Input[];
  /** True of the rows that are folded into "other". */
  folded?: Expr;
  /** A number that puts these cells in the order in which they are drawn; NaN if they have no place. */
  place(cells: readonly Cell[]): number;
  partial?: Chart["partial"];
}>;

export const NO_DIMENSION: Dimension = { inputs: [], place: () => 0 };

const identity = (cells: readonly Cell[]) => JSON.stringify(cells);

function matches(inputs: readonly Input[], schema: Schema, row: readonly Value[]): Expr {
  return allOf(inputs.map(({ expr }, i) => call("<=>", expr, typedLiteral(row[i], schema[i].type))));
}

/** Up to `most` categories are drawn as they are. Of more, the largest `top` are, and the rest become "other". */
export async function categories(
  rows: Charted,
  inputs: readonly Input[],
  most: number,
  top: number,
): Promise<Dimension> {
  const { plan, runner, weight, ordered } = rows;
  const width = inputs.length;
  const keys = inputs.map(({ expr }) => expr);
  const positions = [alias(call("min", column(POSITION)), "first"), call("max", column(POSITION)), COUNT_ROWS];
  const grouped = aggregate(plan, keys, [alias(weight, "weight"), ...positions]);
  const ranked = sort(grouped, [descending(column("weight")), ascending(column("first"))]);
  const { schema, rows: largest } = await runner.collect(limit(ranked, most + 1));
  const folds = largest.length > most;
  const shown = folds ? largest.slice(0, top) : largest;
  const cells = cellsOf(schema.slice(0, width), shown, runner.timeZone);
  const found = shown.map((row, i) => {
    const [first, last, count] = row.slice(width + 1).map(Number);
    return { cells: cells[i], first, last, count };
  });
  const order = orderOf(found, ordered, folds);
  const places = new Map(cells.map((row, i) => [identity(row), order[i]]));
  const place = (row: readonly Cell[]) => places.get(identity(row)) ?? Number.MAX_VALUE;
  if (!folds) return { inputs, place };

  const count = await runner.count(grouped);
  const isShown = anyOf(shown.map((row) => matches(inputs, schema, row)));
  return {
    inputs: inputs.map(({ expr, field }) => ({
      expr: { kind: "case", branches: [{ when: isShown, value: expr }] },
      field: { ...field, categories: count },
    })),
    folded: isNotTrue(isShown),
    place,
  };
}

/** The distinct values of a column in ascending order, or undefined if there are more than `most`. */
export async function distinctCells({ plan, runner }: Charted, expr: Expr, most: number): Promise<Cell[] | undefined> {
  const distinct = aggregate(filter(plan, call("isnotnull", expr)), [expr], []);
  const { schema, rows } = await runner.collect(limit(sort(distinct, [ascending(columnAt(0))]), most + 1));
  return rows.length > most ? undefined : cellsOf(schema, rows, runner.timeZone).map(([cell]) => cell);
}

async function extent({ plan, runner }: Pick<Charted, "plan" | "runner">, expr: Expr): Promise<Cell[]> {
  const { schema, rows } = await runner.collect(aggregate(plan, [], [call("min", expr), call("max", expr)]));
  return cellsOf(schema, rows, runner.timeZone)[0];
}

const numberPlace = ([cell]: readonly Cell[]) => numberOf(cell);

/** Cuts numbers into about `count` bins of a round width. */
export async function numberBins(rows: Charted, { expr, field }: Input, count: number): Promise<Dimension> {
  const number = cast(expr, DOUBLE);
  const finite: Expr = { kind: "case", branches: [{ when: isFiniteNumber(number), value: number }] };
  const [least, greatest] = (await extent(rows, finite)).map(numberOf);
  const round = niceStep(greatest / count - least / count);
  const binWidth = isWhole(field.type) ? Math.max(1, round) : round;
  // Three times 0.1 is not 0.3, but three divided by 10 is.
  const [toBins, fromBins] = binWidth < 1 ? ["*", "/"] : ["/", "*"];
  const scale = typedLiteral(binWidth < 1 ? Math.round(1 / binWidth) : binWidth, DOUBLE);
  const edge = (bin: Expr) => call(fromBins, cast(bin, DOUBLE), scale);
  // 0.29 times 100 falls just short of 29, so the nearest edge is found and the number compared with it, as a filter does.
  const nearest = call("floor", call("+", call(toBins, finite, scale), literal(0.5)));
  const start = edge(call("-", nearest, cast(call("<", finite, edge(nearest)), BIGINT)));
  return { inputs: [{ expr: start, field: { ...field, type: "double", binWidth } }], place: numberPlace };
}

export async function numberAxis(rows: Charted, input: Input, limits: AxisLimits): Promise<Dimension> {
  if (!(await distinctCells(rows, input.expr, limits.most))) return numberBins(rows, input, limits.buckets);
  return limits.uneven
    ? { inputs: [input], place: numberPlace }
    : categories(rows, [input], limits.most + 1, limits.most);
}
