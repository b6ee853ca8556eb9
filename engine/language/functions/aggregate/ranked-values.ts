import { BlimpError } from "../../../core/plan/errors";
import type { DataType } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { valueVector, vectorOf } from "../../../core/vectors/build";
import { anyNull, asDoubles } from "../../../core/vectors/flat";
import { grown } from "../../../core/vectors/grow";
import { inSteps, type Steps } from "../../../core/vectors/steps";
import { type Vector, valuesOf } from "../../../core/vectors/vector";
import type { Accumulator, Slider } from "./accumulator";

/** The values of one group in rising order, NaN last. */
export type Ranked = Readonly<{ count: number; at(rank: number): number }>;

export type RankedOptions = Readonly<{
  type: DataType;
  /** The indexes of the arguments that hold the values and, if any does, how often each counts. */
  valueAt: number;
  weightAt?: number;
  /** For values that are not yet numbers. */
  convert?(value: Value): Value;
  /** Is never given an empty group. */
  finish(ranked: Ranked): Value;
}>;

/** Keeps every value, so as to find those at given ranks. */
export class RankedValues implements Accumulator {
  private length = 0;
  private groups = new Uint32Array(0);
  private values = new Float64Array(0);
  private weights = new Float64Array(0);
  private groupCount = 0;
  /** Where each group's values start, once they are laid out by group. */
  private starts = new Uint32Array(0);

  constructor(private readonly options: RankedOptions) {}

  get byteLength(): number {
    // Laying them out takes a second copy.
    return this.groups.byteLength + 2 * (this.values.byteLength + this.weights.byteLength) + 4 * this.groupCount;
  }

  reserve(groupCount: number): void {
    this.groupCount = Math.max(this.groupCount, groupCount);
  }

  add(args: readonly Vector[], groups: Uint32Array): void {
    const { input, weighting, nulls } = this.read(args);
    this.groups = grown(this.groups, this.length + groups.length);
    this.values = grown(this.values, this.length + groups.length);
    if (weighting) this.weights = grown(this.weights, this.length + groups.length);
    let at = this.length;
    for (let row = 0; row < groups.length; row++) {
      if (nulls !== null && nulls[row] !== 0) continue;
      if (weighting) this.weights[at] = checkedWeight(weighting[row]);
      this.groups[at] = groups[row];
      this.values[at++] = input[row];
    }
    this.length = at;
  }

  /** A counting sort by group. */
  *settle(): Steps {
    const { groups, values, weights, length } = this;
    const starts = new Uint32Array(this.groupCount + 2);
    yield* inSteps(length, (start, end) => {
      for (let i = start; i < end; i++) starts[groups[i] + 2]++;
    });
    for (let group = 2; group < starts.length; group++) starts[group] += starts[group - 1];
    const [laidValues, laidWeights] = [new Float64Array(length), new Float64Array(weights.length && length)];
    yield* inSteps(length, (start, end) => {
      for (let i = start; i < end; i++) {
        const at = starts[groups[i] + 1]++;
        laidValues[at] = values[i];
        if (weights.length > 0) laidWeights[at] = weights[i];
      }
    });
    for (let group = 0; group < this.groupCount; group++) groups.fill(group, starts[group], starts[group + 1]);
    [this.values, this.weights, this.starts] = [laidValues, laidWeights, starts];
  }

  results(start: number, end: number): Vector {
    const { starts, weights } = this;
    const selection = new Selection(this.values);
    const results: Value[] = [];
    for (let group = start; group < end; group++) {
      const from = starts[group];
      const to = starts[group + 1];
      const ranked =
        weights.length > 0
          ? weighted(this.values.subarray(from, to), weights.subarray(from, to))
          : selection.of(from, to);
      results.push(this.finish(ranked));
    }
    return vectorOf(this.options.type, results);
  }

