import { inSteps, type Steps } from "../../../core/vectors/steps";
import type { TextDictionary } from "../../../core/vectors/text-dictionary";
import { BATCH_ROWS } from "../../../core/vectors/vector";
import { countsToPlaces } from "./radix";

/** Fewer entries than this are quicker to compare than to deal into buckets. */
const FEW = 24;
/** One for the entries that have ended, and one for each byte. */
const BUCKETS = 257;

/** Puts codes in the order of their text, undecoded, by dealing them into buckets one byte at a time. */
export function* sortCodes(codes: Uint32Array, dictionary: TextDictionary): Steps {
  const sorter = new Sorter(codes, dictionary);
  /** Runs whose entries share their first `depth` bytes. */
  const pending = [{ start: 0, end: codes.length, depth: 0 }];
  let work = 0;
  for (let run = pending.pop(); run; run = pending.pop()) {
    const { start, end } = run;
    if (end - start <= FEW) {
      sorter.insertionSort(start, end, run.depth);
    } else {
      const depth = sorter.sharedLength(start, end, run.depth);
      const places = sorter.places.fill(0);
      yield* inSteps(end - start, (from, to) => sorter.count(start + from, start + to, depth));
      countsToPlaces(places, start);
      yield* inSteps(end - start, (from, to) => sorter.deal(start + from, start + to));
      codes.set(sorter.spare.subarray(start, end), start);
      for (let bucket = 1; bucket < BUCKETS; bucket++) {
        const [from, to] = [places[bucket - 1], places[bucket]];
        if (to - from > 1) pending.push({ start: from, end: to, depth: depth + 1 });
      }
    }
    work += end - start;
    if (work < BATCH_ROWS) continue;
    work = 0;
    yield;
  }
}

class Sorter {
  readonly places = new Uint32Array(BUCKETS);
  private readonly buckets: Uint16Array;
  readonly spare: Uint32Array;
  private readonly bytes: Uint8Array;
  private readonly offsets: Uint32Array;

  constructor(
    private readonly codes: Uint32Array,
    dictionary: TextDictionary,
  ) {
    this.buckets = new Uint16Array(codes.length);
    this.spare = new Uint32Array(codes.length);
    this.bytes = dictionary.bytes;
    this.offsets = dictionary.offsets;
  }

  /** How many bytes all the entries of a run share, given that it is at least `depth`. */
  sharedLength(start: number, end: number, depth: number): number {
    const { codes, offsets } = this;
    let shared = offsets[codes[start] + 1] - offsets[codes[start]];
    for (let i = start + 1; i < end && shared > depth; i++) {
      shared = Math.min(shared, this.firstDifference(codes[start], codes[i], depth));
    }
    return shared;
  }

  count(start: number, end: number, depth: number): void {
    const { codes, buckets, places } = this;
    for (let i = start; i < end; i++) {
      buckets[i] = this.bucketOf(codes[i], depth);
      places[buckets[i]]++;
    }
  }

  deal(start: number, end: number): void {
    const { codes, buckets, places, spare } = this;
    for (let i = start; i < end; i++) spare[places[buckets[i]]++] = codes[i];
  }

  insertionSort(start: number, end: number, depth: number): void {
    const { codes } = this;
    for (let i = start + 1; i < end; i++) {
      const code = codes[i];
      let place = i;
      for (; place > start && this.isBefore(code, codes[place - 1], depth); place--) codes[place] = codes[place - 1];
      codes[place] = code;
    }
  }

  private isBefore(a: number, b: number, depth: number): boolean {
    const at = this.firstDifference(a, b, depth);
    return this.bucketOf(a, at) < this.bucketOf(b, at);
  }

  private bucketOf(code: number, depth: number): number {
    const at = this.offsets[code] + depth;
    return at < this.offsets[code + 1] ? this.bytes[at] + 1 : 0;
  }

  private firstDifference(a: number, b: number, depth: number): number {
    const { bytes, offsets } = this;
    const aStart = offsets[a];
    const bStart = offsets[b];
    const shorter = Math.min(offsets[a + 1] - aStart, offsets[b + 1] - bStart);
    let at = depth;
    while (at < shorter && bytes[aStart + at] === bytes[bStart + at]) at++;
    return at;
  }
}
