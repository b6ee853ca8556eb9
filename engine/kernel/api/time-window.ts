import { cast, literal, typedLiteral } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { timeZoneOf } from "../../core/plan/settings";
import { TIMESTAMP } from "../../core/plan/types";
import { toLong } from "../../core/plan/values";
import { parseTimestamp } from "../../core/time/iso";
import { zoneOf } from "../../core/time/zone";
import { compareWindowPlan, daysIn, usualDaysBefore } from "../../notebook/explore/compare-window";
import { explainWindowPlan } from "../../notebook/explore/explain-window";
import type { TimeWindow } from "../../notebook/explore/window-counts";
import { FINDINGS_SCHEMA } from "../../notebook/findings/columns";
import { needCount, needOptions, wrongArgument } from "./arguments";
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
  return explainWindowPlan(handle.plan, windowOf("explainWindow()", handle, from, to, time).window);
}

export function compareWindow(handle: Handle, from: unknown, to: unknown, options?: CompareWindowOptions): Plan {
  const { time, daysBefore } = needOptions("compareWindow()", options, ["daysBefore", "time"]);
  const { window, days } = windowOf("compareWindow()", handle, from, to, time);
  const back = needCount("compareWindow()'s daysBefore", daysBefore ?? usualDaysBefore(days), 1);
  return compareWindowPlan(handle.plan, window, back);
}
