import { expect, test } from "vitest";
import { Random } from "../../../bin/build/sample/random";
import { DAY, HOUR } from "../display/time-grid";
import { episodesOf } from "./episodes";
import { rhythmOf } from "./rhythm";
import { likenessOf, MINUTE, partsOutside } from "./series";

const STEP = 5 * MINUTE;
const gridOf = (days) => ({ from: Date.UTC(2025, 8, 1), step: STEP, length: (days * DAY) / STEP });
const levelAt = (bucket) => 100 * Math.exp(Math.sin((2 * Math.PI * bucket * STEP) / DAY));

/** Counts that follow a daily wave, times `factorAt`, with noise that is ten times a Poisson's variance. */
function counts(random, grid, factorAt = () => 1) {
  return Float64Array.from({ length: grid.length }, (_, bucket) => {
    const mean = levelAt(bucket) * factorAt(bucket);
    const noise = (random.between(-1000, 1000) / 1000) * Math.sqrt(30 * mean);
    return Math.max(0, Math.round(mean + noise));
  });
}

function episodes(amount, grid, sign) {
  const exposure = rhythmOf(amount, new Float64Array(grid.length).fill(1), grid);
  const rules = { sign, ratio: 1.6, excess: 150, allows: ({ start, end }) => end - start < grid.length / 2 };
  const bounds = { dispersion: 1, deviations: 6, skipsRoutine: true, largestJob: 0, most: 24, leastOrdinary: 0.3 };
  return episodesOf({ grid, amount, exposure }, { ...rules, ...bounds }).episodes;
}

const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8];

test.each(SEEDS)("a change of any length is found with its edges, and nothing else is, seed %i", (seed) => {
  const random = new Random(seed);
  const grid = gridOf(random.between(3, 9));
  const start = random.between(100, grid.length - 200);
  const planted = { start, end: start + random.between(12, 100) };
  const sign = seed % 2 ? 1 : -1;
  const amount = counts(random, grid, (i) => (i >= planted.start && i < planted.end ? 4 ** sign : 1));
  const found = episodes(amount, grid, sign);
  expect(found).toHaveLength(1);
  expect(likenessOf(found[0], planted)).toBeGreaterThan(0.8);
  expect(episodes(amount, grid, -sign)).toEqual([]);
});

test("the rhythm is not bent by a surge that lasts a day of five", () => {
  const grid = gridOf(5);
  const amount = counts(new Random(1), grid, (i) => (i >= 500 && i < 788 ? 3 : 1));
  const rhythm = rhythmOf(amount, new Float64Array(grid.length).fill(1), grid);
  const errors = rhythm.map((expected, i) => Math.abs(Math.log(expected / levelAt(i))));
  expect(Math.max(...errors)).toBeLessThan(0.25);
});

test("a nightly job is routine, and the same burst at noon is not", () => {
  const grid = gridOf(7);
  const isJob = (i) => (i * STEP) % DAY === 3 * HOUR;
  const noon = (3 * DAY + 12 * HOUR) / STEP;
  const amount = counts(new Random(2), grid).map((count, i) => count + (isJob(i) || i === noon ? 2000 : 0));
  expect(episodes(amount, grid, 1)).toMatchObject([{ start: noon, end: noon + 1 }]);
});

test("a stretch without others keeps what lies before, between and after them", () => {
  const others = [
    { start: 4, end: 6 },
    { start: 0, end: 2 },
    { start: 20, end: 30 },
  ];
  expect(partsOutside({ start: 1, end: 9 }, others)).toEqual([
    { start: 2, end: 4 },
    { start: 6, end: 9 },
  ]);
});
