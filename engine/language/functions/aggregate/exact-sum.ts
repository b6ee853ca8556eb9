import { type Long, toLong, type Value } from "../../../core/plan/values";
import { numberVector } from "../../../core/vectors/build";
import { grown } from "../../../core/vectors/grow";
import { sizeOfValue } from "../../../core/vectors/value-dictionary";
import { type NumberArray, type NumberVector, type Vector, valuesOf } from "../../../core/vectors/vector";
import { NumericAccumulator } from "./accumulator";
import { Count } from "./count";
import { suitsLanes, sumByGroup } from "./lanes";

const { MAX_SAFE_INTEGER } = Number;
const CARRY_BYTES = 4 * sizeOfValue(0n);

/** Sums whole numbers in a double for as long as that is exact, and carries what is more into a `bigint`. */
export class ExactSum extends NumericAccumulator {
  private readonly carries = new Map<number, bigint>();
  /** 1 for a group that has had a value, if its double does not show that by differing from 0. */
  private filled = new Uint8Array(0);
  /** No group's double is larger than this. While it is safe, no addition need be checked. */
  private bound = 0;

  /** With `keepsNumbers`, `finish` would leave any `number` as it is. */
  constructor(
    private readonly finish: (sum: Long, group: number) => Value,
    private readonly keepsNumbers = false,
  ) {
    super(1);
  }

  override get byteLength(): number {
    return super.byteLength + this.filled.byteLength + this.carries.size * CARRY_BYTES;
  }

  override reserve(groupCount: number): void {
    super.reserve(groupCount);
    this.filled = grown(this.filled, groupCount);
  }

  add([input]: readonly Vector[], groups: Uint32Array): void {
    this.bound += input.encoding === "numbers" ? magnitudeOf(input) : Number.POSITIVE_INFINITY;
    if (input.encoding === "numbers" && this.bound <= MAX_SAFE_INTEGER) this.addUnchecked(input, groups);
    else if (input.encoding === "numbers") this.addChecked(input.values, input.nulls, groups);
    else this.addChecked(valuesOf(input) as (Long | null)[], null, groups);
  }

  combine(into: number, first: number, second: number): void {
    const { state, filled, carries } = this;
    const addend = state[second];
    const isFilled = Number(this.hasValue(first) || this.hasValue(second));
    state[into] = state[first];
    filled[into] = isFilled;
    if (carries.size > 0) {
      const carry = (carries.get(first) ?? 0n) + (carries.get(second) ?? 0n);
      if (carry === 0n) carries.delete(into);
      else carries.set(into, carry);
    }
    this.addLong(into, addend);
    this.bound = Number.POSITIVE_INFINITY;
  }

  override results(start: number, end: number): Vector {
    if (!this.keepsNumbers || this.carries.size > 0) return super.results(start, end);
    const sums = this.state.slice(start, end);
    let nulls: Uint8Array | null = null;
    for (let i = sums.indexOf(0); i >= 0; i = sums.indexOf(0, i + 1)) {
      if (this.hasValue(start + i)) continue;
      nulls ??= new Uint8Array(sums.length);
      nulls[i] = 1;
    }
    return numberVector(sums, nulls);
  }

  protected result(group: number): Value {
    const sum = this.state[group];
    const carry = this.carries.size > 0 ? this.carries.get(group) : undefined;
    return this.hasValue(group) ? this.finish(carry ? toLong(carry + BigInt(sum)) : sum, group) : null;
  }

  private hasValue(group: number): boolean {
    return this.state[group] !== 0 || this.filled[group] === 1;
  }

  private addUnchecked({ values, nulls }: NumberVector, groups: Uint32Array): void {
    if (nulls) addPresent(this.state, this.filled, values, groups, nulls);
    else if (suitsLanes(this.groupCount, groups.length)) this.addByLanes(values, groups);
    else addAll(this.state, this.filled, values, groups);
  }

  private addByLanes(values: NumberArray, groups: Uint32Array): void {
    for (const [group, sum] of sumByGroup(values, groups, this.groupCount).entries()) {
      if (Object.is(sum, -0)) continue;
      this.state[group] += sum;
      this.filled[group] = 1;
    }
  }

  private addChecked(values: ArrayLike<Long | null>, nulls: Uint8Array | null, groups: Uint32Array): void {
    for (let row = 0; row < groups.length; row++) {
      const value = values[row];
      if (value === null || nulls?.[row]) continue;
      this.addLong(groups[row], typeof value === "bigint" ? toLong(value) : value);
      this.filled[groups[row]] = 1;
    }
  }

  private addLong(group: number, value: Long): void {
    const sum = this.state[group];
    if (typeof value === "number" && Math.abs(sum + value) <= MAX_SAFE_INTEGER) {
      this.state[group] = sum + value;
    } else {
      this.carries.set(group, (this.carries.get(group) ?? 0n) + BigInt(sum) + BigInt(value));
      this.state[group] = 0;
    }
  }
}

/** At least the sum of the values' sizes. The slot of a null may hold NaN. */
function magnitudeOf({ values }: NumberVector): number {
  if (values instanceof Float64Array) return magnitudeOfDoubles(values);
  return values.length * (values instanceof Int32Array ? bitsOf(values) + 1 : 2 ** 15);
}

function magnitudeOfDoubles(values: Float64Array): number {
  let total = 0;
  for (let row = 0, { length } = values; row < length; row++) total += Math.abs(values[row]) || 0;
  return total;
}

function bitsOf(values: Int32Array): number {
  let bits = 0;
  for (let row = 0, { length } = values; row < length; row++) bits |= values[row] ^ (values[row] >> 31);
  return bits;
}

function addAll(sums: Float64Array, filled: Uint8Array, values: NumberArray, groups: Uint32Array): void {
  for (let row = 0, { length } = groups; row < length; row++) {
    const group = groups[row];
    const sum = sums[group] + values[row];
    sums[group] = sum;
    if (sum === 0) filled[group] = 1;
  }
}

function addPresent(
  sums: Float64Array,
  filled: Uint8Array,
  values: NumberArray,
  groups: Uint32Array,
  nulls: Uint8Array,
) {
  for (let row = 0, { length } = groups; row < length; row++) {
    if (nulls[row] !== 0) continue;
    sums[groups[row]] += values[row];
    filled[groups[row]] = 1;
  }
}

export class ExactAverage extends ExactSum {
  private readonly counts: Count;

  constructor(finish: (sum: Long, count: number) => Value) {
    const counts = new Count();
    super((sum, group) => finish(sum, counts.result(group)));
    this.counts = counts;
  }

  override get byteLength(): number {
    return super.byteLength + this.counts.byteLength;
  }

  override reserve(groupCount: number): void {
    super.reserve(groupCount);
    this.counts.reserve(groupCount);
  }

  override add(args: readonly Vector[], groups: Uint32Array): void {
    super.add(args, groups);
    this.counts.add(args, groups);
  }

  override combine(into: number, first: number, second: number): void {
    super.combine(into, first, second);
    this.counts.combine(into, first, second);
  }
}
