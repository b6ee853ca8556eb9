import { aggregate, call, column } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import { namesIn } from "../../core/plan/expr-walk";
import { sameName } from "../../core/plan/names";
import type { Plan } from "../../core/plan/plan";
import { instantAt } from "../../core/time/wall-clock";
import { asAggregate } from "../../language/functions/aggregation";
import { millisecondsOf } from "./cells";
import type { Chart, Step } from "./data-output";
import { definitionsOf } from "./lineage";
import { callsKernel, type Runner } from "./source";
import { bucketEnd, isCalendarStep } from "./time-grid";

/** A bucket is partial when this share of it lies outside the source (more for hours, as nights are quiet)… */
const missingShare = (step: Step) => (isCalendarStep(step) ? 0.05 : 0.2);
/** …and the gap is this many times the usual one between rows, since a quiet site is not a cut log. */
const MISSING_GAPS = 8;

type Times = Readonly<{ plan: Plan; name: string }>;

/** The rows that were grouped, and the timestamp from which the key was made. */
async function timesBehind(plan: Plan, index: number, runner: Runner): Promise<Times | undefined> {
  let grouped: Readonly<{ plan: Plan; times: string[] }> | undefined;
  let name: string | undefined;
  for await (const { plan: node, input, inputSchema, expr } of definitionsOf(plan, index, runner)) {
    if (asAggregate(node)) {
      if (grouped) break;
      grouped = { plan: input, times: inputSchema.filter(({ type }) => type.kind === "timestamp").map((f) => f.name) };
    }
    name = grouped?.times.find((time) => namesIn(expr).some((read) => sameName(read, time))) ?? name;
  }
  if (grouped) return name === undefined ? undefined : { plan: grouped.plan, name };
  const field = (await runner.schema(plan))[index];
  return field.type.kind === "timestamp" ? { plan, name: field.name } : undefined;
}

/** That errors began at noon does not mean that the log did. */
export function withoutOtherFilters({ plan, name }: Times): Plan {
  if (plan.kind !== "filter") return plan;
  const input = withoutOtherFilters({ plan: plan.input, name });
  return namesIn(plan.condition).some((read) => sameName(read, name)) ? { ...plan, input } : input;
}

async function partialBuckets(chart: Chart, plan: Plan, runner: Runner): Promise<Chart["partial"]> {
  const [{ role, column: index, step, type }] = chart.fields;
  if (role !== "key" || index === undefined || !step || chart.points.length === 0) return undefined;
  const times = await timesBehind(plan, index, runner);
  if (!times || callsKernel(times.plan) || (times.plan === plan && !chart.merged)) return undefined;
  const measures = ["min", "max", "count"].map((name) => call(name, column(times.name)));
  const [[least, greatest, count]] = (await runner.collect(aggregate(withoutOtherFilters(times), [], measures))).rows;
  const [from, to] = [Number(least) / 1000, Number(greatest) / 1000];
  const [first, last] = [chart.points[0], chart.points[chart.points.length - 1]].map(([cell]) =>
    type === "date" ? instantAt(millisecondsOf(cell), runner.timeZone) : millisecondsOf(cell),
  );
  // These are the buckets themselves, which say nothing of where the source ends.
  if (from === first && to === last) return undefined;
  const end = bucketEnd(last, step, runner.timeZone);
  const slack = Math.max((end - last) * missingShare(step), (MISSING_GAPS * (to - from)) / Number(count), 1000);
  const partial = { first: from - first > slack, last: end - to > slack };
  return partial.first || partial.last ? partial : undefined;
}

/** Marks the first and last buckets of a time series if the source begins or ends inside them. */
export async function withPartialBuckets(chart: Chart, plan: Plan, runner: Runner): Promise<Chart> {
  try {
    const partial = chart.fields.length > 0 ? await partialBuckets(chart, plan, runner) : undefined;
    return partial ? { ...chart, partial } : chart;
  } catch (error) {
    // The figures are right without the marks, so a plan that cannot be followed back must not cost the chart.
    if (error instanceof BlimpError && error.code !== "CANCELLED") return chart;
    throw error;
  }
}
