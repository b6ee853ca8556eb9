import { filter } from "../../core/plan/build";
import { parseExpression } from "../../language/sql/parse";
import { select, withColumns } from "../explore/window-counts";
import { type Candidate, excessOf, inWhole } from "./candidates";
import { joined } from "./episodes";
import { conditionsOf, type Incident, incidentOf, oneFaultOf } from "./incident";
import { remainderOf } from "./remainder";
import { likenessOf, overlapOf, type Stretch, sumOf, sumOver, widthOf } from "./series";
import { type Signal, type Site, SLOWDOWN, SURGE } from "./signals";
import { type Condition, during, testOf, where } from "./traffic";

// Works through the candidates. Each incident accounts for some of the others, and may uncover new ones.

/** Each candidate takes several queries, so only the first of each signal are looked into. */
const MOST_TRIES = 12;
const MOST_CANDIDATES = 40;

const identityOf = (signal: Signal, conditions: readonly Condition[]) =>
  JSON.stringify([
    signal.kind,
    signal.measure,
    conditions.map(({ key, values }) => [key.slot, values.toSorted()]).sort(),
  ]);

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
function signalsHiddenBy({ signal, cause }: Incident, site: Site): Signal[] {
  if (cause.length === 0 || !["errors", "surge", "slowdown"].includes(signal.kind)) return [];
  return signal === SURGE && sumOf(site.totals.timed) > 0 ? [SURGE, SLOWDOWN] : [signal];
}

/** A cause seldom holds quite all of its incident's requests. */
function isLeftOver(candidate: Candidate, { signal, series, stretches }: Incident): boolean {
  const isSmall = signal === candidate.signal && excessOf(candidate) < sumOver(series.amount, stretches) / 10;
  return isSmall && stretches.some((each) => likenessOf(each, candidate) > 0.5);
}

/** What else moved in the time of the latest incident, once the requests of those that can hide it are taken out. */
async function hiddenBy(site: Site, latest: Incident, incidents: readonly Incident[]): Promise<Candidate[]> {
  const hidden: Candidate[] = [];
  for (const signal of signalsHiddenBy(latest, site)) {
    const taken = incidents.filter((each) => signalsHiddenBy(each, site).includes(signal));
    const selections = taken.map((each) => ({ conditions: conditionsOf(each), stretches: each.stretches }));
    const remainder = await remainderOf(site, signal, selections);
    let open = inWhole(signal, remainder).filter((each) => overlaps(latest, each) && !isLeftOver(each, latest));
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
