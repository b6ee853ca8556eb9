import type { FindingKind, MeasureName } from "./columns";
import type { Rules } from "./episodes";
import { paceOf } from "./rhythm";
import { type Grid, medianOf, type Series, type Stretch, sumOf, widthOf } from "./series";
import type { Amount, Amounts, Key, Traffic, ValueRow } from "./traffic";

// The changes that findings look for, and how large each must be.

export type Signal = Readonly<{
  kind: FindingKind;
  measure: MeasureName;
  amount: Amount;
  /** For a rate, what the amount is out of. An amount that is no rate is set against the site's rhythm. */
  outOf?: Amount;
  sign: 1 | -1;
  /** The least change, as a ratio, in all the traffic and in a slice of it. Slices are less even. */
  ratios: readonly [whole: number, slice: number];
  /** How much one affected request matters, against one request too many. */
  gravity: number;
  /** The standard dimensions whose slices are searched, if not all. Extra ones always are. */
  slices?: readonly string[];
}>;

const PARTS_OF_THE_SITE = ["route", "folder", "asset", "host", "method"];

export const SURGE: Signal = {
  kind: "surge",
  measure: "requests",
  amount: "requests",
  sign: 1,
  ratios: [1.6, 2.2],
  gravity: 1,
};

// Slowness is a square root, so its ratios are times that are 1.6 and 1.8 times as long.
export const SLOWDOWN: Signal = {
  kind: "slowdown",
  measure: "response_time",
  amount: "slowness",
  outOf: "timed",
  sign: 1,
  ratios: [1.27, 1.34],
  gravity: 2,
  slices: PARTS_OF_THE_SITE,
};

/** In the order in which they are explained: a flood of 404s is one surge, but failures are never just a surge. */
export const SIGNALS: readonly Signal[] = [
  {
    kind: "errors",
    measure: "server_errors",
    amount: "server_errors",
    outOf: "requests",
    sign: 1,
    ratios: [3, 3],
    gravity: 20,
  },
  SURGE,
  {
    kind: "errors",
    measure: "client_errors",
    amount: "client_errors",
    outOf: "requests",
    sign: 1,
    ratios: [2.5, 4],
    gravity: 1.5,
  },
  { kind: "bytes", measure: "bytes", amount: "bytes", sign: 1, ratios: [3, 3], gravity: 0.2, slices: [] },
  SLOWDOWN,
  {
    kind: "drop",
    measure: "requests",
    amount: "requests",
    sign: -1,
    ratios: [1.7, 4],
    gravity: 4,
    slices: [...PARTS_OF_THE_SITE, "referring site"],
  },
];

export const searches = ({ slices }: Signal, key: Key) =>
  slices === undefined || (key.isExtra ? slices.length > 0 : slices.includes(key.name));

/** A value that has many of the site's requests or errors. `share` is the largest of its shares, and `rows` are in the sample. */
export type LargeValue = ValueRow & Readonly<{ requests: number; rows: number; share: number }>;

export type Site = Traffic &
  Readonly<{
    /** The fewest extra requests that are more than some eager visitors make. */
    leastSurge: number;
    largeValues: readonly LargeValue[];
    /** Someone who asks about a range wants the cause of its spike, even if that comes every night. */
    tellsRoutine: boolean;
  }>;

/** The amounts that a signal's series is made of. */
export function amountNamesOf({ amount, outOf }: Signal): Amount[] {
  if (amount === "bytes") return [amount, "squared_bytes"];
  return outOf ? [amount, outOf] : [amount];
}

/** The table that a signal's totals were counted in. */
export const exactTableOf = ({ weights, all, sample }: Site, signal: Signal) =>
  weights.requests > 1 && signal !== SLOWDOWN ? all : sample;

/** What a slice's series is set against, in buckets that may be wider than the site's own. */
export type Backdrop = Readonly<{ grid: Grid; requests: Float64Array; rhythm: Float64Array; steady: Float64Array }>;

