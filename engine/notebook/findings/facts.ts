import { allOf, filter, literal } from "../../core/plan/build";
import type { Plan } from "../../core/plan/plan";
import { parseExpression } from "../../language/sql/parse";
import { kept } from "../display/source";
import { withColumns } from "../explore/window-counts";
import type { Evidence } from "./columns";
import { conditionsOf, type Incident } from "./incidents";
import { hullOf, type Stretch, sumOf, sumOver, timeAt, widthOf } from "./series";
import type { Site } from "./signals";
import { amountsOf, ask, askByValue, type Condition, during, type Key, keyNamed, testOf, where } from "./traffic";

// The figures of an incident. They are counted in all the rows, even where it was found in a sample.

/** One of the commonest values among an incident's requests. */
export type Common = Readonly<{ key: Key; value: string | null; requests: number; isRare: boolean }>;

export type Facts = Incident &
  Readonly<{
    /** Whether the filter must name the stretches, because the cause has ordinary requests between them. */
    namesStretches: boolean;
    requests: number;
    clients: number;
    paths: number;
    /** For errors, how many requests the cause had in all. */
    outOf: number;
    actual: number;
    expected: number;
    /** For a slowdown of only some of the cause's requests, the seconds that those exceeded, and how many usually do. */
    tail?: Readonly<{ seconds: number; expected: number }>;
    commonest: readonly Common[];
    probes?: Condition;
    evidence: Evidence;
  }>;

const DESCRIBING_KEYS = ["client", "route", "path", "agent", "referring site", "method", "code", "host"];
const EVIDENCE_BUCKETS = 48;
const LEAST_SLOWED = 15;

const within = (table: Plan, sql: string) => filter(table, parseExpression(sql));

const rounded = (value: number) => Number(value.toPrecision(3));

/** The values that a twentieth or more of `count` rows have, the commonest first. */
async function commonestOf(site: Site, rows: Plan, count: number): Promise<Common[]> {
  const keys = DESCRIBING_KEYS.flatMap((name) => keyNamed(site.keys, name) ?? []);
  const query = { aggregates: "count(*) AS requests", having: `requests * 20 >= ${count}` };
  const found = await askByValue<{ requests: number }>(site.runner, rows, keys, query);
  const all = sumOf(site.totals.requests);
  return found
    .map(({ key, value, requests }) => {
      const large = site.largeValues.find((each) => each.key === key && each.value === value);
      const elsewhere = (large?.requests ?? 0) - requests;
      return {
        key,
        value,
        requests,
        isRare: key.name === "method" ? value !== "GET" : elsewhere < (all - requests) / 5,
      };
    })
    .sort((a, b) => b.requests - a.requests);
}

/** Some of the paths that a scanner was refused: those that it tried most, and then the shortest. */
async function probesOf({ runner, keys }: Site, rows: Plan): Promise<Condition | undefined> {
  const key = keyNamed(keys, "path");
  if (!key) return undefined;
  const sql = `
    SELECT ${key.slot} AS path FROM rows WHERE client_errors > 0 AND length(${key.slot}) > 3
    GROUP BY 1 ORDER BY count(*) DESC, length(path), path LIMIT 2`;
  const found = await ask<{ path: string }>(runner, sql, { rows });
  return found.length === 0 ? undefined : { key, values: found.map(({ path }) => path) };
}

type Times = Readonly<{ actual: number; expected: number; quantile: number; tail?: Facts["tail"] }>;

