import { call, columnAt, typedLiteral } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { instantAt } from "../../core/time/wall-clock";
import { millisecondsOf, savedType, timeCell, valueOfCell } from "./cells";
import type { AxisLimits } from "./chart-types";
import { type Log, partialEnds } from "./coverage";
import type { Cell, Step } from "./data-output";
import { type Charted, type Dimension, distinctCells, type Input } from "./dimension";
import { cannotChart } from "./pivot";
import { AUTO_BUCKETS, type Buckets, bucketExpr, bucketsOfSize, ROUND_STEPS, roundBuckets } from "./time-buckets";
import { bucketStart, DAY, isWholeDays, lengthOf, MOST_BUCKETS, parseStep, stepOf, steps, zoneFor } from "./time-grid";
import { ALL_TIME, isClosed, type TimeRange } from "./time-range";
import { type Day, daysOf, spanOf, type TimeSpan, withoutStrays } from "./time-span";

// How a column of times becomes an axis: its strays are set aside, and the rest keep their step or go into buckets.

/** A column of times that has been looked over. */
export type Times = Readonly<{
  rows: Charted;
  /** It is null for a stray. */
  input: Input;
  /** That of the charted rows. It is absent if they have no times. */
  span?: TimeSpan;
  /** The days of the log behind the rows, if that is known, and the range of them that its filters keep. */
  log?: Readonly<{ days: readonly Day[]; range: TimeRange; grouped: boolean }>;
}>;

/** Without a `bucket`, a chart sticks to whole units where it can. */
const PLAIN_STEPS = [
  ...steps("second", 1, 5, 10, 15, 30),
  ...steps("minute", 1, 5, 15),
  ...(["hour", "day", "week", "month", "year"] as const).flatMap((unit) => steps(unit, 1)),
];

/** How far from its rows the time of a group can lie: a year's is on 1 January. */
function groupMargin(days: readonly Day[], zone: string): number {
  const areMonths = days.every(({ first }) => bucketStart(first, { unit: "month", count: 1 }, zone) === first);
  return (areMonths ? 366 : 32) * DAY;
}

/** `own` are the days of the charted rows. The log decides what is a stray, so that no filter makes one. */
function daysToDraw(own: readonly Day[], all: readonly Day[], usual: readonly Day[], margin: number): readonly Day[] {
  if (usual.length === all.length) return own;
  const from = usual[0] === all[0] ? -Infinity : usual[0].first - margin;
  const to = usual.at(-1) === all.at(-1) ? Infinity : usual[usual.length - 1].last + margin;
  const drawn = own.filter(({ first, last }) => last >= from && first <= to);
  // Someone who keeps only the strays wants to see them.
  return drawn.length > 0 ? drawn : own;
}

function setAside({ expr, field }: Input, span: TimeSpan, count: number): Input {
  const type = savedType(field.type);
  // Whole seconds, since a time has more digits than its place on an axis.
  const from = timeCell(Math.floor(span.first / 1000) * 1000, field.type);
  const to = timeCell(Math.floor(span.last / 1000) * 1000 + (field.type === "date" ? DAY : 1000), field.type);
  const bound = (operator: string, cell: Cell) => call(operator, expr, typedLiteral(valueOfCell(cell, type), type));
  return {
    expr: { kind: "case", branches: [{ when: call("and", bound(">=", from), bound("<", to)), value: expr }] },
    field: { ...field, strays: { count, from, to } },
  };
}

/** `log.plan` is left out if the log is just these rows. `weight` adds up the requests that the rows stand for. */
export async function timesOf(
  rows: Charted,
  input: Input,
  log: (Omit<Log, "plan"> & Partial<Log>) | undefined,
  weight?: Expr,
): Promise<Times> {
  const { plan, runner } = rows;
  const own = await daysOf(plan, input.expr, runner, weight);
  const all = log?.plan ? await daysOf(log.plan, columnAt(log.index), runner) : own;
  const range = log?.range ?? ALL_TIME;
  const usual = withoutStrays(all);
  const margin = log?.grouped ? groupMargin(own, zoneFor(input.field.type, runner.timeZone)) : 0;
  // A range that was asked for is shown whole.
  const drawn = isClosed(range) ? own : daysToDraw(own, all, usual, margin);
  const span = spanOf(drawn);
  const strays = (spanOf(own)?.count ?? 0) - (span?.count ?? 0);
  return {
    rows,
    input: span && strays > 0 ? setAside(input, span, strays) : input,
    span,
    log: log && { days: usual, range, grouped: log.grouped },
  };
}

