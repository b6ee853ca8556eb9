import type { DataType } from "../../../core/plan/types";
import type { Long, Value } from "../../../core/plan/values";
import { toNumber } from "../../../core/values/decimal";
import { sizeOfValue } from "../../../core/vectors/value-dictionary";
import type { Sketch } from "./sketches";

// The frequent-items sketch that Spark uses. Its hash table decides which counts it samples and the order of items that
// tie, so the table here is laid out as Spark's is.

type Counter = { readonly item: Value; readonly hash: number; count: number };
/** A hash table with linear probing. Its length is a power of two. */
type Slots = (Counter | undefined)[];

const FEWEST_SLOTS = 8;
const FULLEST = 0.75;
const SAMPLE_SIZE = 1024;
const GOLDEN_SECTION = (Math.sqrt(5) - 1) / 2;
const EMPTY_BYTES = 400;
/** The counter, its slots and its entry in a `Map`. */
const COUNTER_BYTES = 120;

/** A `Map` takes the two zeros for one key, and Spark counts them apart. */
const keyOf = (item: Value) => (Object.is(item, -0) ? "-0" : item);

/** Counts every item until its table is full. Then it takes the median from all counts, and forgets what is left at 0. */
export class FrequentItems implements Sketch {
  byteLength = EMPTY_BYTES;
  private readonly counters = new Map<Value, Counter>();
  private slots = tableOf([], FEWEST_SLOTS);
  /** How much has been taken from the counts, and so the most by which one can be too low. */
  private taken = 0;
  private nulls = 0;

  constructor(
    private readonly wanted: number,
    private readonly tracked: number,
    private readonly hashOf: (item: Value) => number,
  ) {}

  add(item: Value): void {
    if (item === null) {
      this.nulls++;
      return;
    }
    const known = this.counters.get(keyOf(item));
    if (known) {
      known.count++;
      return;
    }
    const counter = { item, hash: this.hashOf(item), count: 1 };
    this.counters.set(keyOf(item), counter);
    this.byteLength += COUNTER_BYTES + sizeOfValue(item);
    place(counter, this.slots);
    const capacity = this.slots.length * FULLEST;
    if (this.counters.size <= capacity) return;
    if (capacity < this.tracked) this.slots = doubled(this.slots);
    else this.purge();
  }

  /** Spark stores the sketch, loads it and merges it into an empty one before it reads the items. */
  result(): Value {
    let merged = tableOf([], FEWEST_SLOTS);
    for (const [index, counter] of scattered(tableOf(this.slots, this.slots.length)).entries()) {
      place(counter, merged);
      if (index + 1 > merged.length * FULLEST) merged = doubled(merged);
    }
    const items = scattered(merged)
      .filter(({ count }) => count >= this.taken)
      .map(({ item, count }): [Value, number] => [item, count + this.taken]);
    if (this.nulls > 0) items.push([null, this.nulls]);
    return items.sort((a, b) => b[1] - a[1]).slice(0, this.wanted);
  }

  private purge(): void {
    const { slots } = this;
    const all = slots.filter((counter) => counter !== undefined);
    const sample = Float64Array.from(all.slice(0, SAMPLE_SIZE), ({ count }) => count).sort();
    const median = sample[sample.length >> 1];
    this.taken += median;
    for (const counter of all) {
      counter.count -= median;
      if (counter.count > 0) continue;
      this.counters.delete(keyOf(counter.item));
      this.byteLength -= COUNTER_BYTES + sizeOfValue(counter.item);
    }
    // Starting at an empty slot keeps in order a run that wraps round the table's end.
    const start = slots.indexOf(undefined);
    const kept = [...slots.slice(start), ...slots.slice(0, start)].filter((counter) => counter && counter.count > 0);
    this.slots = tableOf(kept, slots.length);
  }
}

function place(counter: Counter, slots: Slots): void {
  const mask = slots.length - 1;
  let slot = counter.hash & mask;
  while (slots[slot]) slot = (slot + 1) & mask;
  slots[slot] = counter;
}

function tableOf(counters: Slots, length: number): Slots {
  const slots: Slots = new Array(length).fill(undefined);
  for (const counter of counters) if (counter) place(counter, slots);
  return slots;
}

const doubled = (slots: Slots) => tableOf(slots, 2 * slots.length);

/** The counters in the order in which Spark visits them: by long strides that reach every slot once. */
function scattered(slots: Slots): Counter[] {
  const stride = (slots.length * GOLDEN_SECTION) | 1;
  return slots.map((_, step) => slots[(step * stride) % slots.length]).filter((counter) => counter !== undefined);
}

/** Java's `hashCode` of a value of a type, with its bits mixed by the last step of MurmurHash3. */
export function itemHasher(type: DataType): (item: Value) => number {
  const hashCode = javaHasher(type);
  const mix = (bits: bigint, factor: bigint) => BigInt.asUintN(64, (bits ^ (bits >> 33n)) * factor);
  return (item) => {
    const start = BigInt.asUintN(64, BigInt(hashCode(item as never)));
    return Number(BigInt.asIntN(32, mix(mix(mix(start, 0xff51afd7ed558ccdn), 0xc4ceb9fe1a85ec53n), 1n)));
  };
}

function javaHasher(type: DataType): (item: never) => number {
  switch (type.kind) {
    case "boolean":
      return (item: boolean) => (item ? 1231 : 1237);
    case "string":
      return stringHash;
    case "float":
      return floatHash;
    case "double":
      return doubleHash;
    case "decimal":
      return (item: bigint) => scalaHash(toNumber(item, type.scale));
    case "bigint":
    case "timestamp":
    case "timestamp_ntz":
      return longHash;
    default:
      return (item: number) => item;
  }
}

function stringHash(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
  return hash;
}

const bits = new DataView(new ArrayBuffer(8));

function floatHash(value: number): number {
  bits.setFloat32(0, value);
  return bits.getInt32(0);
}

function doubleHash(value: number): number {
  bits.setFloat64(0, value);
  return bits.getInt32(0) ^ bits.getInt32(4);
}

function longHash(value: Long): number {
  bits.setBigInt64(0, BigInt(value));
  return bits.getInt32(0) ^ bits.getInt32(4);
}

/** Scala hashes a number as the narrowest type that holds it. */
function scalaHash(value: number): number {
  if (Number.isInteger(value)) return (value | 0) === value ? value : longHash(value);
  return Math.fround(value) === value ? floatHash(value) : doubleHash(value);
}
