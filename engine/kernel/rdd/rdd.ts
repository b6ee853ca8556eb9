import { bindArguments, needBoolean, needCount, needFunction, wrongArgument } from "../api/arguments";
import { guardMethods } from "../api/guard";
import { type SampleOptions, sampleOptions } from "../api/sample";
import { Held } from "../api/values/held";
import { type Pair, partsOf, RDDActions } from "./actions";
import { copyOf, freshZero } from "./copy";
import { compareValues, KeyIndex, needPair } from "./keys";
import { sampler } from "./random";
import type { Producer, Run, Sink } from "./run";
import {
  byPartition,
  cogrouped,
  combined,
  concatenated,
  gather,
  joined,
  needIterable,
  repartitioned,
  sifted,
  sorted,
} from "./steps";

/** Makes TypeScript infer `[key, value]` as a tuple, with no `as const`. */
export type Tuples = [unknown, ...unknown[]] | NonNullable<unknown> | null | undefined;

type SortOptions = { ascending?: boolean; numPartitions?: number };

/**
 * JavaScript values, computed lazily and streamed through your functions. The methods for pairs take records of the
 * form `[key, value]`; keys that are arrays or objects compare by value.
 */
export class RDD<T> extends RDDActions<T> {
  map<U extends Tuples>(f: (item: T) => U): RDD<U>;
  map<U>(f: (item: T) => U): RDD<U>;
  map<U>(f: (item: T) => U): RDD<U> {
    needFunction("map()", f);
    return this.#narrow((sink) => (item) => sink(f(item)));
  }

  /** `map`, for a function that returns `[key, value]`. */
  mapToPair<K, V>(f: (item: T) => Pair<K, V>): RDD<Pair<K, V>> {
    needFunction("mapToPair()", f);
    return this.map((item) => needPair<K, V>("mapToPair()", f(item)));
  }

