import { BlimpError } from "../../core/plan/errors";
import { needCount, needFunction, wrongArgument } from "../api/arguments";
import type { DataFrame } from "../api/dataframe";
import { explainMembers } from "../api/guard";
import { declareSchema, type SchemaLike } from "../api/schema";
import type { Session } from "../api/session/session";
import { Held, type Holding } from "../api/values/held";
import { cached } from "./cache";
import { copyOf, freshZero } from "./copy";
import { comparatorOf, KeyIndex, needPair, type Ordering } from "./keys";
import { deeper, newRun, type Producer, type Run } from "./run";
import { saveLines } from "./save";
import { gather, least } from "./steps";
import { framePlan } from "./to-frame";

export type Pair<K, V> = readonly [K, V];

/** What `stats()` gives. `variance` and `stdev` are those of the whole population. */
export type Stats = Record<"count" | "sum" | "mean" | "min" | "max" | "variance" | "stdev", number>;

type Parts<T> = Readonly<{ session: Session; produce: Producer<T> }>;

/** @internal */
export let partsOf: <T>(rdd: RDDActions<T>) => Parts<T>;

/** The half of an RDD that computes it. */
export class RDDActions<T> {
  readonly #session: Session;
  readonly #source: Producer<T>;
  /** Present while the RDD is cached. */
  #cache: Producer<T> | undefined;

  static {
    partsOf = (rdd) => ({
      session: rdd.#session,
      produce: (sink, run) => (rdd.#cache ?? rdd.#source)(sink, deeper(run)),
    });
  }

  /** @internal */
  constructor(session: Session, source: Producer<T>) {
    this.#session = session;
    this.#source = source;
  }

  /** Keeps the records in memory from the first time that they are computed. */
  cache(): this {
    this.#cache ??= cached(this.#source);
    return this;
  }

  /** The same as `cache`. There is one storage level, so any that is given is ignored. */
  persist(_storageLevel?: unknown): this {
    return this.cache();
  }

  /** Frees the memory that `cache` took, once the actions already called are done. */
  unpersist(): this {
    const cache = this.#cache;
    this.#session.inOrder(() => {
      if (this.#cache === cache) this.#cache = undefined;
    });
    return this;
  }

  /**
   * A DataFrame of objects, arrays or single values. `schema` is DDL text, or a list of names; without types they are
   * inferred from all the records. The RDD is computed once, by the first action.
   */
  toDF(schema?: SchemaLike | readonly string[]): DataFrame;
  toDF(...names: string[]): DataFrame;
  toDF(...args: unknown[]): DataFrame {
    const declared = declareSchema("toDF()", args.length > 1 ? args : args[0]);
    return this.#session.frame(framePlan(this.#session, partsOf(this).produce, declared));
  }

  collect(): Promise<T[]> {
    return this.#action("collect", gather);
  }

  count(): Promise<number> {
    return this.#fold("count", 0, (count) => count + 1);
  }

  /** The first `n` records. No function is run on later ones. */
  take(n: number): Promise<T[]> {
    needCount("take()", n);
    return this.#action("take", (produce, run) => takeFirst(produce, n, run));
  }

  /** The first record. An empty RDD is an error. */
  first(): Promise<T> {
    return this.#action("first", async (produce, run) => only("first", await takeFirst(produce, 1, run)));
  }

  isEmpty(): Promise<boolean> {
    return this.#action("isEmpty", async (produce, run) => (await takeFirst(produce, 1, run)).length === 0);
  }

  /** The least `n` records, upward. `order` is a comparator `(a, b) => number`, or a key `(x) => x[1]`. */
  takeOrdered(n: number, order?: Ordering<T>): Promise<T[]> {
    return this.#least("takeOrdered", n, order, 1, (items) => items);
  }

  /** The greatest `n` records, downward. `order` is a comparator `(a, b) => number`, or a key `(x) => x[1]`. */
  top(n: number, order?: Ordering<T>): Promise<T[]> {
    return this.#least("top", n, order, -1, (items) => items);
  }

  /** The least record, by a comparator or a key if one is given. */
  min(order?: Ordering<T>): Promise<T> {
    return this.#least("min", 1, order, 1, (items) => only("min", items));
  }

