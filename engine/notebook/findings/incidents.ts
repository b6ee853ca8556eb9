import { filter } from "../../core/plan/build";
import type { Plan } from "../../core/plan/plan";
import { parseExpression } from "../../language/sql/parse";
import { select, withColumns } from "../explore/window-counts";
import { type Candidate, excessOf } from "./candidates";
import { type Contrast, causeOf, codesOf } from "./cause";
import { areResponsesLarger, isBrowserUpdate, matters } from "./doubts";
import { episodesOf, joined } from "./episodes";
import { likenessOf, overlapOf, type Series, type Stretch, sumOf, sumOver, widthOf } from "./series";
import { backdropOf, rulesOf, type Signal, type Site, seriesOf } from "./signals";
import { amountsOf, type Condition, during, keyNamed, testOf, where } from "./traffic";

// From candidates to incidents: each is checked, given its cause, and dropped if an earlier one accounts for it.

/** Something that happened, once or several times. `series` is that of its cause, which ordinarily runs at `rate`. */
export type Incident = Readonly<{
  signal: Signal;
  cause: readonly Condition[];
  /** The status codes of a rise of errors. */
  codes?: Condition;
  stretches: readonly Stretch[];
  series: Series;
  rate: number;
}>;

/** Each candidate takes several queries, so only the first of each signal are looked into. */
const MOST_TRIES = 12;
const MOST_CANDIDATES = 40;

export const conditionsOf = ({ cause, codes }: Incident) => (codes ? [...cause, codes] : cause);

const identityOf = (signal: Signal, conditions: readonly Condition[]) =>
  JSON.stringify([
    signal.kind,
    signal.measure,
    conditions.map(({ key, values }) => [key.slot, values.toSorted()]).sort(),
  ]);

/** The episodes of the requests that meet some conditions, counted in the sample or in all the rows. */
async function scanOf(site: Site, signal: Signal, conditions: readonly Condition[], table: Plan = site.sample) {
  const isSlice = conditions.length > 0;
  const names = [
    signal.amount,
    ...(signal.outOf ? [signal.outOf] : []),
    ...(signal.kind === "bytes" ? (["squared_bytes"] as const) : []),
  ];
  const amounts = isSlice ? await amountsOf(site, where(table, conditions), names) : site.totals;
  const series = seriesOf(signal, amounts, backdropOf(site), isSlice);
  const isSampled = signal.amount === "slowness" || (isSlice && table === site.sample);
  return { series, ...episodesOf(series, rulesOf(signal, site, site.grid, { isSlice, isSampled })) };
}

async function incidentOf(site: Site, candidate: Candidate): Promise<Incident | undefined> {
  const { signal, slice } = candidate;
  const given = slice ? [slice] : [];
  const first = await scanOf(site, signal, given);
  const [episode] = first.episodes
    .filter((each) => overlapOf(each, candidate) > 0)
    .sort((a, b) => likenessOf(b, candidate) - likenessOf(a, candidate));
  if (!episode || (slice && !matters(site, signal, first.series, first.rate, episode))) return undefined;

  if (signal.kind === "bytes" && !areResponsesLarger(site, episode)) return undefined;

  const contrast: Contrast = { signal, series: first.series, inside: episode.parts, episodes: joined(first.episodes) };
  const cause = await causeOf(site, contrast, given);
  const table = site.weights.requests > 1 && signal.amount !== "slowness" ? site.all : site.sample;
  const { series, rate, episodes } = await scanOf(site, signal, cause, table);
  // The cause may turn out to be a nightly job, or a client that is always this uneven.
  if (!episodes.some((each) => overlapOf(each, episode) > 0)) return undefined;
  // Other episodes of all the traffic may have causes of their own, and are candidates themselves.
  const stretches = joined(episodes).filter(
    (each) => overlapOf(each, episode) > 0 || (cause.length > 0 && matters(site, signal, series, rate, each)),
  );
  if (signal.kind === "surge" && isBrowserUpdate(cause, stretches, site)) return undefined;
  const code = keyNamed(site.keys, "code");
  if (signal.kind !== "errors" || !code) return { signal, cause, stretches, series, rate };
  const codes = await codesOf(site, { signal, series, inside: stretches, episodes: joined(episodes) }, cause, code);
  return codes.values.length > 0 ? { signal, cause, codes, stretches, series, rate } : undefined;
}

