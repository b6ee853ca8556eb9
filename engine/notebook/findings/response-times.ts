import { filter } from "../../core/plan/build";
import { parseExpression } from "../../language/sql/parse";
import type { Incident } from "./incident";
import type { Site } from "./signals";
import { ask, during, where } from "./traffic";

/** A quantile of the response times, in a slowdown and at other times. */
export type Times = Readonly<{
  quantile: number;
  actual: number;
  expected: number;
  /** For a slowdown of only some of the cause's requests, the seconds that those exceeded, and how many usually do. */
  tail?: Readonly<{ seconds: number; expected: number }>;
}>;

/** The median times of a slowdown if it touched most requests, or else those of the slowest twentieth. */
export async function timesOf(site: Site, { cause, stretches }: Incident): Promise<Times | undefined> {
  const isInside = during(stretches);
  const timed = filter(where(site.all, cause), parseExpression("seconds >= 0"));
  const sql = `
    SELECT ${isInside} AS inside, count(*) AS requests, percentile(seconds, array(0.25D, 0.5D, 0.95D, 0.99D)) AS seconds
    FROM timed GROUP BY 1`;
  const sides = await ask<{ inside: boolean; requests: number; seconds: number[] }>(site.runner, sql, { timed });
  const [now, usual] = [true, false].map((inside) => sides.find((side) => side.inside === inside));
  if (!now || !usual) return undefined;
  const isSlower = (i: number, ratio: number) =>
    now.seconds[i] >= usual.seconds[i] * ratio && now.seconds[i] >= usual.seconds[i] + 0.03;
  if (isSlower(1, 1.5) && now.seconds[0] >= usual.seconds[0] * 1.35)
    return { actual: now.seconds[1], expected: usual.seconds[1], quantile: 0.5 };
  if (!isSlower(2, 2)) return undefined;
  const seconds = Number(Math.min(usual.seconds[3], Math.sqrt(now.seconds[2] * usual.seconds[2])).toPrecision(2));
  const [{ slow }] = await ask<{ slow: number }>(
    site.runner,
    `SELECT count_if(seconds > ${seconds}D) AS slow FROM timed WHERE NOT ${isInside}`,
    { timed },
  );
  return {
    actual: now.seconds[2],
    expected: usual.seconds[2],
    quantile: 0.95,
    tail: { seconds, expected: (slow * now.requests) / usual.requests },
  };
}