  /** The greatest record, by a comparator or a key if one is given. */
  max(order?: Ordering<T>): Promise<T> {
    return this.#least("max", 1, order, -1, (items) => only("max", items));
  }

  /** Combines the records two at a time. An empty RDD is an error. */
  reduce(f: (a: T, b: T) => T): Promise<T> {
    needFunction("reduce()", f);
    const step = (box: T[], item: T) => {
      box[0] = box.length === 0 ? copyOf(item) : f(box[0], item);
      return box;
    };
    return this.#fold("reduce", [], step, (box) => only("reduce", box));
  }

  /** `reduce`, starting from `zero`, which must change nothing that it is combined with. */
  fold(zero: T, f: (a: T, b: T) => T): Promise<T> {
    return this.#fold("fold", freshZero(zero), needFunction("fold()", f));
  }

  /** Folds the records into a value of another type. All go through `add`, so `_merge` is never needed. */
  aggregate<A>(zero: A, add: (total: A, item: T) => A, _merge?: (a: A, b: A) => A): Promise<A> {
    return this.#fold("aggregate", freshZero(zero), needFunction("aggregate()", add));
  }

  sum(this: RDDActions<number>): Promise<number> {
    return this.#fold("sum", 0, (sum, item) => sum + needNumber("sum()", item));
  }

  /** The average, or NaN if there are no records. */
  mean(this: RDDActions<number>): Promise<number> {
    return this.#stats("mean", ({ mean }) => mean);
  }
  /** Of the whole population. */
  variance(this: RDDActions<number>): Promise<number> {
    return this.#stats("variance", ({ variance }) => variance);
  }
  /** Of the whole population. */
  stdev(this: RDDActions<number>): Promise<number> {
    return this.#stats("stdev", ({ stdev }) => stdev);
  }
  /** The count, sum, mean, extremes and spread, from one pass. */
  stats(this: RDDActions<number>): Promise<Stats> {
    return this.#stats("stats", (stats) => stats);
  }

  /** How often each record occurs. */
  countByValue(): Promise<Map<T, number>> {
    return this.#tally("countByValue", (item) => item);
  }

  /** How many pairs have each key. */
  countByKey<K, V>(this: RDDActions<Pair<K, V>>): Promise<Map<K, number>> {
    return this.#tally("countByKey", (pair) => needPair<K, V>("countByKey()", pair)[0]);
  }