/** Whether an incident leaves nothing to say of a candidate, whichever requests that is about. */
function covers(incident: Incident, candidate: Candidate): boolean {
  const common = sumOf(incident.stretches.map((stretch) => overlapOf(stretch, candidate)));
  if (common < widthOf(candidate) / 2) return false;
  const isOutage = incident.signal.measure === "server_errors" && incident.cause.length === 0;
  const { kind, measure } = candidate.signal;
  // In an outage clients retry and pages load no assets, so requests rise and fall without a cause of their own.
  if (kind === "drop") return isOutage || (incident.signal.kind === "drop" && incident.cause.length === 0);
  return measure === "response_time" && isOutage;
}

/** Whether the requests of an incident can be what a candidate is made of. */
function canAccountFor({ signal, cause }: Incident, other: Signal): boolean {
  if (signal === other) return true;
  if (other.measure === "server_errors" || other.kind === "slowdown" || other.kind === "drop") return false;
  return cause.length > 0 || (signal.kind === "surge" && other.kind === "bytes");
}

/** The candidates that still stand once the requests of an incident are taken out of them. */
async function unexplainedBy(site: Site, incident: Incident, candidates: readonly Candidate[]): Promise<Candidate[]> {
  const open = candidates.filter((each) => !covers(incident, each));
  const related = open.filter(
    (each) =>
      canAccountFor(incident, each.signal) && incident.stretches.some((stretch) => overlapOf(stretch, each) > 0),
  );
  if (related.length === 0) return open;

  // A drop is made of requests that are not there, so it is measured by those that the cause has at other times.
  const isDrop = incident.signal.kind === "drop";
  const rows = filter(
    where(site.sample, conditionsOf(incident)),
    parseExpression(isDrop ? "true" : during(incident.stretches)),
  );
  const tests = related.map(({ slice }, i) => [`in${i}`, slice ? testOf(slice) : parseExpression("true")]);
  const sums = related.map((each, i) => {
    const { amount, outOf } = each.signal;
    const share = sumOf(site.rhythm, each) / (sumOf(site.rhythm) - sumOver(site.rhythm, incident.stretches));
    if (isDrop) return `sum(if(in${i} AND NOT ${during(incident.stretches)}, requests * ${share}D, 0D))`;
    const ordinary = outOf === "timed" ? ` - timed * ${incident.rate}D` : "";
    return `sum(if(in${i} AND ${during(each.parts)}, ${amount}${ordinary}, 0D))`;
  });
  const table = withColumns(rows, Object.fromEntries(tests));
  const {
    rows: [explained],
  } = await site.runner.collect(select(`SELECT ${sums.join(", ")} FROM t`, { t: table }));
  return open
    .map((each) => ({ ...each, explained: (each.explained ?? 0) + Number(explained[related.indexOf(each)] ?? 0) }))
    .filter((each) => each.explained < 0.55 * excessOf(each));
}

/** The incidents that the candidates show, after those that are `known`. */
export async function incidentsOf(
  site: Site,
  candidates: readonly Candidate[],
  known: readonly Incident[],
): Promise<Incident[]> {
  const incidents = new Map<string, Incident>();
  const tries = new Map<Signal, number>();
  let open = candidates.filter(
    (each, i) => candidates.slice(0, i).filter(({ signal }) => signal === each.signal).length < MOST_CANDIDATES,
  );
  for (const incident of known) open = await unexplainedBy(site, incident, open);

  for (let candidate = open.shift(); candidate; candidate = open.shift()) {
    const { signal } = candidate;
    tries.set(signal, (tries.get(signal) ?? 0) + 1);
    const incident = (tries.get(signal) ?? 0) > MOST_TRIES ? undefined : await incidentOf(site, candidate);
    if (!incident) continue;
    const isEcho =
      incident.cause.length === 0 &&
      signal.kind === "surge" &&
      [...incidents.values()].some(
        (other) =>
          other.signal.measure === "server_errors" && other.stretches.some((each) => likenessOf(each, candidate) > 0.5),
      );
    const identity = identityOf(signal, conditionsOf(incident));
    const stretches = joined([...(incidents.get(identity)?.stretches ?? []), ...incident.stretches]);
    if (!isEcho) incidents.set(identity, { ...incident, stretches });
    open = await unexplainedBy(site, incident, open);
  }
  return [...known, ...incidents.values()];
}
