import { call, cast, column, literal } from "../../core/plan/build";
import { STRING } from "../../core/plan/types";
import { parseExpression } from "../../language/sql/parse";
import { withColumns } from "../explore/window-counts";
import { type Episode, episodesOf } from "./episodes";
import { coarsened, likenessOf, type Stretch, sumOf, widthOf } from "./series";
import {
  type Backdrop,
  backdropOf,
  type LargeValue,
  rulesOf,
  SIGNALS,
  type Signal,
  type Site,
  searches,
  seriesOf,
} from "./signals";
import {
  AMOUNTS,
  type Amount,
  type Amounts,
  askByValue,
  type Condition,
  type Key,
  noAmounts,
  sumsOf,
  type Traffic,
  testOf,
} from "./traffic";
import { isUnlogged } from "./unlogged";
import type { Window } from "./windows";

// The first look: which signals move, in all the traffic and in each of its larger slices.

/** A stretch in which a signal moved. */
export type Candidate = Episode &
  Readonly<{
    signal: Signal;
    /** Without one, it moved in all the traffic. */
    slice?: Condition;
    /** How much of its excess the incidents so far account for. */
    explained?: number;
    /** The site without some incidents' requests, if it was seen only there. */
    remainder?: Site;
  }>;

/** The requests that have one value, in wide buckets. */
export type Slice = Readonly<{ key: Key; value: string | null; amounts: Amounts }>;

const WIDE_BUCKETS = 160;
const SLICES_PER_KEY = 30;

/** Stands for all the values that get no slice. No value of a log has a line break. */
const OTHERS = "\n";

const factorOf = ({ grid }: Site) => Math.ceil(grid.length / WIDE_BUCKETS);

export const excessOf = ({ signal, actual, expected }: Candidate) => signal.sign * (actual - expected);

/** The largest come first. */
export async function largeValuesOf(
  { runner, keys, sample, totals }: Traffic,
  leastSurge: number,
): Promise<LargeValue[]> {
  const names = ["requests", "server_errors", "client_errors"] as const;
  const shares = names.map((name) => `sum(${name}) / ${sumOf(totals[name]) + 1}D`);
  const rows = await askByValue<LargeValue>(runner, sample, keys, {
    aggregates: `${sumsOf(names)}, count(*) AS rows, greatest(${shares.join(", ")}) AS share`,
    having: `share >= 0.001 AND (requests >= ${leastSurge} OR server_errors >= 10 OR client_errors >= 30) OR share > 0.2`,
  });
  return rows.sort((a, b) => b.share - a.share);
}

/**
 * A value that most of the traffic has moves as the whole does, and needs no slice. A place gets none either, since each
 * country has a day and a night of its own. It can only be the cause of what was seen elsewhere.
 */
function slicedValues({ keys, totals, largeValues }: Site): Condition[] {
  const most = 0.75 * sumOf(totals.requests);
  const valuesOf = (key: Key) =>
    largeValues.filter((each) => each.key === key && each.requests < most).map(({ value }) => value);
  return keys
    .map((key) => ({ key, values: valuesOf(key).slice(0, SLICES_PER_KEY) }))
    .filter(({ key, values }) => values.length > 0 && key.name !== "code" && !key.isPlace);
}

export async function slicesOf(site: Site): Promise<Slice[]> {
  const largest = slicedValues(site);
  const factor = factorOf(site);
  const length = Math.ceil(site.grid.length / factor);
  const wide = parseExpression(`CAST(bucket / ${factor} AS INT)`);
  const kept = largest.map((each) => [
    each.key.slot,
    call("if", testOf(each), cast(column(each.key.slot), STRING), literal(OTHERS)),
  ]);
  const table = withColumns(site.sample, { ...Object.fromEntries(kept), wide });
  const names = AMOUNTS.filter((name) => !name.endsWith("bytes"));
  const keys = largest.map(({ key }) => key);
  const rows = await askByValue<Record<Amount | "wide", number>>(site.runner, table, keys, {
    aggregates: sumsOf(names),
    by: "wide",
  });

  const byValue = new Map(
    largest.map(({ key, values }) => [key, new Map(values.map((value) => [value, noAmounts(length)]))]),
  );
  for (const row of rows) {
    const amounts = byValue.get(row.key)?.get(row.value);
    if (amounts) for (const name of names) amounts[name][row.wide] = row[name];
  }
  return [...byValue].flatMap(([key, values]) => [...values].map(([value, amounts]) => ({ key, value, amounts })));
}

/**
 * When a browser is updated or a file is renamed, one value takes over the requests of another, and nothing has
 * happened to the site. A server that loses its requests is still worth telling, unless a new one has them for good.
 */
