import { BlimpError } from "../../../core/plan/errors";
import type { Settings } from "../../../core/plan/settings";
import { memoryLimitOf, orRaise } from "../../../core/ports/limits";
import { formatMemory } from "../../../core/values/byte-size";
import { HEAP_WEIGHT } from "../../../core/vectors/value-dictionary";

const ADVICE = {
  collect: "Aggregate, filter or select first: z.show pages through any number of rows",
  cache: "Cache toDF() in its place, which holds rows far more compactly",
  sort: "Use top(n) or takeOrdered(n), filter first, or sort a DataFrame",
  grouping: "Use reduceByKey in place of groupByKey, choose a key with fewer values, or group a DataFrame",
  join: "Make the RDD in the brackets the smaller one, filter it first, or join DataFrames",
  distinct: "Filter first, or use a DataFrame's distinct(), which holds values far more compactly",
  table: "Filter first, give fewer columns, or read the file with spark.read, which need not hold it",
  partition: "Leave out coalesce and repartition, or use map in place of mapPartitions",
};

export type Holding = keyof typeof ADVICE;

/** V8 ends the process if an array grows much longer. */
const MOST_ITEMS = 100_000_000;

/** V8 copies a shorter piece of text, but a longer one points into the whole, and keeps it alive. */
const SHORTEST_SLICE = 13;
/** Something larger than this may well be shared by many records: an object then counts once, and text is not copied. */
const LARGE_BYTES = 4096;
const MOST_LEVELS = 5;

/** A copy of a piece of text, which keeps nothing else alive. */
const detached = (text: string): string =>
  text.length < SHORTEST_SLICE || text.length > LARGE_BYTES ? text : ` ${text}`.slice(1);

/** Counts the JavaScript values that one operation holds against the memory budget, since a full heap is fatal. */
export class Held {
  private bytes = 0;
  private count = 0;
  readonly budget: number;
  private readonly counted = new WeakSet<object>();

  constructor(
    private readonly work: Holding,
    settings: Settings,
  ) {
    this.budget = memoryLimitOf(settings);
  }

  get isFull(): boolean {
    return this.bytes * HEAP_WEIGHT > this.budget || this.count > MOST_ITEMS;
  }

  get advice(): string {
    return orRaise(ADVICE[this.work]);
  }

  private get refusal(): BlimpError {
    return new BlimpError({
      code: "MEMORY_LIMIT_EXCEEDED",
      message: `This ${this.work} does not fit in the memory budget of ${formatMemory(this.budget)}, in which JavaScript values count double.`,
      hint: this.advice,
    });
  }

  /** Gives the value to hold in this one's place, or throws. `besides` is the bytes of whatever goes with it. */
  keep<T>(value: T, besides = 0): T {
    const kept = this.note(value, besides);
    if (this.isFull) throw this.refusal;
    return kept;
  }

  /** `keep`, for a caller that looks at `isFull` itself. */
  note<T>(value: T, besides = 0): T {
    this.count++;
    this.bytes += besides + this.sizeOf(value, 0);
    return typeof value === "string" ? (detached(value) as T) : value;
  }

  /** For records whose size is known. */
  add(count: number, bytes: number): void {
    this.count += count;
    this.bytes += bytes;
    if (this.isFull) throw this.refusal;
  }

  /** Roughly, with the slot that points to it. The text within an array or an object is detached on the way. */
  private sizeOf(value: unknown, level: number): number {
    if (typeof value === "string") return value.length + (value.length < SHORTEST_SLICE ? 28 : 60);
    if (typeof value === "number") return (value | 0) === value ? 12 : 28;
    if (typeof value !== "object" || value === null) return typeof value === "bigint" ? 36 : 12;
    if (level === MOST_LEVELS || this.counted.has(value)) return 12;
    const bytes = this.sizeOfObject(value, level + 1);
    if (bytes > LARGE_BYTES) this.counted.add(value);
    return bytes;
  }

  private sizeOfObject(value: object, level: number): number {
    if (value instanceof Date) return 112;
    if (ArrayBuffer.isView(value)) return 200 + value.byteLength;
    let bytes = 48;
    if (value instanceof Map || value instanceof Set) {
      for (const entry of value) bytes += 24 + this.sizeOf(entry, level);
      return bytes + 150;
    }
    const fields = value as Record<string | number, unknown>;
    for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
      const item = fields[key];
      if (typeof item === "string" && item.length >= SHORTEST_SLICE && isPlain(value))
        Reflect.set(value, key, detached(item));
      bytes += this.sizeOf(item, level);
    }
    return bytes;
  }
}

const isPlain = (value: object) => Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