/** A log of two whole days spans a little less, from its first request to its last. */
export function spansAtLeast({ span, input }: Times, length: string): boolean {
  if (!span) return false;
  const lastLength = input.field.type === "date" ? DAY : 0;
  return span.last - span.first + lastLength >= 0.95 * lengthOf(parseStep(length, "minSpan"));
}

const timePlace = ([cell]: readonly Cell[]) => millisecondsOf(cell);

/** `first` and `last` are the starts of buckets. */
function partialOf({ rows, input, log }: Times, first: number, last: number, step: Step): Dimension["partial"] {
  const { timeZone } = rows.runner;
  const span = log && spanOf(log.days);
  const starts = [first, last].map((time) => (input.field.type === "date" ? instantAt(time, timeZone) : time));
  return span && partialEnds(starts, step, span, log.range, timeZone);
}

function bucketed(times: Times, buckets: Buckets, more?: Partial<Input["field"]>): Dimension {
  const { expr, field } = times.input;
  const { step, edges } = buckets;
  return {
    inputs: [{ expr: bucketExpr(expr, buckets, field.type), field: { ...field, step, ...more } }],
    place: timePlace,
    partial: times.span && partialOf(times, edges[0], edges[edges.length - 2], step),
  };
}

const NO_SPAN = { first: 0, last: 0 };

const usableFor = (type: string, choices: readonly Step[]) => (type === "date" ? choices.filter(isWholeDays) : choices);

/** Cuts time into at most `most` buckets, of a length that people use. */
export function plainBuckets(times: Times, most: number): Dimension {
  const { type } = times.input.field;
  const zone = zoneFor(type, times.rows.runner.timeZone);
  return bucketed(times, roundBuckets(times.span ?? NO_SPAN, zone, most, usableFor(type, PLAIN_STEPS)));
}

/** The buckets that the option `bucket` asks for. They fill the range that a zoom chose, even where it has no rows. */
export function chosenBuckets(times: Times, bucket: string): Dimension {
  const { type } = times.input.field;
  const zone = zoneFor(type, times.rows.runner.timeZone);
  const size = bucket === "auto" ? undefined : parseStep(bucket, "bucket");
  if (size && type === "date" && !isWholeDays(size)) {
    throw cannotChart(`Dates cannot be cut into buckets of ${bucket}.`, "Use whole days, or chart a timestamp.");
  }
  const range = times.log?.range ?? ALL_TIME;
  // The time of a group can lie before the range that its rows are in.
  const isZoomed = isClosed(range) && !times.log?.grouped;
  const extent = isZoomed ? { first: range.from, last: range.to - 1 } : (times.span ?? NO_SPAN);
  const sized = size && bucketsOfSize(extent, size, zone, MOST_BUCKETS);
  return bucketed(times, sized ?? roundBuckets(extent, zone, AUTO_BUCKETS, usableFor(type, ROUND_STEPS)), {
    ...(isZoomed && { range: { from: timeCell(range.from, type), to: timeCell(range.to, type) } }),
    ...(size && !sized && { tooFine: size }),
  });
}

/** Times that are already buckets stay so, and learn their step. */
export async function timeAxis(times: Times, limits: AxisLimits): Promise<Dimension> {
  const { rows, input, log } = times;
  const { expr, field } = input;
  const all = (await distinctCells(rows, expr, limits.most))?.map(millisecondsOf);
  const step = all && stepOf(all, zoneFor(field.type, rows.runner.timeZone), limits.most);
  if (!step) return all && limits.uneven ? { inputs: [input], place: timePlace } : plainBuckets(times, limits.buckets);
  const partial = log?.grouped ? partialOf(times, all[0], all[all.length - 1], step) : undefined;
  return { inputs: [{ expr, field: { ...field, step } }], place: timePlace, partial };
}
