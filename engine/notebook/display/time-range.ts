import { call, typedLiteral } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { sameName } from "../../core/plan/names";
import { TIMESTAMP } from "../../core/plan/types";
import { parseTimestamp } from "../../core/time/iso";
import { instantAt } from "../../core/time/wall-clock";
import { zoneOf } from "../../core/time/zone";
import { microsAt } from "../../language/sql/literal-text";
import { DAY } from "./time-grid";

// The range of time that a condition keeps, such as the one that a zoom leaves.

/** In milliseconds, with `to` left out. An end that is open is infinite. */
export type TimeRange = Readonly<{ from: number; to: number }>;

export const ALL_TIME: TimeRange = { from: -Infinity, to: Infinity };

/** About the year 11,000. An end beyond it is someone's way to say that there is none. */
const FURTHEST = 3e14;

export const isClosed = ({ from, to }: TimeRange) => -FURTHEST < from && from < to && to < FURTHEST;

const timestampAt = (at: number) => typedLiteral(microsAt(at), TIMESTAMP);

/** The condition that a time is in a range. */
export const isInside = (time: Expr, { from, to }: TimeRange) =>
  call("and", call(">=", time, timestampAt(from)), call("<", time, timestampAt(to)));

export const overlap = (a: TimeRange, b: TimeRange): TimeRange => ({
  from: Math.max(a.from, b.from),
  to: Math.min(a.to, b.to),
});

/** The instant that a constant means when it is compared with a timestamp, or undefined for anything else. */
export function instantOf(expr: Expr, zone: string): number | undefined {
  if (expr.kind === "cast" && (expr.literal || expr.type.kind === "timestamp")) return instantOf(expr.input, zone);
  if (expr.kind !== "literal" || expr.value === null) return undefined;
  if (expr.type.kind === "timestamp") return Number(expr.value) / 1000;
  if (expr.type.kind === "date") return instantAt(Number(expr.value) * DAY, zone);
  const micros = typeof expr.value === "string" ? parseTimestamp(expr.value, zoneOf(zone)) : null;
  return micros === null ? undefined : Number(micros) / 1000;
}

/** Logs count in seconds, so up to and including a time is until the next second. */
const secondAfter = (time: number) => Math.floor(time / 1000) * 1000 + 1000;

/** What one comparison of the column `name` with constants keeps, or undefined if it is any other condition. */
export function rangeKeptBy(condition: Expr, name: string, zone: string): TimeRange | undefined {
  if (condition.kind !== "call") return undefined;
  const [time, ...bounds] = condition.args;
  if (time?.kind !== "column" || !sameName(time.parts.at(-1) ?? "", name)) return undefined;
  const [at, until] = bounds.map((bound) => instantOf(bound, zone));
  if (at === undefined) return undefined;
  switch (condition.name) {
    case ">":
    case ">=":
      return { ...ALL_TIME, from: at };
    case "<":
      return { ...ALL_TIME, to: at };
    case "<=":
      return { ...ALL_TIME, to: secondAfter(at) };
    case "between":
      return until === undefined ? undefined : { from: at, to: secondAfter(until) };
    default:
      return undefined;
  }
}