  /** Gives all the items of the list that `f` returns for each record. */
  flatMap<U extends Tuples>(f: (item: T) => Iterable<U>): RDD<U>;
  flatMap<U>(f: (item: T) => Iterable<U>): RDD<U>;
  flatMap<U>(f: (item: T) => Iterable<U>): RDD<U> {
    needFunction("flatMap()", f);
    return this.#narrow((sink) => (item) => {
      for (const each of needIterable("flatMap()", f(item))) sink(each);
    });
  }

  filter<U extends T>(f: (item: T) => item is U): RDD<U>;
  filter(f: (item: T) => unknown): RDD<T>;
  filter(f: (item: T) => unknown): RDD<T> {
    needFunction("filter()", f);
    return this.#narrow((sink) => (item) => f(item) && sink(item));
  }

  /** Calls `f` with each partition's records, as an array. */
  mapPartitions<U>(f: (items: T[]) => Iterable<U>): RDD<U> {
    needFunction("mapPartitions()", f);
    return this.#next(byPartition(this.#producer, (items) => f(items)));
  }

  /** `mapPartitions`, with the partition's number from 0. */
  mapPartitionsWithIndex<U>(f: (index: number, items: T[]) => Iterable<U>): RDD<U> {
    needFunction("mapPartitionsWithIndex()", f);
    return this.#next(byPartition(this.#producer, (items, index) => f(index, items)));
  }

  /** Each partition's records, as one array. */
  glom(): RDD<T[]> {
    return this.mapPartitions((items) => [items]);
  }

  /** Cuts the records into `count` partitions, keeping their order. */
  repartition(count: number): RDD<T> {
    return this.#next(repartitioned(this.#producer, needCount("repartition()", count, 1)));
  }

  /** `coalesce(1)` makes one partition of all. Any other count changes nothing. */
  coalesce(count: number, _shuffle?: boolean): RDD<T> {
    return needCount("coalesce()", count, 1) === 1 ? this.repartition(1) : this;
  }

  /** Pairs each record with its place, from 0. */
  zipWithIndex(): RDD<Pair<T, number>> {
    return this.#narrow((sink) => {
      let index = 0;
      return (item) => sink([item, index++]);
    });
  }

  /** The first of each set of equal records. */
  distinct(_numPartitions?: number): RDD<T> {
    return this.#narrow((sink, { settings }) => {
      const seen = new KeyIndex<T>(new Held("distinct", settings));
      return (item) => seen.keys.length === seen.add(item) && sink(item);
    });
  }

  /** About `fraction` of the records, at random. */
  sample(withReplacement: boolean, fraction: number, seed?: number | SampleOptions): RDD<T>;
  sample(...args: unknown[]): RDD<T> {
    const options = sampleOptions(args);
    return this.#narrow((sink) => {
      const copies = sampler(options);
      return (item) => {
        for (let left = copies(); left > 0; left--) sink(item);
      };
    });
  }

  /** These records, then those of `other`. */
  union<U>(other: RDD<U>): RDD<T | U> {
    return this.#next(concatenated<T | U>([this.#producer, producerOf("union()", other)]));
  }

  /** The distinct records that are in both. */
  intersection(other: RDD<T>): RDD<T> {
    return this.#next(sifted(this.#producer, (item) => item, producerOf("intersection()", other), true)).distinct();
  }

  /** The records that are not in `other`. */
  subtract(other: RDD<T>): RDD<T> {
    return this.#next(sifted(this.#producer, (item) => item, producerOf("subtract()", other), false));
  }

  /** Every record paired with every record of `other`. */
  cartesian<U>(other: RDD<U>): RDD<Pair<T, U>> {
    const right = producerOf("cartesian()", other);
    return this.#next(async (sink, run) => {
      const others = await gather(right, run, "join");
      await this.#producer((item) => {
        for (const each of others) sink([item, each]);
      }, run);
    });
  }

  /** Sorts by what `key` gives: a number, text, a Date, or an array of them. Ties keep their order. */
  sortBy(key: (item: T) => unknown, ascending?: boolean | SortOptions, numPartitions?: number): RDD<T>;
  sortBy(key: (item: T) => unknown, ...args: unknown[]): RDD<T> {
    const { ascending = true } = bindArguments<SortOptions>("sortBy()", args, ["ascending", "numPartitions"]);
    const compare = needBoolean("Sorting's ascending", ascending)
      ? compareValues
      : (a: unknown, b: unknown) => compareValues(b, a);
    return this.#next(sorted(this.#producer, needFunction("sortBy()", key), compare));
  }

  /** Pairs each record with a key: `[key(x), x]`. */
  keyBy<K extends Tuples>(key: (item: T) => K): RDD<Pair<K, T>> {
    needFunction("keyBy()", key);
    return this.map((item): Pair<K, T> => [key(item), item]);
  }

  /** Pairs each key with all the records that have it. */
  groupBy<K extends Tuples>(key: (item: T) => K): RDD<Pair<K, T[]>> {
    return this.keyBy(key).groupByKey();
  }

  keys<K, V>(this: RDD<Pair<K, V>>): RDD<K> {
    return this.map((pair) => needPair<K, V>("keys()", pair)[0]);
  }
  values<K, V>(this: RDD<Pair<K, V>>): RDD<V> {
    return this.map((pair) => needPair<K, V>("values()", pair)[1]);
  }

  mapValues<K, V, U extends Tuples>(this: RDD<Pair<K, V>>, f: (value: V) => U): RDD<Pair<K, U>> {
    needFunction("mapValues()", f);
    return this.map((pair): Pair<K, U> => [needPair<K, V>("mapValues()", pair)[0], f(pair[1])]);
  }

  flatMapValues<K, V, U>(this: RDD<Pair<K, V>>, f: (value: V) => Iterable<U>): RDD<Pair<K, U>> {
    return this.mapValues(f).flatMap(([key, values]) =>
      Array.from(needIterable("flatMapValues()", values), (value): Pair<K, U> => [key, value]),
    );
  }

  /** Combines each key's values, two at a time. */
  reduceByKey<K, V>(
    this: RDD<Pair<K, V>>,
    f: (a: Widened<V>, b: Widened<V>) => Widened<V>,
    _numPartitions?: number,
  ): RDD<Pair<K, Widened<V>>> {
    const combiner = { first: (value: Widened<V>) => copyOf(value), next: needFunction("reduceByKey()", f) };
    return this.#next(combined<K, Widened<V>, Widened<V>>("reduceByKey()", this.#producer, combiner));
  }

  /** Folds each key's values into its own copy of `zero`. All go through `add`, so `_merge` is never needed. */
  aggregateByKey<K, V, A extends Tuples>(
    this: RDD<Pair<K, V>>,
    zero: A,
    add: (total: Widened<A>, value: V) => Widened<A>,
    _merge?: (a: Widened<A>, b: Widened<A>) => Widened<A>,
  ): RDD<Pair<K, Widened<A>>> {
    return this.combineByKey(
      (value) => add(freshZero(zero as Widened<A>), value),
      needFunction("aggregateByKey()", add),
    );
  }

  /** `reduceByKey`, starting from `zero`. */
  foldByKey<K, V>(
    this: RDD<Pair<K, V>>,
    zero: Widened<V>,
    f: (a: Widened<V>, b: V) => Widened<V>,
  ): RDD<Pair<K, Widened<V>>> {
    return this.combineByKey((value) => f(freshZero(zero), value), needFunction("foldByKey()", f));
  }

  /** Starts each key's total with `first`, and adds its other values with `add`. */
  combineByKey<K, V, A>(
    this: RDD<Pair<K, V>>,
    first: (value: V) => A,
    add: (total: A, value: V) => A,
    _merge?: (a: A, b: A) => A,
  ): RDD<Pair<K, A>> {
    const combiner = { first: needFunction("combineByKey()", first), next: needFunction("combineByKey()", add) };
    return this.#next(combined<K, V, A>("Combining by key", this.#producer, combiner));
  }

  /** Pairs each key with an array of its values. `reduceByKey` needs far less memory. */
  groupByKey<K, V>(this: RDD<Pair<K, V>>, _numPartitions?: number): RDD<Pair<K, V[]>> {
    return this.#next(cogrouped<K, V, never>("groupByKey()", this.#producer)).mapValues(([values]) => values);
  }

  sortByKey<K, V>(this: RDD<Pair<K, V>>, ascending?: boolean | SortOptions, numPartitions?: number): RDD<Pair<K, V>>;
  sortByKey(...args: unknown[]): RDD<unknown> {
    return this.sortBy((pair) => needPair("sortByKey()", pair)[0], ...(args as []));
  }

  /** `[key, [value, otherValue]]` for each two pairs with one key. Make `other` the smaller: it is held in memory. */
  join<K, V, W>(this: RDD<Pair<K, V>>, other: RDD<Pair<K, W>>): RDD<Pair<K, Pair<V, W>>> {
    return this.#join(other, false, false);
  }

  /** `join`, keeping this side's unmatched pairs, with null for the other value. */
  leftOuterJoin<K, V, W>(this: RDD<Pair<K, V>>, other: RDD<Pair<K, W>>): RDD<Pair<K, Pair<V, W | null>>> {
    return this.#join(other, true, false);
  }

  /** `join`, keeping the unmatched pairs of `other`. */
  rightOuterJoin<K, V, W>(this: RDD<Pair<K, V>>, other: RDD<Pair<K, W>>): RDD<Pair<K, Pair<V | null, W>>> {
    return this.#join(other, false, true);
  }

  /** `join`, keeping the unmatched pairs of both. */
  fullOuterJoin<K, V, W>(this: RDD<Pair<K, V>>, other: RDD<Pair<K, W>>): RDD<Pair<K, Pair<V | null, W | null>>> {
    return this.#join(other, true, true);
  }

  /** Each key of either RDD, with its values in both. */
  cogroup<K, V, W>(this: RDD<Pair<K, V>>, other: RDD<Pair<K, W>>): RDD<Pair<K, Pair<V[], W[]>>> {
    return this.#next(cogrouped<K, V, W>("cogroup()", this.#producer, producerOf("cogroup()", other)));
  }

  /** The pairs whose key is not in `other`. */
  subtractByKey<K, V, W>(this: RDD<Pair<K, V>>, other: RDD<Pair<K, W>>): RDD<Pair<K, V>> {
    const keys = producerOf("subtractByKey()", other instanceof RDD ? other.keys() : other);
    return this.#next(sifted(this.#producer, (pair) => needPair("subtractByKey()", pair)[0], keys, false));
  }

  get #producer(): Producer<T> {
    return partsOf(this).produce;
  }

  #next<U>(produce: Producer<U>): RDD<U> {
    return partsOf(this).session.rdd(produce);
  }

  /** `step` is called once for each pass, so it can keep a count or a set. */
  #narrow<U>(step: (sink: Sink<U>, run: Run) => Sink<T>): RDD<U> {
    const parent = this.#producer;
    return this.#next((sink, run) => parent(step(sink, run), run));
  }

  #join<R>(other: RDD<unknown>, left: boolean, right: boolean): RDD<R> {
    return this.#next(joined(this.#producer, producerOf("join()", other), { left, right }) as Producer<R>);
  }
}

guardMethods(RDD.prototype, "RDD");

/** `[ip, 1] as const` has the value type `1`, but a sum of such values is any number. */
export type Widened<V> = V extends number
  ? number
  : V extends string
    ? string
    : V extends boolean
      ? boolean
      : V extends readonly unknown[]
        ? { [I in keyof V]: Widened<V[I]> }
        : V;

/** @internal */
export function producerOf<T>(what: string, rdd: RDD<T>): Producer<T> {
  if (rdd instanceof RDD) return partsOf(rdd).produce;
  throw wrongArgument(what, "an RDD", rdd, "A DataFrame has one, as df.rdd, and sc.parallelize makes one of a list.");
}
