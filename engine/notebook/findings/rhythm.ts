import { DAY, HOUR } from "../display/time-grid";
import type { TimeSpan } from "../display/time-span";
import { coarsened, type Grid, MINUTE, medianOf, sumOf, timeAt } from "./series";

// A site's rhythm: a regression of the logarithm of its requests on the time of day, the day of the week and a slow
// trend. Buckets that the curve does not fit lose their weight, so it needs no quiet period to learn from.

/** One term of the regression. `shrinkage` pulls its coefficient to zero, as that many buckets would. */
type Term = Readonly<{ at: (time: number) => number; shrinkage: number; least?: number; most?: number }>;

type Point = Readonly<{ time: number; count: number }>;

/** The time after midnight UTC at which the site is quietest. Its days begin then, wherever its visitors live. */
function nightOf(points: readonly Point[]): number {
  const angleOf = (time: number) => (2 * Math.PI * time) / DAY;
  const pull = (wave: (angle: number) => number) =>
    sumOf(points.map(({ time, count }) => Math.log1p(count) * wave(angleOf(time))));
  const peak = (Math.atan2(pull(Math.sin), pull(Math.cos)) / (2 * Math.PI)) * DAY;
  return peak + DAY / 2;
}

function wavesOf(count: number, shrinkage: number, applies = (_time: number) => true): Term[] {
  return Array.from({ length: count }, (_, i) => i + 1).flatMap((perDay) =>
    [Math.sin, Math.cos].map((wave) => ({
      at: (time: number) => (applies(time) ? wave((2 * Math.PI * perDay * time) / DAY) : 0),
      shrinkage: shrinkage * perDay ** 2,
    })),
  );
}

/** A log gets only the terms that it is long enough to tell from an incident. */
function termsFor(points: readonly Point[], from: number, length: number): Term[] {
  const terms: Term[] = [{ at: () => 1, shrinkage: 0 }];
  if (length < HOUR * 1.5) return terms;
  if (length < DAY * 0.9) return [...terms, ...wavesOf(length < 10 * HOUR ? 1 : 2, 0.02)];
  terms.push(...wavesOf(length < 3 * DAY ? 3 : 6, 0.02));

  const wholeDays = points.filter(({ time }) => time < from + Math.max(1, Math.floor(length / DAY)) * DAY);
  const night = nightOf(wholeDays);
  const weekdayOf = (time: number) => new Date(time - ((((time - night) % DAY) + DAY) % DAY) + 9 * HOUR).getUTCDay();
  const isWeekend = (time: number) => weekdayOf(time) % 6 === 0;
  // With only one weekend to go by, a busy one cannot be told from a surge, and a dead one from an outage.
  const bounds = length < 10 * DAY ? { least: Math.log(0.1), most: 0 } : {};
  const weekendShare = points.filter(({ time }) => isWeekend(time)).length / points.length;
  if (weekendShare > 0.05 && weekendShare < 0.95) {
    terms.push({ at: (time) => Number(isWeekend(time)), shrinkage: 0.1, ...bounds }, ...wavesOf(2, 0.5, isWeekend));
  }
  if (length >= 20 * DAY) {
    terms.push(
      ...[0, 1, 2, 3, 4, 5, 6].map((day) => ({ at: (time: number) => Number(weekdayOf(time) === day), shrinkage: 1 })),
    );
  }
  const bends = length < 6 * DAY ? 0 : Math.min(Math.ceil(length / (20 * DAY)), 12);
  for (let bend = 1; bend <= bends; bend++) {
    terms.push({ at: (time) => Math.cos((Math.PI * bend * (time - from)) / length), shrinkage: points.length / 50 });
  }
  return terms;
}

const SWEEPS = 25;
const ROUNDS = 12;