  /** The pairs as a Map, in which a key has its last value. */
  collectAsMap<K, V>(this: RDDActions<Pair<K, V>>): Promise<Map<K, V>> {
    const held = this.#held("collect");
    const index = new KeyIndex<K>(held);
    return this.#fold("collectAsMap", new Map<K, V>(), (map, record) => {
      const [key, value] = needPair<K, V>("collectAsMap()", record);
      const at = index.add(key);
      return map.set(index.keys[at], at === map.size ? held.keep(value) : value);
    });
  }

  /** The values of one key. */
  lookup<K, V>(this: RDDActions<Pair<K, V>>, key: K): Promise<V[]> {
    const held = this.#held("collect");
    const wanted = new KeyIndex<K>(held);
    wanted.add(key);
    return this.#fold("lookup", [] as V[], (values, record) => {
      const pair = needPair<K, V>("lookup()", record);
      if (wanted.find(pair[0]) === 0) values.push(held.keep(pair[1]));
      return values;
    });
  }

  /** Calls a function on each record. It runs in this notebook, so it can print and change variables. */
  foreach(f: (item: T) => void): Promise<void> {
    needFunction("foreach()", f);
    return this.#action("foreach", (produce, run) => produce((item) => f(item), run));
  }

  /** Writes a new folder with one line for each record in `part-00000`. A pair is written as `(key,value)`. */
  saveAsTextFile(path: string): Promise<void> {
    if (typeof path !== "string" || path === "") throw wrongArgument("saveAsTextFile()", "a folder's path", path);
    return this.#action("saveAsTextFile", (produce, run) => saveLines(produce, path, run));
  }

  /** How many partitions `mapPartitions` sees. It takes a pass over the records. */
  getNumPartitions(): Promise<number> {
    return this.#action("getNumPartitions", async (produce, run) => {
      let count = 0;
      await produce(() => {}, { ...run, endPartition: () => void count++ });
      return count;
    });
  }

  #held(work: Holding): Held {
    return new Held(work, this.#session.settings);
  }

  #action<R>(name: string, work: (produce: Producer<T>, run: Run) => Promise<R>): Promise<R> {
    const { session, produce } = partsOf(this);
    const { settings } = session;
    return session.enqueue(name, (job) => work(produce, newRun({ session, job, settings })));
  }

  #fold<A, R = A>(name: string, zero: A, step: (total: A, item: T) => A, finish?: (total: A) => R): Promise<R> {
    return this.#action(name, async (produce, run) => {
      let total = zero;
      await produce((item) => {
        total = step(total, item);
      }, run);
      return finish ? finish(total) : (total as unknown as R);
    });
  }

  #least<R>(name: string, n: number, order: Ordering<T> | undefined, sign: number, finish: (items: T[]) => R) {
    needCount(`${name}()`, n);
    const compare = comparatorOf(order === undefined ? undefined : needFunction(`${name}()`, order));
    return this.#action(name, async (produce, run) =>
      finish(await least(produce, n, (a, b) => sign * compare(a, b), run)),
    );
  }

  #tally<K>(name: string, keyOf: (item: T) => K): Promise<Map<K, number>> {
    const index = new KeyIndex<K>(this.#held("grouping"));
    const step = (counts: number[], item: T) => {
      const at = index.add(keyOf(item));
      counts[at] = (counts[at] ?? 0) + 1;
      return counts;
    };
    return this.#fold(name, [], step, (counts) => new Map(index.keys.map((key, at) => [key, counts[at]])));
  }

  /** By Welford's method, which keeps its precision when the values are large and close. */
  #stats<R>(name: string, finish: (stats: Stats) => R): Promise<R> {
    const zero = { count: 0, sum: 0, centre: 0, squares: 0, min: Infinity, max: -Infinity };
    const step = (total: typeof zero, item: T) => {
      const value = needNumber(`${name}()`, item);
      const distance = value - total.centre;
      total.centre += distance / ++total.count;
      total.squares += distance * (value - total.centre);
      total.sum += value;
      total.min = Math.min(total.min, value);
      total.max = Math.max(total.max, value);
      return total;
    };
    return this.#fold(name, zero, step, ({ count, sum, squares, min, max }) => {
      const variance = squares / count;
      return finish({ count, sum, mean: sum / count, min, max, variance, stdev: Math.sqrt(variance) });
    });
  }
}

explainMembers(RDDActions.prototype, "RDD", {
  "registerAsTable registerTempTable createOrReplaceTempView": "Write rdd.toDF().createOrReplaceTempView(name).",
  "show printSchema select": "Write rdd.toDF() first, or z.show(rdd).",
  length: "Write await rdd.count().",
  "forEach foreachPartition": "Write foreach.",
  "mapToDouble flatMapToPair": "Write map, or flatMap.",
  "zip zipWithUniqueId": "Number the records with zipWithIndex(), and join on the numbers.",
  takeSample: "Write sample(false, fraction).take(n).",
  "partitionBy repartitionAndSortWithinPartitions": "Records are not spread over machines, so leave it out.",
  "checkpoint localCheckpoint": "Use cache().",
  "toLocalIterator toArray": "Write await rdd.collect().",
});

async function takeFirst<T>(produce: Producer<T>, count: number, run: Run): Promise<T[]> {
  const items: T[] = [];
  if (count === 0) return items;
  const held = new Held("collect", run.settings);
  await produce((item) => {
    if (items.length < count && items.push(held.keep(item)) === count) run.cursor.done = true;
  }, run);
  return items;
}

function only<T>(name: string, items: readonly T[]): T {
  if (items.length > 0) return items[0];
  throw new BlimpError({ code: "EMPTY_RDD", message: `${name}() needs at least one record, and this RDD is empty.` });
}

function needNumber(what: string, value: unknown): number {
  if (typeof value === "number" || typeof value === "bigint") return Number(value);
  throw wrongArgument(what, "numbers", value, "Convert the records first, with map(Number), or filter them.");
}
