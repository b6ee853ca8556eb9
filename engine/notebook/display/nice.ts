/** The least of 1, 2 or 5 times a power of ten that is no less than `rough`. */
export function niceStep(rough: number): number {
  if (!(rough > 0 && Number.isFinite(rough))) return 1;
  const exponent = Math.floor(Math.log10(rough));
  const digit = [1, 2, 5].find((digit) => Number(`${digit}e${exponent}`) >= rough) ?? 10;
  return Number(`${digit}e${exponent}`);
}

/** Clears the dust that arithmetic leaves on a round number: 0.30000000000000004 is 0.3. */
export const tidy = (number: number) => Number(number.toPrecision(15));

/** About `count` round numbers that span a range. */
export function niceTicks(least: number, greatest: number, count: number, whole: boolean): number[] {
  const rough = niceStep(greatest / count - least / count);
  const step = whole ? Math.max(1, rough) : rough;
  const first = Math.floor(tidy(least / step));
  const length = Math.min(Math.max(Math.ceil(tidy(greatest / step)) - first, 1), count * 2 + 2) + 1;
  return Array.from({ length }, (_, i) => tidy((first + i) * step) + 0);
}
