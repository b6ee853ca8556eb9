import type { Evidence } from "./columns";
import type { Incident } from "./incident";
import type { Times } from "./response-times";
import { hullOf, type Stretch, sumOf, timeAt, widthOf } from "./series";
import type { Site } from "./signals";
import { ask, during, where } from "./traffic";

// The points of a finding's small chart.

const EVIDENCE_BUCKETS = 48;

const rounded = (value: number) => Number(value.toPrecision(3));

/** The measure of the cause in the incident and for as long again on each side. */
export async function evidenceOf(site: Site, incident: Incident, times?: Times): Promise<Evidence> {
  const { grid } = site;
  const { series, rate, stretches, cause } = incident;
  const hull = hullOf(stretches);
  const margin = Math.max(widthOf(hull), 12);
  const start = Math.max(0, hull.start - margin);
  const end = Math.min(grid.length, hull.end + margin);
  const width = Math.ceil((end - start) / EVIDENCE_BUCKETS);
  // The last bucket is left out if the log ends within it, since it would look like a drop.
  const length = Math.max(Math.floor((end - start) / width), 1);
  const first = hull.end === grid.length ? end - length * width : start;
  const pieces = Array.from(
    { length },
    (_, i): Stretch => ({ start: first + i * width, end: first + (i + 1) * width }),
  );
  const frame = {
    from: timeAt(grid, first),
    to: timeAt(grid, first + length * width),
    stretches: stretches.map((each) => [timeAt(grid, each.start), timeAt(grid, each.end)] as const),
  };
  if (!times) {
    const actual = pieces.map((piece) => Math.round(sumOf(series.amount, piece)));
    return { ...frame, actual, expected: pieces.map((piece) => rounded(rate * sumOf(series.exposure, piece))) };
  }
  const sql = `
    SELECT CAST(floor((bucket - ${first}) / ${width}) AS INT) AS piece, percentile(seconds, ${times.quantile}D) AS seconds
    FROM t WHERE seconds >= 0 AND ${during([hullOf(pieces)])} GROUP BY 1`;
  const rows = await ask<{ piece: number; seconds: number }>(site.runner, sql, { t: where(site.sample, cause) });
  const seconds = new Map(rows.map((row) => [row.piece, rounded(row.seconds)]));
  return {
    ...frame,
    actual: pieces.map((_, i) => seconds.get(i) ?? null),
    expected: pieces.map(() => rounded(times.expected)),
  };
}
