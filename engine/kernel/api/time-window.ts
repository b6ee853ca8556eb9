import { cast, literal, typedLiteral } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { timeZoneOf } from "../../core/plan/settings";
import { TIMESTAMP } from "../../core/plan/types";
import { toLong } from "../../core/plan/values";
import { parseTimestamp } from "../../core/time/iso";
import { zoneOf } from "../../core/time/zone";
import { DAY } from "../../notebook/display/time-grid";
import { BEFORE_AND_AFTER_SCHEMA } from "../../notebook/explore/before-and-after";
import { COMPARE_SCHEMA, daysIn, usualDaysBefore } from "../../notebook/explore/compare-window";
import { EXPLAIN_SCHEMA } from "../../notebook/explore/explain-window";
import type { TimeWindow } from "../../notebook/explore/window-counts";
import { FINDINGS_SCHEMA } from "../../notebook/findings/columns";
import { isPlainObject, needCount, needOptions, needSeconds, wrongArgument } from "./arguments";
import { type ColumnOrName, columnExpr } from "./column";
import type { Handle } from "./handle";

export type ExplainWindowOptions = {
  /** The timestamp column. `"ts"` unless given. */
  time?: ColumnOrName;
};

export type CompareWindowOptions = ExplainWindowOptions & {
  /** How far back the earlier period is. Unless given, 1 for a range of up to a day, and whole weeks for a longer one. */
  daysBefore?: number;
};

export type CompareLastOptions = ExplainWindowOptions & {
  /** How much of the log's end to compare: seconds, or text such as `"1 day"`. */
  last: string | number;
  /** How far back the earlier period is. Unless given, it ends where the last one starts. */
  daysBefore?: number;
};

export type BeforeAndAfterOptions = ExplainWindowOptions & {
  /** How long each side is, if the log allows: seconds, or text such as `"2 hours"`. A day unless given. */
  span?: string | number;
};

export type FindingsOptions = ExplainWindowOptions & {
  /** With `to`, which is left out: only what stands out in this range, against all the rest. */
  from?: Date | string;
  to?: Date | string;
};

/** Text is read in the zone of the action, as any literal is. `at`, in milliseconds, is for the zone as it is now. */
function boundOf(what: string, value: unknown, zone: string): Readonly<{ expr: Expr; at: number }> {
  if (value instanceof Date && !Number.isNaN(value.getTime())) {
    return { expr: typedLiteral(toLong(BigInt(value.getTime()) * 1000n), TIMESTAMP), at: value.getTime() };
  }
  const micros = typeof value === "string" ? parseTimestamp(value, zoneOf(zone)) : null;
  if (micros === null) throw wrongArgument(what, 'a Date, or text such as "2025-06-12 14:30"', value);
  return { expr: cast(literal(String(value)), TIMESTAMP), at: Number(micros) / 1000 };
}

function windowOf(what: string, { session }: Handle, from: unknown, to: unknown, time: ColumnOrName = "ts") {
  const zone = timeZoneOf(session.settings);
  const [start, end] = [boundOf(`${what}'s from`, from, zone), boundOf(`${what}'s to`, to, zone)];
  if (end.at <= start.at) {
    throw new BlimpError({
      code: "INVALID_ARGUMENT",
      message: `${what} was given a range that does not end after it starts.`,
      hint: 'The end is left out, so one whole day is ("2025-06-12", "2025-06-13").',
    });
  }
  const window: TimeWindow = { time: columnExpr(`${what}'s time`, time), from: start.expr, to: end.expr };
  return { window, days: daysIn(start.at, end.at, zone) };
}

export function findings(handle: Handle, options?: FindingsOptions): Plan {
  const { from, to, time = "ts" } = needOptions("findings()", options, ["from", "to", "time"]);
  const args =
    from === undefined && to === undefined
      ? { time: columnExpr("findings()'s time", time) }
      : windowOf("findings()", handle, from, to, time).window;
  return { kind: "procedure", name: "findings", input: handle.plan, args, schema: FINDINGS_SCHEMA };
}

export function explainWindow(handle: Handle, from: unknown, to: unknown, options?: ExplainWindowOptions): Plan {
  const { time } = needOptions("explainWindow()", options, ["time"]);
  const { window } = windowOf("explainWindow()", handle, from, to, time);
  return { kind: "procedure", name: "explainWindow", input: handle.plan, args: window, schema: EXPLAIN_SCHEMA };
}

/** No log is longer, and dates much further off cannot be written. */
const MOST_DAYS = 100_000;

/** A length of time, in whole milliseconds. */
function lengthOf(what: string, value: unknown): number {
  const length = Math.ceil(needSeconds(what, value) * 1000);
  if (length > MOST_DAYS * DAY) throw wrongArgument(what, "a shorter time", value);
  return length;
}

function daysBack(daysBefore: unknown): Expr {
  const what = "compareWindow()'s daysBefore";
  const days = needCount(what, daysBefore, 1);
  if (days > MOST_DAYS) throw wrongArgument(what, "fewer days", days);
  return literal(days * DAY);
}

function fixedArguments(handle: Handle, from: unknown, to: unknown, options?: CompareWindowOptions) {
  const { time, daysBefore } = needOptions("compareWindow()", options, ["daysBefore", "time"]);
  const { window, days } = windowOf("compareWindow()", handle, from, to, time);
  return { ...window, back: daysBack(daysBefore ?? usualDaysBefore(days)) };
}

function relativeArguments(options: Partial<CompareLastOptions>) {
  const { last, daysBefore, time = "ts" } = needOptions("compareWindow()", options, ["last", "daysBefore", "time"]);
  const length = literal(lengthOf("compareWindow()'s last", last));
  const back = daysBefore === undefined ? length : daysBack(daysBefore);
  return { time: columnExpr("compareWindow()'s time", time), last: length, back };
}

export function compareWindow(handle: Handle, from: unknown, to: unknown, options?: CompareWindowOptions): Plan {
  const isRelative = isPlainObject(from) && to === undefined && options === undefined;
  const args = isRelative ? relativeArguments(from) : fixedArguments(handle, from, to, options);
  return { kind: "procedure", name: "compareWindow", input: handle.plan, args, schema: COMPARE_SCHEMA };
}

export function beforeAndAfter(handle: Handle, moment: unknown, options?: BeforeAndAfterOptions): Plan {
  const { span = "1 day", time = "ts" } = needOptions("beforeAndAfter()", options, ["span", "time"]);
  const args = {
    time: columnExpr("beforeAndAfter()'s time", time),
    moment: boundOf("beforeAndAfter()'s moment", moment, timeZoneOf(handle.session.settings)).expr,
    span: literal(lengthOf("beforeAndAfter()'s span", span)),
  };
  return { kind: "procedure", name: "beforeAndAfter", input: handle.plan, args, schema: BEFORE_AND_AFTER_SCHEMA };
}
