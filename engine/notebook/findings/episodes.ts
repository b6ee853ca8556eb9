import { DAY, HOUR } from "../display/time-grid";
import {
  coarsened,
  MINUTE,
  medianOf,
  partsOutside,
  type Series,
  type Stretch,
  sumOf,
  sumOver,
  widthOf,
} from "./series";
import { bestWindow, devianceOf, type Floors, type Window } from "./windows";

// The episodes of a series: the windows that stand out from all that the series does at other times.

export type Rules = Floors &
  Readonly<{
    /** The variance of an amount over its mean is taken to be at least this. It is 1 for independent counts. */
    dispersion: number;
    /** How many standard deviations an episode must be from what was expected. */
    deviations: number;
    /** Whether what happens every hour, day or week is passed over. */
    skipsRoutine: boolean;
    /** A burst that comes only twice, a day apart, is taken for a job if its excess is no more than this. */
    largestJob: number;
    /** A series with more episodes than this is bursty by nature, and only those that tower over the rest count. */
    most: number;
    /** The share of the log in which a series must be ordinary, for the rest to be a fall. */
    leastOrdinary: number;
  }>;

/** A long episode can lie around a stronger one. Its own `parts` leave that out, as its amounts do. */
export type Episode = Window & Readonly<{ parts: readonly Stretch[] }>;

/** `rate` is the amount for each unit of exposure outside the episodes, which are in order of time. */
export type Scan = Readonly<{ episodes: readonly Episode[]; rate: number }>;

/** A period, and how many other times a window must have a chance to recur before it can be called routine. */
const PERIODS = [
  { period: HOUR, chances: 3, slips: [0] },
  // A job that follows the clocks moves by an hour when they change.
  { period: DAY, chances: 1, slips: [0, HOUR, -HOUR] },
  { period: 7 * DAY, chances: 1, slips: [0, HOUR, -HOUR] },
];

/** The other times at which a window recurs, if it does so in at least half of the log's hours, days or weeks. */
function routineOf(window: Window, { amount, exposure, grid }: Series, { largestJob }: Rules): Stretch[] | undefined {
  const rate = window.expected / sumOf(exposure, window);
  const excessOf = (stretch: Stretch) => sumOf(amount, stretch) - rate * sumOf(exposure, stretch);
  const excess = window.actual - window.expected;
  for (const { period, chances, slips } of PERIODS) {
    const width = widthOf(window);
    const isGap = excess < 0 && period === HOUR;
    if (period < 4 * grid.step || width * grid.step > (isGap ? period : period / 2)) continue;
    const slack = excess < 0 ? 0 : Math.ceil(Math.min(period / 30, 10 * MINUTE) / grid.step);
    const periods = Math.ceil((grid.length * grid.step) / period);
    const others = Array.from({ length: 2 * periods + 1 }, (_, i) => (i - periods) * period).filter((shift) => {
      const start = window.start + shift / grid.step;
      return shift !== 0 && start >= 0 && start + width <= grid.length;
    });
    const recurrences = others.flatMap((shift) => {
      const tries = (others.length > 3 ? slips : [0]).map((slip) => {
        const start = window.start + Math.round((shift + slip) / grid.step);
        return { start: Math.max(start - slack, 0), end: start + width + slack };
      });
      return tries.find((each) => excessOf(each) / excess > 0.4) ?? [];
    });
    const mayBeChance = recurrences.length === 1 && excess > largestJob && width * grid.step < 3 * HOUR;
    if (others.length >= chances && recurrences.length >= others.length / 2 && !mayBeChance) return recurrences;
  }
  return undefined;
}

function without(series: Series, stretches: readonly Stretch[]): Series {
  const amount = series.amount.slice();
  const exposure = series.exposure.slice();
  for (const { start, end } of stretches) {
    amount.fill(0, start, end);
    exposure.fill(0, start, end);
  }
  return { ...series, amount, exposure };
}

const rateOf = ({ amount, exposure }: Series) => sumOf(amount) / (sumOf(exposure) || 1);

/**
 * How much more a series varies than independent counts would, between pieces with a given exposure. Requests come in
 * visits and traffic drifts, so this is often 10 or more.
 */
function dispersionOf(series: Series, pieceExposure: number): number {
  const { amount, exposure } = series;
  const rate = rateOf(series);
  const size = Math.min(pieceExposure, sumOf(exposure) / 8);
  const deviances: number[] = [];
  let piece = { amount: 0, exposure: 0 };
  for (let i = 0; i < amount.length && rate > 0; i++) {
    piece.amount += amount[i];
    piece.exposure += exposure[i];
    if (piece.exposure < size * 0.999) continue;
    deviances.push(devianceOf(piece.amount, rate * piece.exposure));
    piece = { amount: 0, exposure: 0 };
  }
  return sumOf(deviances) / (deviances.length || 1);
}

