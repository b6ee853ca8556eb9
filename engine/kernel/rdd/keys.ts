import { BlimpError } from "../../core/plan/errors";
import { compareStrings } from "../../core/values/compare";
import { wrongArgument } from "../api/arguments";
import type { Held } from "../api/values/held";

/** A `Map` holds 2^24 entries, and well before that they fill the heap. */
const MOST_KEYS = 16_000_000;
/** A key's share of a `Map` that has just doubled. */
const ENTRY_BYTES = 56;

/** Numbers keys in the order that they first appear. Arrays, objects and Dates are the same key if their values are. */
export class KeyIndex<K> {
  readonly keys: K[] = [];
  readonly #simple = new Map<unknown, number>();
  readonly #compound = new Map<unknown, number>();
  readonly #held: Held;
  /** In a log a key is often the same as the last, and to compare them is far quicker than a search. */
  #lastText: string | undefined;
  #lastNumber = 0;

  constructor(held: Held) {
    this.#held = held;
  }

  find(key: K): number | undefined {
    return isCompound(key) ? this.#compound.get(spell(key)) : this.#simple.get(key);
  }

  /** A new key gets the next number: the count of keys before the call. */
  add(key: K): number {
    if (typeof key !== "string") return this.#add(key);
    if (key !== this.#lastText) this.#lastNumber = this.#add(key);
    this.#lastText = key;
    return this.#lastNumber;
  }

  #add(key: K): number {
    const compound = isCompound(key);
    const indexes = compound ? this.#compound : this.#simple;
    const spelling = compound ? spell(key) : key;
    const known = indexes.get(spelling);
    if (known !== undefined) return known;
    if (this.keys.length === MOST_KEYS) throw tooManyKeys();
    const kept = this.#held.keep(key, ENTRY_BYTES + (compound ? (spelling as string).length + 64 : 0));
    indexes.set(compound ? spelling : kept, this.keys.length);
    return this.keys.push(kept) - 1;
  }
}

const isCompound = (key: unknown): key is object => typeof key === "object" && key !== null;

function spell(value: unknown): string {
  if (typeof value === "string") return `${value.length}"${value}`;
  if (!isCompound(value)) return typeof value === "bigint" ? `${value}n` : String(value);
  if (Array.isArray(value)) return `[${value.map(spell).join()}]`;
  if (value instanceof Date) return `@${value.getTime()}`;
  if (value instanceof Uint8Array) return `<${value.join()}>`;
  const parts = value instanceof Map || value instanceof Set ? [...value] : Object.entries(value);
  return `{${parts.map(spell).sort().join()}}`;
}

function tooManyKeys(): BlimpError {
  return new BlimpError({
    code: "RDD_TOO_LARGE",
    message: `An RDD cannot hold more than ${MOST_KEYS.toLocaleString("en-US")} different keys in memory.`,
    hint: "Filter or reduce first, or use a DataFrame, which holds rows far more compactly.",
  });
}

export type Comparator<T> = (a: T, b: T) => number;

/** A comparator of two parameters, or a function of one that gives what to sort by. */
export type Ordering<T> = (a: T, b: T) => unknown;

export function comparatorOf<T>(ordering: Ordering<T> | undefined): Comparator<T> {
  if (!ordering) return compareValues;
  if (ordering.length !== 1) {
    return (a, b) => {
      const order = ordering(a, b);
      if (typeof order !== "number") throw wrongArgument("Sorting", "a comparator that returns a number", order);
      return order;
    };
  }
  const key = ordering as (item: T) => unknown;
  return (a, b) => compareValues(key(a), key(b));
}

/** Numbers by size with NaN last, text by code points, tuples and rows item by item, and nulls first. */
export function compareValues(a: unknown, b: unknown): number {
  if (a === b) return 0;
  if (typeof a === "string" && typeof b === "string") return compareStrings(a, b);
  if (isNumeric(a) && isNumeric(b)) return a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  if (a == null || b == null) return Number(b == null) - Number(a == null);
  if (a instanceof Date && b instanceof Date) return a.getTime() - b.getTime();
  if (!isCompound(a) || !isCompound(b)) {
    throw wrongArgument("Sorting", `values of one kind, such as the ${typeof a} before`, b, "Convert them all first.");
  }
  const [left, right] = [Array.isArray(a) ? a : Object.values(a), Array.isArray(b) ? b : Object.values(b)];
  for (let index = 0; index < left.length && index < right.length; index++) {
    const order = compareValues(left[index], right[index]);
    if (order !== 0) return order;
  }
  return left.length - right.length;
}

const isNumeric = (value: unknown): value is number =>
  typeof value === "number" || typeof value === "bigint" || typeof value === "boolean";

export function needPair<K, V>(what: string, record: unknown): readonly [K, V] {
  if (Array.isArray(record) && record.length === 2) return record as [K, V];
  throw wrongArgument(what, "[key, value] pairs", record, "Make pairs first: rdd.map((x) => [key, value]).");
}