/** The median times of a slowdown if it touched most requests, or else those of the slowest twentieth. */
async function timesOf(site: Site, { cause, stretches }: Incident): Promise<Times | undefined> {
  const isInside = during(stretches);
  const timed = within(where(site.all, cause), "seconds >= 0");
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

/** The measure of the cause in the incident and for as long again on each side. */
async function evidenceOf(site: Site, incident: Incident, times?: Times): Promise<Evidence> {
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

/** Undefined if the exact figures do not bear the incident out. */
export async function factsOf(site: Site, incident: Incident): Promise<Facts | undefined> {
  const { signal, stretches, series, rate } = incident;
  const times = signal.kind === "slowdown" ? await timesOf(site, incident) : undefined;
  if (signal.kind === "slowdown" && !times) return undefined;

  const hull = hullOf(stretches);
  const amount = sumOver(series.amount, stretches);
  const namesStretches = stretches.length > 1 && (signal.sign < 0 || sumOf(series.amount, hull) > amount);
  const inTime = within(site.all, during(namesStretches ? stretches : [hull]));
  const selected = within(
    where(inTime, conditionsOf(incident)),
    times?.tail ? `seconds > ${times.tail.seconds}D` : "true",
  );
  const rows = kept(selected, "finding");
  try {
    const distinct = (name: string) => `count(DISTINCT ${keyNamed(site.keys, name)?.slot ?? "CAST(NULL AS STRING)"})`;
    const sql = `
      SELECT count(*) AS requests, ${distinct("client")} AS clients, ${distinct("path")} AS paths,
        count_if(${keyNamed(site.keys, "asset")?.slot ?? "false"}) AS assets, sum(bytes) AS bytes FROM rows`;
    const [{ assets, bytes, ...counts }] = await ask<
      Record<"requests" | "clients" | "paths" | "assets" | "bytes", number>
    >(site.runner, sql, { rows });
    // One page can make a browser ask for a hundred assets, so those count for little in a small surge.
    if (signal.kind === "surge" && counts.requests - 0.8 * assets < site.leastSurge) return undefined;
    if (counts.requests === 0 && signal.sign > 0) return undefined;

    const exposure =
      signal.kind === "errors"
        ? (await amountsOf(site, where(inTime, incident.cause), ["requests"])).requests
        : series.exposure;
    const outOf = sumOver(exposure, stretches);
    const expected =
      times?.expected ?? (signal.kind === "errors" ? await usualErrors(site, incident, outOf) : rate * outOf);
    const actual = times?.actual ?? (signal.kind === "bytes" ? bytes : counts.requests);
    if (signal.kind === "errors" && actual < 2 * expected) return undefined;
    if (signal.kind === "slowdown" && counts.requests < LEAST_SLOWED) return undefined;
    const commonest = await commonestOf(site, rows, counts.requests);
    const probes = signal.kind === "scan" ? await probesOf(site, rows) : undefined;
    const evidence = await evidenceOf(site, incident, times);
    return {
      ...incident,
      ...counts,
      namesStretches,
      outOf,
      actual,
      expected,
      tail: times?.tail,
      commonest,
      probes,
      evidence,
    };
  } finally {
    await site.runner.release(rows);
  }
}

/** How many of some requests of the cause would have had the incident's codes at other times. */
async function usualErrors(
  site: Site,
  { series, stretches, cause, codes }: Incident,
  requests: number,
): Promise<number> {
  const marks = { caused: allOf(cause.map((each) => testOf(each))), failed: codes ? testOf(codes) : literal(true) };
  const sql = `
    SELECT sum(requests) AS requests, sum(if(failed, requests, 0D)) AS errors,
      sum(if(caused, requests, 0D)) AS own, sum(if(caused AND failed, requests, 0D)) AS ownErrors
    FROM t WHERE NOT ${during(stretches)}`;
  const [other] = await ask<Record<"requests" | "errors" | "own" | "ownErrors", number>>(site.runner, sql, {
    t: withColumns(site.sample, marks),
  });
  const rate = other.ownErrors / (sumOf(series.exposure) - sumOver(series.exposure, stretches));
  // What has little history of its own is expected to fail as often as the site does.
  const least = Math.min(other.errors / other.requests, other.own < 30 ? 1 : other.ownErrors / other.own);
  return Math.max(rate, least) * requests || 0;
}
