import type { Incident } from "./incidents";
import { hullOf, type Stretch } from "./series";
import { type Signal, type Site, SURGE } from "./signals";
import { amountsOf, ask, keyNamed, where } from "./traffic";

// Scanners matter at a volume that no chart shows. One is a client that is refused many different pages, and little else.

export const SCAN: Signal = { ...SURGE, kind: "scan", gravity: 3 };

const LEAST_PATHS = 12;
const MOST_SCANNERS = 50;

type Scanner = Stretch & Readonly<{ client: string; paths: number }>;

async function scannersOf({ runner, keys, all }: Site): Promise<Scanner[]> {
  const [client, path, asset] = ["client", "path", "asset"].map((name) => keyNamed(keys, name));
  if (!client || !path || !asset) return [];
  // A page with many missing images makes a browser ask for them all, so assets do not count.
  const refused = `
    SELECT CAST(${client.slot} AS STRING) AS client, count(*) AS paths
    FROM (SELECT DISTINCT ${client.slot}, ${path.slot} FROM (SELECT * FROM t WHERE code >= 400 AND code < 429) WHERE NOT ${asset.slot})
    WHERE ${client.slot} IS NOT NULL GROUP BY ${client.slot} HAVING paths >= ${LEAST_PATHS} ORDER BY paths DESC, client LIMIT 500`;
  const suspects = await ask<{ client: string; paths: number }>(runner, refused, { t: all });
  if (suspects.length === 0) return [];

  const mostlyRefused = `
    SELECT CAST(${client.slot} AS STRING) AS client, min(bucket) AS start, max(bucket) + 1 AS end FROM t GROUP BY ${client.slot}
    HAVING sum(client_errors) >= sum(if(code >= 300 AND code < 400, 0.5D, 1D)) * 0.6`;
  const theirs = where(all, [{ key: client, values: suspects.map((each) => each.client) }]);
  const stretches = await ask<Stretch & { client: string }>(runner, mostlyRefused, { t: theirs });
  return suspects.flatMap((suspect) =>
    stretches.filter((each) => each.client === suspect.client).map((each) => ({ ...each, ...suspect })),
  );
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
