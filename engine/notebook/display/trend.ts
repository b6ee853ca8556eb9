// The sparklines of a row of figures: the same aggregates again, for each bucket of time.

import { column, project } from "../../core/plan/build";
import { errorData } from "../../core/plan/errors";
import { kindOf } from "../../core/plan/origin";
import type { Plan } from "../../core/plan/plan";
import type { Rows } from "../../core/ports/backend";
import { asAggregate } from "../../language/functions/aggregation";
import { cellsOf, millisecondsOf, numberOf } from "./cells";
import type { Chart } from "./data-output";
import { cannotChart } from "./pivot";
import { callsKernel, type Runner } from "./source";
import { bucketExpr, roundBuckets } from "./time-buckets";
import { timeSpan } from "./time-span";

const SPARKLINE_BARS = 48;

/** The one step that made the figures out of all the rows. */
function totalsOf(plan: Plan) {
  const totals = asAggregate(plan);
  if (!totals || totals.groupBy.length > 0 || totals.sets) {
    throw cannotChart(
      "A trend needs figures that come straight from agg, with no groupBy and no later step.",
      'Write z.show(logs.agg(F.count("*")), { chart: "stats", trend: "ts" }).',
    );
  }
  if (callsKernel(totals.input)) {
    throw cannotChart("A trend would run your functions on each row again.", "Cache the rows before agg.");
  }
  return totals;
}

/** The figures are right without their sparklines, and must not be lost for the want of memory to draw those. */
function noneIfTooLarge(error: unknown): Rows {
  if (errorData(error).code === "MEMORY_LIMIT_EXCEEDED") return { schema: [], rows: [] };
  throw error;
}

export async function withTrend(chart: Chart, name: string, plan: Plan, runner: Runner): Promise<Chart> {
  const totals = totalsOf(plan);
  const time = column(name);
  const times = project(totals.input, [time]);
  const [{ type }] = await runner.schema(times);
  if (type.kind !== "timestamp") {
    throw cannotChart(`The trend's column "${name}" does not hold timestamps.`, "Convert it with to_timestamp.");
  }
  const span = await timeSpan(totals.input, time, runner);
  if (!span) return chart;
  const buckets = roundBuckets(span, runner.timeZone, SPARKLINE_BARS);
  const key = bucketExpr(time, buckets);
  const { schema, rows } = await runner
    .collect({ ...totals, groupBy: [key], select: [...totals.select, key] })
    .catch(noneIfTooLarge);
  const byStart = new Map(cellsOf(schema, rows, runner.timeZone).map((row) => [millisecondsOf(row.at(-1)), row]));
  const series = chart.fields.map(({ column: index = -1 }) =>
    buckets.edges.slice(0, -1).map((start) => {
      const amount = numberOf(byStart.get(start)?.[index]);
      return Number.isNaN(amount) ? null : amount;
    }),
  );
  const [origin] = (await runner.origins(times)).columns;
  return { ...chart, trend: { from: span.first, to: span.last, origin: kindOf(origin), series } };
}