  /** Counts the frame's values by rank in a Fenwick tree, so that each step takes logarithmic time. */
  *slide(args: readonly Vector[]): Steps<Slider> {
    const { input, weighting, nulls } = this.read(args);
    const sorted = new Float64Array(input).sort();
    yield;
    const tree = new Float64Array(sorted.length + 1);
    let count = 0;
    const change = (row: number, sign: number) => {
      if (nulls?.[row]) return;
      const weight = weighting ? sign * checkedWeight(weighting[row]) : sign;
      count += weight;
      for (let node = lowerBound(sorted, input[row]) + 1; node < tree.length; node += node & -node)
        tree[node] += weight;
    };
    const at = (rank: number) => {
      let node = 0;
      for (let step = 2 ** (31 - Math.clz32(sorted.length)), left = rank; step > 0; step >>= 1) {
        if (node + step >= tree.length || tree[node + step] > left) continue;
        node += step;
        left -= tree[node];
      }
      return sorted[node];
    };
    return {
      enter: (row) => change(row, 1),
      leave: (row) => change(row, -1),
      result: () => this.finish({ count, at }),
    };
  }

  private finish(ranked: Ranked): Value {
    return ranked.count === 0 ? null : this.options.finish(ranked);
  }

  private read(args: readonly Vector[]) {
    const { valueAt, weightAt, convert } = this.options;
    const input = convert ? valueVector(valuesOf(args[valueAt]).map(convert)) : args[valueAt];
    const columns = (weightAt === undefined ? [input] : [input, args[weightAt]]).map(asDoubles);
    return { input: columns[0].values, weighting: columns.at(1)?.values, nulls: anyNull(columns) };
  }
}

function checkedWeight(weight: number): number {
  if (weight >= 0) return weight;
  throw new BlimpError({
    code: "NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION",
    message: `A percentile's frequency cannot be negative, but one is ${weight}.`,
  });
}

/** The first index whose value is not below `value`, NaN being the greatest. */
function lowerBound(sorted: Float64Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] >= value || Number.isNaN(sorted[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

function weighted(values: Float64Array, weights: Float64Array): Ranked {
  const sorted = values.slice().sort();
  const totals = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) totals[lowerBound(sorted, values[i])] += weights[i];
  for (let i = 1; i < totals.length; i++) totals[i] += totals[i - 1];
  return { count: totals.at(-1) ?? 0, at: (rank) => sorted[lowerBound(totals, rank + 1)] };
}

/** Finds ranks in a run of `values` by quickselect, which reorders it. Each rank found bounds the next search. */
class Selection implements Ranked {
  count = 0;
  private start = 0;
  /** Where the numbers end, and the NaNs start. */
  private end = 0;
  private found = 0;

  constructor(private readonly values: Float64Array) {}

  /** Turns to another run. */
  of(start: number, end: number): this {
    this.count = end - start;
    this.end = moveNaNsLast(this.values, start, end);
    this.start = start;
    this.found = start - 1;
    return this;
  }

  at(rank: number): number {
    const { values, start, end, found } = this;
    const place = start + rank;
    if (place < end) {
      if (place > found) select(values, place, found + 1, end - 1);
      else if (place < found) select(values, place, start, found - 1);
      this.found = place;
    }
    return values[place];
  }
}

/** Gives where they then start. */
function moveNaNsLast(values: Float64Array, start: number, end: number): number {
  let numbersEnd = end;
  for (let i = end - 1; i >= start; i--) {
    if (!Number.isNaN(values[i])) continue;
    values[i] = values[--numbersEnd];
    values[numbersEnd] = Number.NaN;
  }
  return numbersEnd;
}

function select(values: Float64Array, rank: number, first: number, last: number): void {
  for (let low = first, high = last; low < high; ) {
    const pivot = values[low + Math.floor(Math.random() * (high - low + 1))];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const swapped = values[i];
      values[i++] = values[j];
      values[j--] = swapped;
    }
    if (rank <= j) high = j;
    else if (rank >= i) low = i;
    else return;
  }
}