/** Takes the best window out of the series, again and again. `rest` lacks the routine ones, but has the others. */
function windowsOf(series: Series, rules: Rules): Readonly<{ windows: Window[]; rest: Series }> {
  const windows: Window[] = [];
  const routine: Stretch[] = [];
  let left = series;
  for (let turn = 0; turn < 2 * rules.most && windows.length < rules.most; turn++) {
    const window = bestWindow(left, rules);
    if (!window || window.score < rules.dispersion * rules.deviations ** 2) break;
    const recurrences = rules.skipsRoutine ? routineOf(window, series, rules) : undefined;
    if (recurrences) routine.push(window, ...recurrences);
    else windows.push(window);
    left = without(left, [window, ...(recurrences ?? [])]);
  }
  return { windows, rest: without(series, routine) };
}

const PIECES = 50;

/** The rate in each of some equal pieces of a series, leaving out those without exposure. */
function ratesOf({ amount, exposure }: Series): Float64Array {
  const factor = Math.ceil(amount.length / PIECES);
  const exposures = coarsened(exposure, factor);
  return coarsened(amount, factor)
    .map((each, i) => each / exposures[i])
    .filter(Number.isFinite);
}

/** Only what was there before, and is there most of the time, can fall. The calm around a burst is no drop. */
function hasFallen(episodes: readonly Window[], ordinary: Series, rules: Rules): boolean {
  const rates = ratesOf(ordinary);
  const before = sumOf(ordinary.amount, { start: 0, end: episodes[0].start });
  return (
    before >= rules.excess / 2 &&
    rates.length >= rules.leastOrdinary * PIECES &&
    medianOf(rates) >= rateOf(ordinary) / 2
  );
}

/** Beside a flood, all the rest of the log would look like one long fall, and a real one would be lost in it. */
function withoutBursts(series: Series, rules: Rules): Series {
  const allows = (stretch: Stretch) => widthOf(stretch) <= series.grid.length / 10;
  const { windows } = windowsOf(series, { ...rules, sign: 1, ratio: 3, allows, skipsRoutine: false, most: 8 });
  // In a log that is mostly a hole, ordinary traffic is far above the mean, but not above the median of what is there.
  const usual = medianOf(ratesOf(series).filter((rate) => rate > 0));
  const bursts = windows.filter((window) => window.actual >= 3 * usual * sumOf(series.exposure, window));
  return without(series, bursts);
}

export function episodesOf(series: Series, rules: Rules): Scan {
  const { windows, rest } = windowsOf(rules.sign < 0 ? withoutBursts(series, rules) : series, rules);
  const usualScore = windows.length < rules.most ? 0 : medianOf(windows.map(({ score }) => score));
  let episodes = windows.filter(({ score }) => score >= 4 * usualScore);
  // A window that is found ordinary goes back among the rest, and raises the bar for the others.
  for (;;) {
    const ordinary = without(rest, episodes);
    const rate = rateOf(ordinary);
    const standing = episodes.flatMap((episode, i) => {
      const parts = partsOutside(episode, episodes.slice(0, i));
      const exposure = sumOver(rest.exposure, parts);
      const dispersion = Math.max(rules.dispersion, dispersionOf(ordinary, exposure));
      const expected = rate * exposure;
      const ratio = (episode.actual / expected) ** rules.sign;
      const isSure = episode.score >= dispersion * rules.deviations ** 2;
      return isSure && ratio >= rules.ratio ? [{ ...episode, expected, parts }] : [];
    });
    if (standing.length === episodes.length) {
      standing.sort((a, b) => a.start - b.start);
      const isReal = rules.sign > 0 || standing.length === 0 || hasFallen(standing, ordinary, rules);
      return { episodes: isReal ? standing : [], rate };
    }
    episodes = standing;
  }
}

/** Episodes that overlap, or that follow each other closely for their length, are one. */
export function joined(episodes: readonly Stretch[]): Stretch[] {
  const stretches: Stretch[] = [];
  for (const { start, end } of episodes.toSorted((a, b) => a.start - b.start)) {
    const last = stretches.at(-1);
    const isClose = last && start - last.end <= Math.max(1, Math.min(widthOf(last), end - start) / 2);
    if (isClose) stretches[stretches.length - 1] = { start: last.start, end: Math.max(last.end, end) };
    else stretches.push({ start, end });
  }
  return stretches;
}
