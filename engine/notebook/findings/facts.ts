import { allOf, column, filter, isNotTrue, literal } from "../../core/plan/build";
import type { Plan } from "../../core/plan/plan";
import { cdnRanges } from "../../language/functions/log/added-ranges";
import { parseNetwork } from "../../language/functions/log/address";
import { RangeTable } from "../../language/functions/log/ranges";
import { parseExpression } from "../../language/sql/parse";
import { kept } from "../display/source";
import { withColumns } from "../explore/window-counts";
import type { Evidence } from "./columns";
import { evidenceOf } from "./evidence";
import { conditionsOf, type Incident } from "./incident";
import { type Times, timesOf } from "./response-times";
import { hullOf, sumOf, sumOver } from "./series";
import type { Site } from "./signals";
import {
  amountsOf,
  ask,
  askByValue,
  type Condition,
  during,
  type Key,
  keyNamed,
  testOf,
  timeDuring,
  where,
} from "./traffic";
import { isUnlogged } from "./unlogged";

// The figures of an incident. They are counted in all the rows, even where it was found in a sample.

/** One of the commonest values among an incident's requests. It has `usualShare` of all the other requests. */
export type Common = Readonly<{ key: Key; value: string | null; requests: number; usualShare: number }>;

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
    tail?: Times["tail"];
    commonest: readonly Common[];
    probes?: Condition;
    /** The CDN that has every address and subnet which the finding can name. */
    cdn?: string;
    evidence: Evidence;
  }>;

const DESCRIBING_KEYS = [
  "client",
  "route",
  "path",
  "agent",
  "referring site",
  "method",
  "code",
  "host",
  "network",
  "country",
];
const LEAST_SLOWED = 15;

const within = (table: Plan, sql: string) => filter(table, parseExpression(sql));

/** The values that a twentieth or more of `count` rows have, the commonest first. */
async function commonestOf(site: Site, rows: Plan, count: number): Promise<Common[]> {
  const keys = DESCRIBING_KEYS.flatMap((name) => keyNamed(site.keys, name) ?? []);
  const query = { aggregates: "count(*) AS requests", having: `requests * 20 >= ${count}` };
  const found = await askByValue<{ requests: number }>(site.runner, rows, keys, query);
  const all = sumOf(site.totals.requests);
  return found
    .filter((each) => !isUnlogged(each))
    .map(({ key, value, requests }) => {
      const large = site.largeValues.find((each) => each.key === key && each.value === value);
      const elsewhere = (large?.requests ?? 0) - requests;
      return {
        key,
        value,
        requests,
        usualShare: elsewhere / (all - requests || 1),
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

/** A reader who is told of an address will want to block it, so must also be told if it is a CDN's. */
function cdnOf({ runner }: Site, { cause }: Incident, commonest: readonly Common[], clients: number) {
  const isAddress = ({ key }: Readonly<{ key: Key }>) => !key.isExtra && ["client", "subnet"].includes(key.name);
  const few = commonest.filter(isAddress).map(({ value }) => value);
  const named = [...cause.filter(isAddress).flatMap(({ values }) => values), ...(few.length === clients ? few : [])];
  const cdns = new RangeTable(cdnRanges(runner.settings));
  const [cdn, ...others] = new Set(named.map((text) => cdns.nameOf(parseNetwork(text ?? "")?.address ?? null)));
  return cdn && others.length === 0 ? cdn : undefined;
}

/** Undefined if the exact figures do not bear the incident out. */
export async function factsOf(whole: Site, incident: Incident): Promise<Facts | undefined> {
  const { signal, stretches, series, rate, besides = [] } = incident;
  const isOther = allOf(besides.map((cause) => isNotTrue(allOf(cause.map((each) => testOf(each))))));
  const site = { ...whole, all: filter(whole.all, isOther), sample: filter(whole.sample, isOther) };
  const times = signal.kind === "slowdown" ? await timesOf(site, incident) : undefined;
  if (signal.kind === "slowdown" && !times) return undefined;

  const hull = hullOf(stretches);
  const amount = sumOver(series.amount, stretches);
  const namesStretches = stretches.length > 1 && (signal.sign < 0 || sumOf(series.amount, hull) > amount);
  const inTime = filter(site.all, timeDuring(column("time"), site.grid, namesStretches ? stretches : [hull]));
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
    const leastSurge = site.leastSurge * Math.max(stretches.length / 2, 1);
    if (signal.kind === "surge" && counts.requests - 0.8 * assets < leastSurge) return undefined;
    if (counts.requests === 0 && signal.sign > 0) return undefined;

    const exposure =
      signal.kind === "errors"
        ? (await amountsOf(site, where(inTime, incident.cause), ["requests"])).requests
        : series.exposure;
    const outOf = sumOver(exposure, stretches);
    const usual = signal.kind === "errors" ? await usualErrorsOf(site, incident) : undefined;
    const expected = times?.expected ?? (usual?.rate ?? rate) * outOf;
    const actual = times?.actual ?? (signal.kind === "bytes" ? bytes : counts.requests);
    // A server that is new, or soon gone, has no history to break with. It is told only if it does worse than the site.
    if (usual && (actual < 2 * expected || oddsOf(actual / outOf) < 2 * oddsOf(usual.siteRate))) return undefined;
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
      cdn: cdnOf(site, incident, commonest, counts.clients),
      evidence,
    };
  } finally {
    await site.runner.release(rows);
  }
}

const oddsOf = (share: number) => share / Math.max(1 - share, 0);

/** The share of the cause's requests, and of all the site's, that had the incident's codes at other times. */
async function usualErrorsOf(site: Site, { series, stretches, cause, codes }: Incident) {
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
  const siteRate = other.errors / other.requests || 0;
  const least = Math.min(siteRate, other.own < 30 ? 1 : other.ownErrors / other.own);
  return { rate: Math.max(rate, least) || 0, siteRate };
}
