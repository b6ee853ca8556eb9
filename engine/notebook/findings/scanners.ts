import type { Incident } from "./incident";
import { hullOf, type Stretch } from "./series";
import { type Signal, type Site, SURGE } from "./signals";
import { amountsOf, ask, during, keyNamed, where } from "./traffic";

// Scanners matter at a volume that no chart shows. One is a client that is refused many different pages, and little else.

export const SCAN: Signal = { ...SURGE, kind: "scan", gravity: 3 };

const LEAST_PATHS = 12;
const MOST_SCANNERS = 50;

type Scanner = Stretch & Readonly<{ client: string; paths: number }>;

async function scannersOf({ runner, keys, all, grid }: Site): Promise<Scanner[]> {
  const [client, path, asset] = ["client", "path", "asset"].map((name) => keyNamed(keys, name));
  if (!client || !path || !asset) return [];
  // This first pass is cheap, and leaves few clients. A redirect often comes before a refusal, so it is no success.
  const mostlyRefused = `
    SELECT CAST(${client.slot} AS STRING) AS client FROM t GROUP BY ${client.slot}
    HAVING count_if(code >= 400) >= greatest(${LEAST_PATHS}, count(*) / 3) ORDER BY count_if(code >= 400) DESC, client LIMIT 1000`;
  const suspects = await ask<{ client: string | null }>(runner, mostlyRefused, { t: all });
  const values = suspects.flatMap((each) => each.client ?? []);
  if (values.length === 0) return [];

  // A page with many missing images makes a browser ask for them all, so assets do not count. Nor does 401,
  // which an app whose session has expired gets for all that it asks.
  const isRefused = "code >= 400 AND code < 429 AND code <> 401";
  const sql = `
    SELECT CAST(${client.slot} AS STRING) AS client, min(bucket) AS start, max(bucket) + 1 AS end,
      count(DISTINCT if(${isRefused} AND NOT ${asset.slot}, ${path.slot}, NULL)) AS paths
    FROM t WHERE ${during([{ start: 0, end: grid.length }])} GROUP BY ${client.slot}
    HAVING paths >= ${LEAST_PATHS} AND count_if(${isRefused}) >= 1.5 * count_if(code < 300 OR code = 304)
    ORDER BY paths DESC, client`;
  return ask<Scanner>(runner, sql, { t: where(all, [{ key: client, values }]) });
}

/** A public site is scanned all the time. One or two scanners are told apart, and a crowd of them together. */
export async function scansOf(site: Site, range: Stretch): Promise<Incident[]> {
  const key = keyNamed(site.keys, "client");
  const found = await scannersOf(site);
  const scanners = found.filter(({ start, end }) => start < range.end && end > range.start).slice(0, MOST_SCANNERS);
  if (!key || scanners.length === 0) return [];
  const [first, ...others] = scanners;
  const standsApart = others.length === 1 || first.paths >= 3 * (others[0]?.paths ?? Infinity);
  const incidents: Incident[] = [];
  for (const group of standsApart ? [[first], others] : [scanners]) {
    const cause = [{ key, values: group.map(({ client }) => client) }];
    const { requests } = await amountsOf(site, where(site.all, cause), ["requests"]);
    const series = { grid: site.grid, amount: requests, exposure: site.steady };
    incidents.push({ signal: SCAN, cause, stretches: burstsOf(requests, hullOf(group)), series, rate: 0 });
  }
  return incidents;
}

/** The times within a stretch at which there were requests, apart where a twentieth of the log passes without one. */
function burstsOf(requests: Float64Array, { start, end }: Stretch): Stretch[] {
  const bursts: { start: number; end: number }[] = [];
  for (let bucket = start; bucket < end; bucket++) {
    if (requests[bucket] === 0) continue;
    const last = bursts.at(-1);
    if (last && bucket - last.end < requests.length / 20) last.end = bucket + 1;
    else bursts.push({ start: bucket, end: bucket + 1 });
  }
  return bursts;
}
