import { filter } from "../../core/plan/build";
import type { Plan } from "../../core/plan/plan";
import { parseExpression } from "../../language/sql/parse";
import { select, withColumns } from "../explore/window-counts";
import { type Candidate, excessOf, inWhole } from "./candidates";
import { type Contrast, causeOf, codesOf } from "./cause";
import { areResponsesLarger, hasTakenOver, isBrowserUpdate, isEarlyOrLate, matters } from "./doubts";
import { episodesOf, joined } from "./episodes";
import { remainderOf } from "./remainder";
import { likenessOf, overlapOf, type Series, type Stretch, sumOf, sumOver, widthOf } from "./series";
import {
  amountNamesOf,
  backdropOf,
  exactTableOf,
  rulesOf,
  type Signal,
  type Site,
  SLOWDOWN,
  SURGE,
  seriesOf,
} from "./signals";
import { amountsOf, type Condition, during, keyNamed, testOf, where } from "./traffic";

// From candidates to incidents: each is checked, given its cause, and dropped if an earlier one accounts for it.

/** Something that happened, once or several times. `series` is that of its cause, which ordinarily runs at `rate`. */
export type Incident = Readonly<{
  signal: Signal;
  cause: readonly Condition[];
  /** The status codes of a rise of errors. */
  codes?: Condition;
  /** For a slowdown of everything else, the causes of the surges in its time. Their requests are left out of it. */
  besides?: readonly (readonly Condition[])[];
  stretches: readonly Stretch[];
  series: Series;
  rate: number;
}>;

/** Each candidate takes several queries, so only the first of each signal are looked into. */
const MOST_TRIES = 12;
const MOST_CANDIDATES = 40;
const MOST_CODES = 3;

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
  const amounts = isSlice ? await amountsOf(site, where(table, conditions), amountNamesOf(signal)) : site.totals;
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
  const { series, rate, episodes } = await scanOf(site, signal, cause, exactTableOf(site, signal));
  // The cause may turn out to be a nightly job, or a client that is always this uneven.
  if (!episodes.some((each) => overlapOf(each, episode) > 0)) return undefined;
  // Other episodes of all the traffic may have causes of their own, and are candidates themselves.
  const stretches = joined(episodes).filter(
    (each) => overlapOf(each, episode) > 0 || (cause.length > 0 && matters(site, signal, series, rate, each)),
  );
  const isRenamed = () => isBrowserUpdate(cause, stretches, site) || hasTakenOver(series, stretches, site);
  if (signal.kind === "surge" && cause.length > 0 && isRenamed()) return undefined;
  if (signal.measure === "requests" && cause.length === 0 && isEarlyOrLate(series, signal, stretches)) return undefined;
  const code = keyNamed(site.keys, "code");
  if (signal.kind !== "errors" || !code) return { signal, cause, stretches, series, rate };
  const codes = await codesOf(site, { signal, series, inside: stretches, episodes: joined(episodes) }, cause, code);
  return codes.values.length > 0 ? { signal, cause, codes, stretches, series, rate } : undefined;
}

/** Two faults at once have no one cause, but each may have a status code, and a cause, of its own. */
async function oneFaultOf(site: Site, candidate: Candidate, { codes, stretches }: Incident) {
  if (!codes || codes.values.length < 2) return undefined;
  for (const code of codes.values.slice(0, MOST_CODES)) {
    const others = { ...codes, values: codes.values.filter((each) => each !== code) };
    const remainder = await remainderOf(site, candidate.signal, [{ conditions: [others], stretches }]);
    const fault = await incidentOf(remainder, candidate);
    if (fault && fault.cause.length > 0) return fault;
  }
  return undefined;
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

const overlaps = ({ stretches }: Incident, stretch: Stretch) => stretches.some((each) => overlapOf(each, stretch) > 0);

/** The signals that an incident's requests can hide a change of. A flood is so many requests that it hides slowness too. */
function maskedBy({ signal, cause }: Incident, site: Site): Signal[] {
  if (cause.length === 0 || !["errors", "surge", "slowdown"].includes(signal.kind)) return [];
  return signal === SURGE && sumOf(site.totals.timed) > 0 ? [SURGE, SLOWDOWN] : [signal];
}

/** What else moved in the time of the latest incident, once the requests of those that can hide it are taken out. */
async function hiddenBy(site: Site, latest: Incident, incidents: readonly Incident[]): Promise<Candidate[]> {
  const hidden: Candidate[] = [];
  for (const signal of maskedBy(latest, site)) {
    const taken = incidents.filter((each) => maskedBy(each, site).includes(signal));
    const selections = taken.map((each) => ({ conditions: conditionsOf(each), stretches: each.stretches }));
    const remainder = await remainderOf(site, signal, selections);
    let open = inWhole(signal, remainder).filter((each) => overlaps(latest, each));
    for (const other of incidents) if (!taken.includes(other)) open = await unexplainedBy(remainder, other, open);
    hidden.push(...open.map((each) => ({ ...each, remainder })));
  }
  return hidden;
}

async function newIncidentOf(site: Site, candidate: Candidate, earlier: readonly Incident[]) {
  const { signal, remainder } = candidate;
  const incident = await incidentOf(remainder ?? site, candidate);
  if (!incident || incident.cause.length > 0) return incident;
  if (signal.kind === "errors") return (await oneFaultOf(remainder ?? site, candidate, incident)) ?? incident;
  if (signal !== SLOWDOWN || !remainder) return incident;
  const surges = earlier.filter((each) => each.signal === SURGE && each.cause.length > 0 && overlaps(each, candidate));
  return surges.length > 0 ? { ...incident, besides: surges.map(({ cause }) => cause) } : incident;
}

/** A surge without a cause is not told if it is the retries of an outage, or what another surge leaves over. */
function isEcho({ signal, cause }: Incident, candidate: Candidate, earlier: readonly Incident[]): boolean {
  if (signal !== SURGE || cause.length > 0) return false;
  const isOutage = ({ signal, stretches }: Incident) =>
    signal.measure === "server_errors" && stretches.some((each) => likenessOf(each, candidate) > 0.5);
  return candidate.remainder !== undefined || earlier.some(isOutage);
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
    if ((tries.get(signal) ?? 0) > MOST_TRIES) continue;
    const earlier = [...incidents.values()];
    const incident = await newIncidentOf(site, candidate, earlier);
    if (!incident) continue;
    const identity = identityOf(signal, conditionsOf(incident));
    const stretches = joined([...(incidents.get(identity)?.stretches ?? []), ...incident.stretches]);
    if (!isEcho(incident, candidate, earlier)) incidents.set(identity, { ...incident, stretches });
    const hidden = await hiddenBy(site, incident, [...known, ...incidents.values()]);
    open = [...hidden, ...(await unexplainedBy(site, incident, open))];
  }
  return [...known, ...incidents.values()];
}
