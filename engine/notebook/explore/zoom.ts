import { allOf, column, filter } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { namesIn } from "../../core/plan/expr-walk";
import { PLAN_KINDS } from "../../core/plan/kinds";
import type { Plan } from "../../core/plan/plan";
import { mapInputs } from "../../core/plan/walk";
import { parseExpression } from "../../language/sql/parse";
import { conjunctsOf } from "../display/expressions";
import { ALL_TIME, isInside, overlap, rangeKeptBy, type TimeRange } from "../display/time-range";
import type { Notebook } from "../document/document";
import { conditionText } from "./condition-text";
import { type FilterCall, filtersIn, withFilter, withoutFilter } from "./filter-code";

// A zoom is one line of a filter paragraph, and nothing else is kept of it:
//
//     .filter("ts >= TIMESTAMP '2025-06-12 02:00:00+00:00' AND ts < TIMESTAMP '2025-06-12 04:00:00+00:00'")

/** A range of the timestamp column `time`. */
export type ColumnRange = TimeRange & Readonly<{ time: string }>;

/** The range that the filter paragraph `id` keeps. */
export type Zoom = ColumnRange & Readonly<{ id: string }>;

/** The range that a condition keeps, if it has both ends and the condition says nothing else. */
export function rangeIn(condition: Expr, zone: string): ColumnRange | undefined {
  const time = namesIn(condition).at(-1) ?? "";
  const parts = conjunctsOf(condition);
  const ranges = parts.flatMap((part) => rangeKeptBy(part, time, zone) ?? []);
  const { from, to } = ranges.reduce(overlap, ALL_TIME);
  const isOfTimes = parts.every((part) => part.kind === "call" && part.args.slice(1).every(isTimestamp));
  return isOfTimes && ranges.length === parts.length && Number.isFinite(to - from) ? { time, from, to } : undefined;
}

/** Plain text or a date could be compared with a column that is no timestamp. */
const isTimestamp = (expr: Expr) => (expr.kind === "literal" || expr.kind === "cast") && expr.type.kind === "timestamp";

/** Keep writes a range and what else the mark stood for as one condition. These are the parts that are not the range. */
function besideRange(parts: readonly Expr[]): readonly Expr[] {
  const isBound = (part: Expr) => part.kind === "call" && part.args.slice(1).every(isTimestamp);
  const bounds = parts.filter((part) => isBound(part) && rangeKeptBy(part, namesIn(part).at(-1) ?? "", "UTC"));
  // Whether the bounds close a range is the same in every zone.
  return bounds.length > 0 && rangeIn(allOf(bounds), "UTC") ? parts.filter((part) => !bounds.includes(part)) : parts;
}

/** A plan without the ranges that zooms and Keep have put in its filters. Those before a grouping or a limit stay. */
export function unzoomed(plan: Plan): Plan {
  const isRowByRow = plan.kind === "filter" || plan.kind === "join" || PLAN_KINDS[plan.kind].rows === "same";
  if (!isRowByRow) return plan;
  const step = mapInputs(plan, unzoomed);
  if (step.kind !== "filter") return step;
  const parts = conjunctsOf(step.condition);
  const others = besideRange(parts);
  if (others.length === parts.length) return step;
  return others.length > 0 ? filter(step.input, allOf(others)) : step.input;
}

export function rangeOfCall({ sql }: FilterCall, zone: string): ColumnRange | undefined {
  try {
    return sql === undefined ? undefined : rangeIn(parseExpression(sql), zone);
  } catch (error) {
    // The user may be in the middle of typing it.
    if (error instanceof BlimpError) return undefined;
    throw error;
  }
}

/** What a paragraph's code zooms to. Keep can add a second range, within the first. */
export function zoomIn(text: string, zone: string): ColumnRange | undefined {
  const [first, ...more] = (filtersIn(text)?.calls ?? []).flatMap((each) => rangeOfCall(each, zone) ?? []);
  return first && { ...more.filter(({ time }) => time === first.time).reduce(overlap, first), time: first.time };
}

export function zoomOf({ paragraphs, timeZone }: Notebook): Zoom | undefined {
  for (const { id, text } of paragraphs) {
    const range = zoomIn(text, timeZone);
    if (range) return { ...range, id };
  }
  return undefined;
}

const rangeCondition = (range: ColumnRange) => isInside(column(range.time), range);

/** The SQL that keeps a range. */
export const rangeSql = (range: ColumnRange, zone: string) => conditionText(rangeCondition(range), true, zone);

/** The SQL that leaves out the requests of a range that pass some filters. */
export const exclusionSql = (range: ColumnRange, filters: readonly string[], zone: string) =>
  conditionText(allOf([rangeCondition(range), ...filters.map((sql) => parseExpression(sql))]), false, zone);

/** The SQL of a paragraph's filters that are not ranges. */
export const otherFiltersIn = (text: string, zone: string): string[] =>
  (filtersIn(text)?.calls ?? []).flatMap((each) => (each.sql && !rangeOfCall(each, zone) ? [each.sql] : []));

export function withoutFilters(text: string, filters: readonly string[]): string {
  const calls = (filtersIn(text)?.calls ?? []).filter(({ sql }) => sql !== undefined && filters.includes(sql));
  return calls.reduceRight(withoutFilter, text);
}

/** The code of a filter paragraph, with these filters in place of its ranges of the column `time`. */
export function withRangesReplaced(text: string, time: string, filters: readonly string[], zone: string): string {
  const ranges = (filtersIn(text)?.calls ?? []).filter((each) => rangeOfCall(each, zone)?.time === time);
  let edited = ranges.reduceRight(withoutFilter, text);
  for (const sql of filters) {
    const left = filtersIn(edited);
    if (left) edited = withFilter(edited, left, sql);
  }
  return edited;
}
