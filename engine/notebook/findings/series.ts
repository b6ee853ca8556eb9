import { lengthOf, STEPS } from "../display/time-grid";
import type { TimeSpan } from "../display/time-span";

// Amounts in equal buckets of time. Buckets ignore the zone, so that the same things are found in every zone.

export const MINUTE = 60_000;

/** `length` buckets of `step` milliseconds, the first of which starts at `from`. */
export type Grid = Readonly<{ from: number; step: number; length: number }>;

/** The buckets from `start` up to `end`, which is left out. */
export type Stretch = Readonly<{ start: number; end: number }>;

/**
 * In an ordinary bucket `amount` is in proportion to `exposure`, as errors are to requests. Where one request can add
 * very much to the amount, `squares` has the sum of the squares of what each added.
 */
export type Series = Readonly<{ grid: Grid; amount: Float64Array; exposure: Float64Array; squares?: Float64Array }>;

const USUAL_BUCKETS = 2000;
const MOST_BUCKETS = 30_000;

/** Buckets are a minute long or less where the log's length allows, so that a short burst is not lost in one. */
export function gridOver({ first, last, count }: TimeSpan): Grid {
  const lengths = STEPS.map(lengthOf);
  const stepFor = (buckets: number) => lengths.find((each) => each * buckets > last - first) ?? Math.max(...lengths);
  const step = Math.max(
    Math.min(stepFor(USUAL_BUCKETS), MINUTE),
    stepFor(Math.min(Math.max(count, USUAL_BUCKETS), MOST_BUCKETS)),
  );
  const from = Math.floor(first / step) * step;
  return { from, step, length: Math.floor((last - from) / step) + 1 };
}

export const timeAt = ({ from, step }: Grid, bucket: number) => from + bucket * step;

export const widthOf = ({ start, end }: Stretch) => end - start;

export const overlapOf = (a: Stretch, b: Stretch) => Math.max(0, Math.min(a.end, b.end) - Math.max(a.start, b.start));

/** The share of the time in either stretch that is in both. */
export const likenessOf = (a: Stretch, b: Stretch) => overlapOf(a, b) / (widthOf(a) + widthOf(b) - overlapOf(a, b));

export const hullOf = (stretches: readonly Stretch[]): Stretch => ({
  start: Math.min(...stretches.map(({ start }) => start)),
  end: Math.max(...stretches.map(({ end }) => end)),
});

/** What is left of a stretch without some others. */
export function partsOutside(stretch: Stretch, others: readonly Stretch[]): Stretch[] {
  const cut = (parts: Stretch[], other: Stretch) =>
    parts
      .flatMap(({ start, end }) => [
        { start, end: Math.min(end, other.start) },
        { start: Math.max(start, other.end), end },
      ])
      .filter((part) => widthOf(part) > 0);
  return others.reduce(cut, [{ start: stretch.start, end: stretch.end }]);
}

export function sumOf(values: ArrayLike<number>, { start, end }: Stretch = { start: 0, end: values.length }): number {
  let sum = 0;
  for (let i = Math.max(start, 0); i < Math.min(end, values.length); i++) sum += values[i];
  return sum;
}

export const sumOver = (values: ArrayLike<number>, stretches: readonly Stretch[]) =>
  sumOf(stretches.map((stretch) => sumOf(values, stretch)));

export const medianOf = (values: ArrayLike<number>) => Float64Array.from(values).sort()[values.length >> 1] ?? 0;

/** The sums of each `factor` neighbours. */
export function coarsened(values: Float64Array, factor: number): Float64Array {
  const sums = new Float64Array(Math.ceil(values.length / factor));
  return sums.map((_, i) => sumOf(values, { start: i * factor, end: (i + 1) * factor }));
}