function isSwap(slice: Slice, window: Window, slices: readonly Slice[], { rhythm }: Backdrop): boolean {
  const excess = window.actual - window.expected;
  const mayBeServer = excess < 0 && slice.key.isExtra;
  if (widthOf(window) < rhythm.length / 20 || (mayBeServer && window.end < rhythm.length - 1)) return false;
  const scale = sumOf(rhythm, window) / (sumOf(rhythm) - sumOf(rhythm, window));
  const shifts = slices
    .filter(({ key }) => key === slice.key)
    .map(({ amounts: { requests } }) => {
      const actual = sumOf(requests, window);
      const expected = (sumOf(requests) - actual) * scale;
      const hasMoved = excess > 0 ? actual < expected * 0.7 : actual > expected * (mayBeServer ? 10 : 1.4);
      return hasMoved ? expected - actual : 0;
    });
  return sumOf(shifts) / excess > 0.6;
}

/** Values of one key that moved at the same time are one candidate. */
function grouped(candidates: readonly Candidate[]): Candidate[] {
  const groups: Candidate[] = [];
  for (const each of candidates.toSorted((a, b) => excessOf(b) - excessOf(a))) {
    const at = groups.findIndex((group) => group.slice?.key === each.slice?.key && likenessOf(group, each) >= 0.7);
    const { slice, actual, expected } = groups[at] ?? each;
    if (at < 0 || !slice || !each.slice) groups.push(each);
    else {
      const values = [...new Set([...slice.values, ...each.slice.values])];
      groups[at] = {
        ...groups[at],
        slice: { ...slice, values },
        actual: actual + each.actual,
        expected: expected + each.expected,
      };
    }
  }
  return groups;
}

function inSlices(signal: Signal, site: Site, slices: readonly Slice[]): Candidate[] {
  const factor = factorOf(site);
  const [requests, rhythm, steady] = [site.totals.requests, site.rhythm, site.steady].map((each) =>
    coarsened(each, factor),
  );
  const grid = { ...site.grid, step: site.grid.step * factor, length: requests.length };
  const backdrop = { grid, requests, rhythm, steady };
  // Wide buckets blur an episode, so this look is lenient. Each candidate is judged again in the site's own buckets.
  const rules = { ...rulesOf(signal, site, grid, { isSlice: true, isSampled: true }), deviations: 5 };
  const narrow = ({ start, end }: Stretch) => ({
    start: start * factor,
    end: Math.min(end * factor, site.grid.length),
  });
  const candidates = slices
    .filter(({ key, value }) => searches(signal, key) && !(key.name === "folder" && !value))
    .filter((slice) => !isUnlogged(slice))
    .filter(({ amounts }) => sumOf(amounts[signal.amount]) >= rules.excess)
    .flatMap((slice) =>
      episodesOf(seriesOf(signal, slice.amounts, backdrop, true), rules)
        .episodes.filter((window) => signal.measure !== "requests" || !isSwap(slice, window, slices, backdrop))
        .map((episode) => ({
          ...episode,
          ...narrow(episode),
          parts: episode.parts.map(narrow),
          signal,
          slice: { key: slice.key, values: [slice.value] },
        })),
    );
  return grouped(candidates);
}

/** The largest change comes first. Of equal ones, that of the purest slice does, and then that of the fewest values. */
function priorityOf(candidate: Candidate, { keys }: Site): number {
  const { slice, actual, expected } = candidate;
  if (!slice) return excessOf(candidate);
  const impurity = Math.min(actual, expected) / Math.max(actual, expected);
  return excessOf(candidate) * (1 - impurity / 2) * 0.97 ** slice.values.length * 0.99 ** keys.indexOf(slice.key);
}

/** The candidates of one signal in all the traffic, the largest first. */
export function inWhole(signal: Signal, site: Site): Candidate[] {
  const series = seriesOf(signal, site.totals, backdropOf(site), false);
  const rules = rulesOf(signal, site, site.grid, { isSampled: signal.amount === "slowness" });
  const candidates = episodesOf(series, rules).episodes.map((episode) => ({ ...episode, signal }));
  return candidates.sort((a, b) => excessOf(b) - excessOf(a));
}

/** The candidates, in the order in which they are to be explained. */
export function candidatesOf(site: Site, slices: readonly Slice[]): Candidate[] {
  return SIGNALS.flatMap((signal) => {
    const byPriority = (a: Candidate, b: Candidate) => priorityOf(b, site) - priorityOf(a, site);
    // What moved all the traffic also moved many slices, which it will account for.
    return [...inWhole(signal, site), ...inSlices(signal, site, slices).sort(byPriority)];
  });
}
