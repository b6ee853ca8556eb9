import type { Plan } from "../../core/plan/plan";
import type { Candidate } from "./candidates";
import { type Contrast, causeOf, codesOf } from "./cause";
import { areResponsesLarger, isOrdinary, matters } from "./doubts";
import { episodesOf, joined } from "./episodes";
import { remainderOf } from "./remainder";
import { likenessOf, overlapOf, type Series, type Stretch } from "./series";
import { amountNamesOf, backdropOf, exactTableOf, rulesOf, type Signal, type Site, seriesOf } from "./signals";
import { amountsOf, type Condition, keyNamed, where } from "./traffic";
import { comesWithColumn, comesWithMeasure } from "./unlogged";

// From one candidate to an incident: it is checked in the finest buckets, and given its cause.

/** Something that happened, once or several times. `series` is that of its cause, which ordinarily runs at `rate`. */
export type Incident = Readonly<{
  signal: Signal;
  cause: readonly Condition[];
  /** The status codes of a rise of errors. */
  codes?: Condition;
  /** For a slowdown of everything else, the causes of the surges in its time. Their requests are left out of it. */
  besides?: readonly (readonly Condition[])[];
  stretches: readonly Stretch[];
  /** How often it also happened outside the range that was asked about. */
  otherTimes?: number;
  series: Series;
  rate: number;
}>;

export const conditionsOf = ({ cause, codes }: Incident) => (codes ? [...cause, codes] : cause);

/** The episodes of the requests that meet some conditions, counted in the sample or in all the rows. */
async function scanOf(site: Site, signal: Signal, conditions: readonly Condition[], table: Plan = site.sample) {
  const isSlice = conditions.length > 0;
  const amounts = isSlice ? await amountsOf(site, where(table, conditions), amountNamesOf(signal)) : site.totals;
  const series = seriesOf(signal, amounts, backdropOf(site), isSlice);
  const isSampled = signal.amount === "slowness" || (isSlice && table === site.sample);
  return { series, ...episodesOf(series, rulesOf(signal, site, site.grid, { isSlice, isSampled })) };
}

export async function incidentOf(site: Site, candidate: Candidate): Promise<Incident | undefined> {
  const { signal, slice } = candidate;
  const given = slice ? [slice] : [];
  const first = await scanOf(site, signal, given);
  const [episode] = first.episodes
    .filter((each) => overlapOf(each, candidate) > 0)
    .sort((a, b) => likenessOf(b, candidate) - likenessOf(a, candidate));
  if (!episode || (slice && !matters(site, signal, first.series, first.rate, episode))) return undefined;

  if (signal.kind === "bytes" && !areResponsesLarger(site, episode)) return undefined;

  const contrast: Contrast = { signal, series: first.series, inside: episode.parts, episodes: joined(first.episodes) };
  if (slice && (await comesWithColumn(site, contrast, slice))) return undefined;
  if (await comesWithMeasure(site, contrast, given)) return undefined;
  const cause: Condition[] = [];
  for (const condition of await causeOf(site, contrast, given)) {
    if (!(await comesWithColumn(site, contrast, condition))) cause.push(condition);
  }
  const { series, rate, episodes } = await scanOf(site, signal, cause, exactTableOf(site, signal));
  // The cause may turn out to be a nightly job, or a client that is always this uneven.
  if (!episodes.some((each) => overlapOf(each, episode) > 0)) return undefined;
  // Other episodes of all the traffic may have causes of their own, and are candidates themselves.
  // Those of a place alone may be only its evenings.
  const canRepeat = cause.some(({ key }) => !key.isPlace);
  const stretches = joined(episodes).filter(
    (each) => overlapOf(each, episode) > 0 || (canRepeat && matters(site, signal, series, rate, each)),
  );
  const incident = { signal, cause, stretches, series, rate };
  if (isOrdinary(incident, site)) return undefined;
  const code = keyNamed(site.keys, "code");
  if (signal.kind !== "errors" || !code) return incident;
  const codes = await codesOf(site, { signal, series, inside: stretches, episodes: joined(episodes) }, cause, code);
  return codes.values.length > 0 ? { ...incident, codes } : undefined;
}

const MOST_CODES = 3;

/** Two faults at once have no one cause, but each may have a status code, and a cause, of its own. */
export async function oneFaultOf(site: Site, candidate: Candidate, { codes, stretches }: Incident) {
  if (!codes || codes.values.length < 2) return undefined;
  for (const code of codes.values.slice(0, MOST_CODES)) {
    const others = { ...codes, values: codes.values.filter((each) => each !== code) };
    const remainder = await remainderOf(site, candidate.signal, [{ conditions: [others], stretches }]);
    const fault = await incidentOf(remainder, candidate);
    if (fault && fault.cause.length > 0) return fault;
  }
  return undefined;
}
