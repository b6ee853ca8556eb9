import { inSteps, type Steps } from "../../../core/vectors/steps";
import { sequence } from "../../../core/vectors/take";

/** A part of a sort key: an unsigned number of `bits` bits for each row. */
export type Word = Readonly<{ values: Uint32Array; bits: number }>;

/** More buckets than this miss the processor's cache too often. */
const MOST_DIGIT_BITS = 11;

/** The row numbers in order of their words, of which the first counts most. Rows that tie keep their order. */
export function* orderBy(words: readonly Word[], length: number): Steps<Uint32Array> {
  let rows = sequence(length);
  if (yield* isOrdered(words, length)) return rows;
  let [keys, nextKeys, nextRows]: Uint32Array[] = [0, 1, 2].map(() => new Uint32Array(length));
  for (const { values, bits } of words.toReversed()) {
    yield* inSteps(length, (start, end) => gatherInto(keys, values, rows, start, end));
    const digitBits = Math.ceil(bits / Math.ceil(bits / MOST_DIGIT_BITS));
    for (let shift = 0; shift < bits; shift += digitBits) {
      const pass = { keys, rows, nextKeys, nextRows, shift, places: new Uint32Array(1 << digitBits) };
      yield* inSteps(length, (start, end) => count(pass, start, end));
      if (pass.places.includes(length)) continue;
      countsToPlaces(pass.places);
      yield* inSteps(length, (start, end) => move(pass, start, end));
      [keys, nextKeys, rows, nextRows] = [nextKeys, keys, nextRows, rows];
    }
  }
  return rows;
}

type Pass = Readonly<Record<"keys" | "rows" | "nextKeys" | "nextRows" | "places", Uint32Array> & { shift: number }>;

function gatherInto(keys: Uint32Array, values: Uint32Array, rows: Uint32Array, start: number, end: number): void {
  for (let i = start; i < end; i++) keys[i] = values[rows[i]];
}

function count({ keys, shift, places }: Pass, start: number, end: number): void {
  const mask = places.length - 1;
  for (let i = start; i < end; i++) places[(keys[i] >>> shift) & mask]++;
}

/** Turns the size of each bucket into where it starts. */
export function countsToPlaces(counts: Uint32Array, first = 0): void {
  for (let bucket = 0, place = first; bucket < counts.length; bucket++) {
    const size = counts[bucket];
    counts[bucket] = place;
    place += size;
  }
}

function move({ keys, rows, nextKeys, nextRows, shift, places }: Pass, start: number, end: number): void {
  const mask = places.length - 1;
  for (let i = start; i < end; i++) {
    const key = keys[i];
    const place = places[(key >>> shift) & mask]++;
    nextKeys[place] = key;
    nextRows[place] = rows[i];
  }
}

function* isOrdered(words: readonly Word[], length: number): Steps<boolean> {
  let ordered = true;
  yield* inSteps(length, (start, end) => {
    for (let row = Math.max(1, start); row < end && ordered; row++) ordered = compareRows(words, row - 1, row) <= 0;
  });
  return ordered;
}

function compareRows(words: readonly Word[], a: number, b: number): number {
  for (let i = 0; i < words.length; i++) {
    const { values } = words[i];
    if (values[a] !== values[b]) return values[a] < values[b] ? -1 : 1;
  }
  return 0;
}
