import {
  aggregate,
  alias,
  ascending,
  call,
  cast,
  column,
  descending,
  filter,
  limit,
  project,
  sort,
  typedLiteral,
} from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { DOUBLE } from "../../core/plan/types";
import { comparator } from "../../core/values/compare";
import { sum } from "../../core/values/sum";
import { cellsOf, familyOf, millisecondsOf, numberOf, savedType, valueOfCell } from "./cells";
import { seemsLabel } from "./column-names";
import type { Cell, Column } from "./data-output";
import { isFiniteNumber } from "./expressions";
import { COUNT_ROWS, kept, type Runner } from "./source";

const TOP_VALUES = 6;
const BINS = 24;

export type ColumnSummary = Readonly<{
  rows: number;
  nulls: number;
  distinct: number;
  /** The commonest values, null aside. */
  top: readonly Readonly<{ value: Cell; count: number }>[];
  /** For numbers and times. `bins` count the rows in equal stretches from the least finite value to the greatest. */
  spread?: Readonly<{ least: Cell; greatest: Cell; mean?: number; bins: readonly number[] }>;
}>;

function binned(counts: Iterable<readonly [bin: number, count: number]>): number[] {
  const bins = new Array<number>(BINS).fill(0);
  for (const [bin, count] of counts) bins[Math.max(0, Math.min(bin || 0, BINS - 1))] += count;
  return bins;
}

const placeOf = (cell: Cell, type: string) => (familyOf(type) === "time" ? millisecondsOf(cell) : numberOf(cell));

/** The mean of status codes or of ports means nothing. */
const hasMean = ({ name, type }: Column) => familyOf(type) === "number" && !seemsLabel(name);

export function summarizeCells(cells: readonly Cell[], summarized: Column): ColumnSummary {
  const { type } = summarized;
  const dataType = savedType(type);
  const compare = comparator(dataType);
  const filled = cells.filter((cell) => valueOfCell(cell, dataType) !== null);
  filled.sort((a, b) => compare(valueOfCell(a, dataType), valueOfCell(b, dataType)));
  const counts = new Map<string, { value: Cell; count: number }>();
  for (const value of filled) {
    const key = JSON.stringify(value);
    counts.set(key, { value, count: (counts.get(key)?.count ?? 0) + 1 });
  }
  const top = [...counts.values()].sort((a, b) => b.count - a.count).slice(0, TOP_VALUES);
  const summary = { rows: cells.length, nulls: cells.length - filled.length, distinct: counts.size, top };
  const placed = familyOf(type) === "text" ? [] : filled.filter((cell) => !Number.isNaN(placeOf(cell, type)));
  if (placed.length === 0) return summary;
  const places = placed.map((cell) => placeOf(cell, type));
  const width = (places[places.length - 1] - places[0]) / BINS || 1;
  const bins = binned(places.map((place) => [Math.floor((place - places[0]) / width), 1]));
  const mean = hasMean(summarized) ? sum(places) / places.length : undefined;
  return { ...summary, spread: { least: placed[0], greatest: placed[placed.length - 1], mean, bins } };
}

const VALUE = column("value");
const ROWS = column("rows");

function placeExpr(type: string): Expr {
  if (type === "date") return call("*", call("unix_date", VALUE), typedLiteral(86_400_000, DOUBLE));
  return cast(type === "timestamp" ? call("unix_millis", VALUE) : VALUE, DOUBLE);
}

async function spreadOf(counts: Plan, summarized: Column, runner: Runner): Promise<ColumnSummary["spread"]> {
  const { type } = summarized;
  const place = placeExpr(type);
  const placed = filter(counts, isFiniteNumber(place));
  const measures = [call("min", VALUE), call("max", VALUE), call("sum", call("*", place, ROWS)), call("sum", ROWS)];
  const { schema, rows } = await runner.collect(aggregate(placed, [], measures));
  const [[least, greatest, total, count]] = cellsOf(schema, rows, runner.timeZone);
  if (least === null) return undefined;
  const start = placeOf(least, type);
  const width = (placeOf(greatest, type) - start) / BINS || 1;
  const bin = call("floor", call("/", call("-", place, typedLiteral(start, DOUBLE)), typedLiteral(width, DOUBLE)));
  const bins = (await runner.collect(aggregate(placed, [bin], [call("sum", ROWS)]))).rows;
  const mean = hasMean(summarized) ? Number(total) / Number(count) : undefined;
  return { least, greatest, mean, bins: binned(bins.map(([bin, count]) => [Number(bin), Number(count)])) };
}

/** The same summary by the engine. The rows are read once, to count each value; the rest works from those counts. */
export async function summarizePlan(
  plan: Plan,
  expr: Expr,
  summarized: Column,
  runner: Runner,
): Promise<ColumnSummary> {
  const counts = kept(aggregate(project(plan, [alias(expr, "value")]), [VALUE], [alias(COUNT_ROWS, "rows")]));
  try {
    const isNull = call("isnull", VALUE);
    const nullRows: Expr = { kind: "case", branches: [{ when: isNull, value: ROWS }] };
    const totals = aggregate(counts, [], [call("sum", ROWS), call("sum", nullRows), call("count", VALUE)]);
    const [rows, nulls, distinct] = (await runner.collect(totals)).rows[0].map(Number);
    const commonest = sort(filter(counts, call("not", isNull)), [descending(ROWS), ascending(VALUE)]);
    const found = await runner.collect(limit(commonest, TOP_VALUES));
    const top = cellsOf(found.schema, found.rows, runner.timeZone).map(([value, n]) => ({ value, count: Number(n) }));
    const spread = familyOf(summarized.type) === "text" ? undefined : await spreadOf(counts, summarized, runner);
    return { rows, nulls, distinct, top, spread };
  } finally {
    await runner.release(counts);
  }
}
