import { MINUTE, type Series, type Stretch, widthOf } from "./series";

// The scan statistic: of all the windows of a series, the one whose rate differs most surely from the rate outside it.

/** What a window must show to be worth telling, however sure it is. */
export type Floors = Readonly<{
  /** 1 looks for a rise, and -1 for a fall. */
  sign: 1 | -1;
  /** How many times higher, or lower, than expected the amount must be. */
  ratio: number;
  excess: number;
  /** Whether a window is where such a change can be told from the ordinary state of the log. */
  allows: (stretch: Stretch) => boolean;
}>;

/** `score` is the Poisson deviance, which is the square of a z-score if the amounts are independent counts. */
export type Window = Stretch & Readonly<{ actual: number; expected: number; score: number }>;

export function devianceOf(actual: number, expected: number): number {
  return 2 * ((actual > 0 ? actual * Math.log(actual / expected) : 0) - actual + expected);
}

function runningSums(values: Float64Array): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let i = 0; i < values.length; i++) sums[i + 1] = sums[i] + values[i];
  return sums;
}

type Judge = (start: number, end: number) => Window | undefined;

/** A few large downloads are what any site has. A window's amount must be spread over at least this many. */
const LEAST_PARTS = 8;

function judgeOf({ amount, exposure, squares }: Series, { sign, ratio, excess, allows }: Floors): Judge {
  const amounts = runningSums(amount);
  const exposures = runningSums(exposure);
  const allSquares = squares && runningSums(squares);
  const allAmount = amounts[amount.length];
  const allExposure = exposures[amount.length];
  return (start, end) => {
    const actual = amounts[end] - amounts[start];
    const inside = exposures[end] - exposures[start];
    const outside = allExposure - inside;
    const expected = (Math.max(allAmount - actual, 0) * inside) / outside;
    const isLarge = sign > 0 ? actual >= ratio * expected : actual * ratio <= expected;
    if (!isLarge || sign * (actual - expected) < excess || outside < allExposure / 100 || inside <= 0) return undefined;
    if (!allows({ start, end })) return undefined;
    if (allSquares && actual ** 2 < LEAST_PARTS * (allSquares[end] - allSquares[start])) return undefined;
    const rate = allAmount / allExposure;
    const score = devianceOf(actual, rate * inside) + devianceOf(allAmount - actual, rate * outside);
    return { start, end, actual, expected, score };
  };
}

/** Of two windows that differ only by empty buckets, the narrower is better. */
function better(a: Window | undefined, b: Window | undefined): Window | undefined {
  if (!a || !b) return a ?? b;
  return (b.score - a.score || widthOf(a) - widthOf(b)) > 0 ? b : a;
}

/** Tries widths a third apart, at overlapping places, and then moves the best window's edges while that helps. */
function bestWithin({ start, end }: Stretch, judge: Judge): Window | undefined {
  let best: Window | undefined;
  for (let width = 1; width <= end - start; width = Math.ceil(width * 1.33)) {
    const stride = Math.ceil(width / 6);
    for (let at = start; at + width < end; at += stride) best = better(best, judge(at, at + width));
    best = better(best, judge(end - width, end));
  }
  for (let round = 0; best && round < 2; round++) {
    const reach = widthOf(best);
    const { start: first, end: last }: Stretch = best;
    for (let at = Math.max(start, first - reach); at < last; at++) best = better(best, judge(at, last));
    const from: number = best?.start ?? first;
    for (let at = from + 1; at <= Math.min(end, last + reach); at++) best = better(best, judge(from, at));
  }
  return best;
}

/** The run of buckets in a window that looks most like the time outside it, if that run is long and plainly so. */
function lullIn(window: Window, { amount, exposure, grid }: Series): Stretch | undefined {
  let inside = 0;
  for (let i = window.start; i < window.end; i++) inside += exposure[i];
  const usual = window.expected / inside;
  const change = window.actual / inside - usual;
  let best = { start: 0, end: 0, lack: 0 };
  let run = { start: window.start, lack: 0 };
  for (let i = window.start; i < window.end; i++) {
    // A bucket adds to the run if it shows less than a quarter of the window's change.
    const lack = run.lack + exposure[i] / 4 - (amount[i] - usual * exposure[i]) / change;
    run = lack > 0 ? { start: run.start, lack } : { start: i + 1, lack: 0 };
    if (run.lack > best.lack) best = { ...run, end: i + 1 };
  }
  const isLong = widthOf(best) >= widthOf(window) / 4 && widthOf(best) * grid.step >= 10 * MINUTE;
  const isPlain = best.lack >= inside / 25 && Math.abs(change) * best.lack >= 3;
  return isLong && isPlain && best.start > window.start && best.end < window.end ? best : undefined;
}

/** The best window of a series. Two bursts with a lull between them are not one window. */
export function bestWindow(series: Series, floors: Floors): Window | undefined {
  const judge = judgeOf(series, floors);
  let best = bestWithin({ start: 0, end: series.amount.length }, judge);
  for (let lull = best && lullIn(best, series); best && lull; lull = lullIn(best, series)) {
    const before = bestWithin({ start: best.start, end: lull.start }, judge);
    const side = better(before, bestWithin({ start: lull.end, end: best.end }, judge));
    if (!side) return undefined;
    best = side;
  }
  return best;
}
