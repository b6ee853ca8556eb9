import { call, cast, literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { INT } from "../../core/plan/types";
import type { Step } from "./data-output";
import { bucketEnd, bucketStart, bucketsFrom, DAY, lengthOf, steps } from "./time-grid";

// Choosing buckets of time, and putting rows in them. The engine is told the very edges that the chart draws, so a
// bar and the range of time that it stands for hold the same rows in any zone.

/** An automatic chart has at most this many buckets, and at least half as many. */
export const AUTO_BUCKETS = 200;

/** Up to years, each is at most twice the one before, so one of them always gives from 100 to 200 buckets. */
export const ROUND_STEPS: readonly Step[] = [
  ...steps("second", 1, 2, 3, 5, 10, 15, 30),
  ...steps("minute", 1, 2, 3, 5, 10, 15, 30),
  ...steps("hour", 1, 2, 3, 6, 12),
  ...steps("day", 1, 2, 4),
  ...steps("week", 1, 2, 3),
  ...steps("month", 1, 2, 3, 6),
  ...steps("year", 1, 2, 5, 10, 20, 50, 100, 1000, 10_000),
];

/** `edges` has the start of each bucket, in milliseconds, and then the end of the last. */
export type Buckets = Readonly<{ step: Step; edges: readonly number[] }>;

/** Both ends are included. */
type Extent = Readonly<{ first: number; last: number }>;

/** The buckets of one size that hold these times, or undefined if there would be more than `most`. */
export function bucketsOfSize({ first, last }: Extent, step: Step, zone: string, most: number): Buckets | undefined {
  const own = bucketStart(first, step, zone);
  // A bucket whose start the clocks skipped begins late, and the one before it lasts until then.
  const start = own <= first ? own : bucketStart(first - lengthOf(step), step, zone);
  // A step's length is only rough, so the count itself has the last word.
  const starts = bucketsFrom(start, last, step, zone, most * 1.1);
  if (!starts || starts.length > most) return undefined;
  return { step, edges: [...starts, bucketEnd(starts[starts.length - 1], step, zone)] };
}

/** The finest round buckets of which no more than `most` hold these times. */
export function roundBuckets(extent: Extent, zone: string, most = AUTO_BUCKETS, choices = ROUND_STEPS): Buckets {
  for (const step of choices) {
    const buckets = bucketsOfSize(extent, step, zone, most);
    if (buckets) return buckets;
  }
  if (choices === ROUND_STEPS) throw new Error("No bucket is long enough for these times.");
  return roundBuckets(extent, zone, most);
}

/** Neighbouring buckets of one length, in seconds. A change of clocks or a month of another length starts a new run. */
type Run = Readonly<{ start: number; length: number }>;

function runsOf(edges: readonly number[]): Run[] {
  const all = edges.slice(1).map((end, i) => ({ start: edges[i] / 1000, length: (end - edges[i]) / 1000 }));
  return all.filter(({ length }, i) => length !== all[i - 1]?.length);
}

function startIn(runs: readonly Run[], seconds: Expr): Expr {
  if (runs.length === 1) {
    const [start, length] = [runs[0].start, runs[0].length].map((number) => literal(BigInt(number)));
    const index = call("floor", call("/", call("-", seconds, start), length));
    return call("+", call("*", index, length), start);
  }
  const half = runs.length >> 1;
  const when = call("<", seconds, literal(runs[half].start));
  const branches = [{ when, value: startIn(runs.slice(0, half), seconds) }];
  return { kind: "case", branches, otherwise: startIn(runs.slice(half), seconds) };
}

/** The start of the bucket that holds each time. A time outside the buckets gets one that is not among them. */
export function bucketExpr(time: Expr, { edges }: Buckets, type = "timestamp"): Expr {
  const runs = runsOf(edges);
  if (type !== "date") return call("timestamp_seconds", startIn(runs, call("unix_seconds", time)));
  const day = literal(BigInt(DAY / 1000));
  const start = startIn(runs, call("*", call("unix_date", time), day));
  return call("date_from_unix_date", cast(call("/", start, day), INT));
}