/** Iteratively reweighted least squares, solved a coefficient at a time. */
function coefficientsOf(terms: readonly Term[], points: readonly Point[]): number[] {
  const columns = terms.map(({ at }) => Float64Array.from(points, ({ time }) => at(time)));
  const logs = Float64Array.from(points, ({ count }) => Math.log1p(count));
  const coefficients = terms.map((_, i) => (i === 0 ? medianOf(logs) : 0));
  const residuals = logs.map((each) => each - coefficients[0]);
  for (let round = 0; round < ROUNDS; round++) {
    const spread = Math.max(1.48 * medianOf(residuals.map(Math.abs)), 0.05);
    // Huber's weights find the neighbourhood of the answer, and Tukey's then ignore the outliers altogether.
    const weights = residuals.map((residual) => {
      const distance = Math.abs(residual) / spread;
      return round < ROUNDS / 2 ? Math.min(1, 0.7 / distance) : Math.max(0, 1 - (distance / 4) ** 2) ** 2;
    });
    let settled = 0;
    for (let turn = 0; turn < SWEEPS * terms.length && settled < terms.length; turn++) {
      const j = turn % terms.length;
      const { shrinkage, least = -Infinity, most = Infinity } = terms[j];
      const values = columns[j];
      let slope = -shrinkage * coefficients[j];
      let curvature = shrinkage + 1e-9;
      for (let i = 0; i < values.length; i++) {
        slope += weights[i] * values[i] * residuals[i];
        curvature += weights[i] * values[i] ** 2;
      }
      const change = Math.min(Math.max(coefficients[j] + slope / curvature, least), most) - coefficients[j];
      coefficients[j] += change;
      settled = Math.abs(change) < 0.001 ? settled + 1 : 0;
      for (let i = 0; i < values.length; i++) residuals[i] -= change * values[i];
    }
  }
  return coefficients;
}

/**
 * The share of each bucket that the log covers. It does not cover a hole of a third of its length, such as missing
 * files leave. That much silence would pass for the ordinary state, and all the traffic for a surge.
 */
export function coverageOf(requests: Float64Array, grid: Grid, { first, last }: TimeSpan): Float64Array {
  const covered = new Float64Array(grid.length).fill(1);
  covered[0] -= (first - grid.from) / grid.step;
  covered[grid.length - 1] -= Math.max(0, grid.length - (last + 1000 - grid.from) / grid.step);
  let silentFrom = 0;
  for (const [bucket, count] of requests.entries()) {
    if (count === 0) continue;
    if (bucket - silentFrom > grid.length / 3) covered.fill(0, silentFrom, bucket);
    silentFrom = bucket + 1;
  }
  return covered;
}

/** How many requests each bucket would ordinarily have. */
export function rhythmOf(requests: Float64Array, covered: Float64Array, grid: Grid): Float64Array {
  const length = grid.length * grid.step;
  // The points are wide enough to hold several visits each, but not so wide that they blur the day.
  const wanted = Math.max(
    length / 700,
    Math.min(length / 60, 15 * MINUTE),
    (50 * sumOf(covered) * grid.step) / sumOf(requests),
  );
  const factor = Math.max(1, Math.round(Math.min(wanted, 2 * HOUR, length / 12) / grid.step));
  const counts = coarsened(requests, factor).slice(0, Math.floor(grid.length / factor));
  const shares = coarsened(covered, factor);
  const all = Array.from(counts, (count, i) => ({ time: timeAt(grid, (i + 0.5) * factor), count }));
  const points = all.filter((_, i) => shares[i] > 0);
  const terms = termsFor(points, grid.from, length);
  const coefficients = coefficientsOf(terms, points);

  const levels = new Map<number, number>();
  const stride = Math.max(1, Math.round(Math.min(length / 200, 15 * MINUTE) / grid.step));
  return requests.map((_, bucket) => {
    const middle = (Math.floor(bucket / stride) + 0.5) * stride;
    const logarithm = levels.get(middle) ?? sumOf(terms.map(({ at }, j) => coefficients[j] * at(timeAt(grid, middle))));
    levels.set(middle, logarithm);
    return Math.max(Math.expm1(logarithm), 0.5) / factor;
  });
}

/** People follow the site's rhythm, and monitors and crawlers keep a steady pace. This gives the one that fits. */
export function paceOf(requests: Float64Array, rhythm: Float64Array, steady: Float64Array, grid: Grid): Float64Array {
  // The pieces are wide enough that each has a run of an hourly job.
  const factor = Math.ceil(Math.min((2 * HOUR) / grid.step, grid.length / 6));
  const counts = coarsened(requests, factor);
  const misfitOf = (pace: Float64Array) => {
    const expected = coarsened(pace, factor);
    const scale = medianOf(counts.map((count, i) => count / expected[i]).filter(Number.isFinite));
    return sumOf(counts.map((count, i) => Math.abs(Math.sqrt(count) - Math.sqrt(scale * expected[i]))));
  };
  return misfitOf(steady) < misfitOf(rhythm) ? steady : rhythm;
}
