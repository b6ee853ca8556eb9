import { BlimpError } from "../../core/plan/errors";
import { namesIn } from "../../core/plan/expr-walk";
import { PLAN_KINDS } from "../../core/plan/kinds";
import { sameName } from "../../core/plan/names";
import type { Plan } from "../../core/plan/plan";
import { mapInputs } from "../../core/plan/walk";
import { asAggregate } from "../../language/functions/aggregation";
import { speltOut } from "../../language/search/condition";
import type { Chart, Step } from "./data-output";
import { conjunctsOf } from "./expressions";
import { definitionsOf } from "./lineage";
import { callsKernel, type Runner } from "./source";
import { bucketEnd, isCalendarStep } from "./time-grid";
import { ALL_TIME, overlap, rangeKeptBy, type TimeRange } from "./time-range";
import type { TimeSpan } from "./time-span";

// What stretch of time the log behind a chart covers. That errors began at noon does not mean that the log did.

/** A bucket is partial when this share of it lies outside the source (more for hours, as nights are quiet)… */
const missingShare = (step: Step) => (isCalendarStep(step) ? 0.05 : 0.2);
/** …and the gap is this many times the usual one between rows, since a quiet site is not a cut log. */
const MISSING_GAPS = 8;

/** A column of timestamps. `grouped` if the chart's times were made from it by a grouping. */
type TimeColumn = Readonly<{ plan: Plan; index: number; grouped: boolean }>;

/** The times behind a chart as they were before its filters, and the `range` of them that those filters keep. */
export type Log = TimeColumn & Readonly<{ range: TimeRange }>;

/** The rows that were grouped, and the timestamp from which the key was made. */
async function timesBehind(plan: Plan, index: number, runner: Runner): Promise<TimeColumn | undefined> {
  let grouped: Readonly<{ plan: Plan; times: (string | undefined)[] }> | undefined;
  let found: TimeColumn | undefined;
  for await (const { plan: node, input, inputSchema, expr } of definitionsOf(plan, index, runner)) {
    if (asAggregate(node)) {
      if (grouped) break;
      grouped = { plan: input, times: inputSchema.map((f) => (f.type.kind === "timestamp" ? f.name : undefined)) };
    }
    const at = grouped?.times.findIndex((time) => time && namesIn(expr).some((read) => sameName(read, time))) ?? -1;
    if (grouped && at >= 0) found = { plan: grouped.plan, index: at, grouped: true };
  }
  if (grouped) return found;
  const field = (await runner.schema(plan))[index];
  return field.type.kind === "timestamp" ? { plan, index, grouped: false } : undefined;
}

async function unfiltered(times: TimeColumn, runner: Runner): Promise<Log> {
  const dropped = new Set<Plan>();
  let name = (await runner.schema(times.plan))[times.index].name;
  let range = ALL_TIME;
  let isCached = false;
  for await (const { plan, expr, inputSchema } of definitionsOf(times.plan, times.index, runner)) {
    const { rows } = PLAN_KINDS[plan.kind];
    if ((rows !== "same" && rows !== "matching") || (expr.kind !== "column" && expr.kind !== "columnAt")) break;
    name = namesIn(expr).at(-1) ?? name;
    isCached ||= plan.kind === "cache";
    if (plan.kind !== "filter") continue;
    const condition = speltOut(plan.condition, inputSchema, runner.timeZone);
    const onTime = conjunctsOf(condition).filter((part) => namesIn(part).some((read) => sameName(read, name)));
    const ranges = onTime.flatMap((part) => rangeKeptBy(part, name, runner.timeZone) ?? []);
    range = ranges.reduce(overlap, range);
    // A filter on time that is no plain range stays, since only its rows tell where it cuts. So does one under a
    // cache, without which the files would be read again.
    if (ranges.length === onTime.length && !isCached) dropped.add(plan);
  }
  const without = (plan: Plan): Plan => {
    if (plan.kind === "filter" && dropped.delete(plan)) return without(plan.input);
    return dropped.size > 0 ? mapInputs(plan, without) : plan;
  };
  return { ...times, plan: without(times.plan), range };
}

/** The log behind a column of times, if it can be found and looked at without running a UDF again. */
export async function logBehind(plan: Plan, index: number, runner: Runner): Promise<Log | undefined> {
  try {
    const times = await timesBehind(plan, index, runner);
    const log = times && (await unfiltered(times, runner));
    return log && !callsKernel(log.plan) ? log : undefined;
  } catch (error) {
    // The figures are right without it, so a plan that cannot be followed back must not cost the chart.
    if (error instanceof BlimpError && error.code !== "CANCELLED") return undefined;
    throw error;
  }
}

/** Whether the log, or the range that is kept of it, begins inside the `first` bucket or ends inside the `last`. */
export function partialEnds(
  [first, last]: readonly number[],
  step: Step,
  log: TimeSpan,
  range: TimeRange,
  zone: string,
): Chart["partial"] {
  // These are the buckets themselves, which say nothing of where the source ends.
  if (log.first === first && log.last === last) return undefined;
  const end = bucketEnd(last, step, zone);
  const usualGap = (log.last - log.first) / log.count;
  const slack = Math.max((end - last) * missingShare(step), MISSING_GAPS * usualGap, 1000);
  const beginsLate = log.first - first > slack && log.first < bucketEnd(first, step, zone);
  const endsEarly = end - log.last > slack && log.last >= last;
  const partial = {
    first: beginsLate || range.from > Math.max(first, log.first),
    last: endsEarly || range.to < Math.min(end, log.last),
  };
  return partial.first || partial.last ? partial : undefined;
}