export const backdropOf = ({ grid, totals, rhythm, steady }: Site): Backdrop => ({
  grid,
  requests: totals.requests,
  rhythm,
  steady,
});

export function seriesOf(signal: Signal, amounts: Amounts, backdrop: Backdrop, isSlice: boolean): Series {
  const { grid, rhythm, steady } = backdrop;
  const amount = amounts[signal.amount];
  if (!signal.outOf) {
    const pace = isSlice ? paceOf(amount, rhythm, steady, grid) : rhythm;
    const looksForHole = !isSlice && signal.sign < 0;
    const exposure = looksForHole ? pace : pace.map((each, i) => (steady[i] > 0 ? each : 0));
    return { grid, amount, exposure, squares: signal.kind === "bytes" ? amounts.squared_bytes : undefined };
  }
  if (signal.outOf === "timed") return { grid, amount, exposure: amounts.timed };
  const share = sumOf(amounts.requests) / sumOf(backdrop.requests);
  const exposure = backdrop.requests.map((all, i) => {
    // A link that was broken from its first day has no earlier rate of its own, so the site's requests count a little.
    const requests = 0.8 * amounts.requests[i] + 0.2 * share * all;
    // A flood that succeeds must not make the rate of errors at all other times look high.
    return requests * Math.min(1, (3 * rhythm[i] + 50) / all);
  });
  return { grid, amount, exposure };
}

/** A long rise at one end of a log is a long fall at the other. The earlier state is taken for the ordinary one. */
function isPlausible({ outOf, sign }: Signal, stretch: Stretch, length: number): boolean {
  const share = widthOf(stretch) / length;
  if (outOf) return share <= 0.95;
  if (stretch.start <= length / 100) return sign > 0 && share <= 0.3;
  const reachesTheEnd = stretch.end >= length * 0.99;
  if (sign > 0) return share <= (reachesTheEnd ? 0.9 : 0.5);
  return share <= (reachesTheEnd ? 0.7 : 0.9);
}

/** The least excess worth telling, and the least dispersion, of exact amounts. */
function scaleOf(
  { measure, sign }: Signal,
  { totals, leastSurge }: Site,
): Readonly<{ excess: number; dispersion: number }> {
  // Requests come a visit at a time, and a few long visits together happen by chance.
  if (measure === "requests") return { excess: leastSurge, dispersion: leastSurge / (sign > 0 ? 8 : 16) };
  if (measure === "server_errors") return { excess: 10, dispersion: 1 };
  if (measure === "client_errors") return { excess: Math.max(30, leastSurge / 4), dispersion: 1 };
  if (measure === "response_time") return { excess: 15, dispersion: 0.2 };
  const sizes = totals.bytes.map((bytes, i) => bytes / totals.requests[i]).filter((size) => size > 0);
  const size = medianOf(sizes) || 1;
  return { excess: Math.max(10 * leastSurge * size, sumOf(totals.bytes) / 50, 1e7), dispersion: size };
}

export function rulesOf(signal: Signal, site: Site, grid: Grid, { isSlice = false, isSampled = false }): Rules {
  const { excess, dispersion } = scaleOf(signal, site);
  const weights: Partial<Record<Amount, number>> = site.weights;
  const weight = isSampled ? (weights[signal.amount] ?? site.weights.requests) : 1;
  // Failures and slowness are worth knowing of even if they come every night.
  const isHarm = signal.measure === "server_errors" || signal.measure === "response_time";
  return {
    sign: signal.sign,
    ratio: signal.ratios[isSlice ? 1 : 0],
    excess: Math.max(excess, 10 * weight),
    allows: (stretch) => isPlausible(signal, stretch, grid.length),
    dispersion: signal.measure === "requests" ? dispersion + weight : dispersion * weight,
    deviations: 6,
    skipsRoutine: !isHarm && !(site.tellsRoutine && isSlice && signal.sign > 0),
    largestJob: Math.max(5 * excess, sumOf(site.totals[signal.amount]) / 50),
    leastOrdinary: isSlice ? 0.3 : 0.1,
    most: isHarm ? 64 : 24,
  };
}
