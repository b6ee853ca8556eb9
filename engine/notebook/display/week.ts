import { aggregate, call, literal } from "../../core/plan/build";
import { wallClock } from "../../core/time/wall-clock";
import { numberOf } from "./cells";
import type { Dimension } from "./dimension";
import type { Times } from "./time-axis";
import { bucketStart, HOUR, WEEKDAYS } from "./time-grid";
import { ALL_TIME, overlap, type TimeRange } from "./time-range";
import type { Day } from "./time-span";

// The heat map of a usual week. Its points are totals, so each leads to its rows; `hours` turns them into averages.

/** After a silence this long, the log is taken to have stopped, and not the site to have been idle. */
const LONGEST_SILENCE = 7 * 24 * HOUR;

/** The hour of the day along the chart, and the day of the week down it. */
export function weekAxes({ input: { expr, field } }: Times): Readonly<{ key: Dimension; group: Dimension }> {
  const { strays: _, ...plain } = field;
  return {
    key: {
      inputs: [{ expr: call("hour", expr), field: { ...field, type: "int", part: "hour" } }],
      place: ([hour]) => numberOf(hour),
    },
    group: {
      inputs: [{ expr: call("dayname", expr), field: { ...plain, role: "group", type: "string", part: "dayname" } }],
      place: ([day]) => WEEKDAYS.indexOf(String(day)),
    },
  };
}

function periodsOf(days: readonly Day[]): TimeRange[] {
  const periods: { from: number; to: number }[] = [];
  for (const { first, last } of days) {
    const open = periods.at(-1);
    if (open && first - open.to < LONGEST_SILENCE) open.to = last + 1000;
    else periods.push({ from: first, to: last + 1000 });
  }
  return periods;
}

function hourStarts({ from, to }: TimeRange, zone: string): number[] {
  const first = bucketStart(from, { unit: "hour", count: 1 }, zone);
  return Array.from({ length: Math.ceil((to - first) / HOUR) }, (_, i) => first + i * HOUR);
}

/**
 * How much of an hour the log has. Only its first and last can be cut short, and one that holds an hour's usual rows is
 * whole, whatever the minute of its last line.
 */
async function shareOfHour(times: Times, starts: readonly number[], cover: TimeRange) {
  const ends = [starts[0], starts[starts.length - 1]];
  const seconds = call("unix_seconds", times.input.expr);
  const counts = ends.map((start) =>
    call("count_if", call("between", seconds, literal(start / 1000), literal((start + HOUR) / 1000 - 1))),
  );
  const [found] = (await times.rows.runner.collect(aggregate(times.rows.plan, [], counts))).rows;
  const usual = (times.span?.count ?? 1) / starts.length;
  return (start: number) => {
    if (!ends.includes(start)) return 1;
    const { from, to } = overlap(cover, { from: start, to: start + HOUR });
    const share = Math.max((to - from) / HOUR, Number(found[ends.indexOf(start)]) / usual);
    return share > 0.9 ? 1 : Math.ceil(share * 100) / 100;
  };
}

/** How many times the log covers each hour of the week, from Monday at midnight. */
export async function hoursCovered(times: Times): Promise<number[]> {
  const { timeZone } = times.rows.runner;
  const own = times.span ? [{ ...times.span, weight: 0 }] : [];
  const periods = periodsOf(times.log?.days ?? own)
    .map((period) => overlap(period, times.log?.range ?? ALL_TIME))
    .filter(({ from, to }) => from < to);
  const starts = periods.flatMap((period) => hourStarts(period, timeZone));
  const hours = new Array<number>(7 * 24).fill(0);
  if (starts.length === 0) return hours;
  const shareOf = await shareOfHour(times, starts, { from: periods[0].from, to: periods[periods.length - 1].to });
  for (const start of starts) {
    const wall = new Date(wallClock(start, timeZone));
    hours[((wall.getUTCDay() + 6) % 7) * 24 + wall.getUTCHours()] += shareOf(start);
  }
  return hours;
}
