import { BlimpError } from "../../core/plan/errors";
import { needCount, needFunction, needText, wrongArgument } from "../api/arguments";
import { explainMembers } from "../api/guard";
import type { Pair } from "../rdd/actions";
import { RDD, type Tuples, type Widened } from "../rdd/rdd";
import { lineOf } from "../rdd/save";
import { type Graph, rddOf, type Step } from "./graph";

type Reducer<V> = (a: Widened<V>, b: Widened<V>) => Widened<V>;

const RULE = "-".repeat(43);

/** An RDD for each batch of a stream. Durations are in seconds. */
export class DStream<T> {
  readonly #graph: Graph;
  readonly #step: Step;

  /** @internal */
  constructor(graph: Graph, step: Step) {
    this.#graph = graph;
    this.#step = step;
  }

  map<U extends Tuples>(f: (item: T) => U): DStream<U>;
  map<U>(f: (item: T) => U): DStream<U>;
  map<U>(f: (item: T) => U): DStream<U> {
    return this.#each("map()", f, (rdd) => rdd.map(f));
  }

  /** `map`, for a function that returns `[key, value]`. */
  mapToPair<K, V>(f: (item: T) => Pair<K, V>): DStream<Pair<K, V>> {
    return this.#each("mapToPair()", f, (rdd) => rdd.mapToPair(f));
  }

  flatMap<U extends Tuples>(f: (item: T) => Iterable<U>): DStream<U>;
  flatMap<U>(f: (item: T) => Iterable<U>): DStream<U>;
  flatMap<U>(f: (item: T) => Iterable<U>): DStream<U> {
    return this.#each("flatMap()", f, (rdd) => rdd.flatMap(f));
  }

  filter<U extends T>(f: (item: T) => item is U): DStream<U>;
  filter(f: (item: T) => unknown): DStream<T>;
  filter(f: (item: T) => unknown): DStream<T> {
    return this.#each("filter()", f, (rdd) => rdd.filter(f));
  }

  mapValues<K, V, U extends Tuples>(this: DStream<Pair<K, V>>, f: (value: V) => U): DStream<Pair<K, U>> {
    return this.#each("mapValues()", f, (rdd) => rdd.mapValues(f));
  }

  /** Combines each key's values within each batch. */
  reduceByKey<K, V>(this: DStream<Pair<K, V>>, f: Reducer<V>, _numPartitions?: number): DStream<Pair<K, Widened<V>>> {
    return this.#each("reduceByKey()", f, (rdd) => rdd.reduceByKey(f));
  }

  /** One record for each batch: how many it has. */
  count(): DStream<number> {
    return this.#derive("count()", {
      next: async ([rdd], { enter }) => this.#rddOf([[await enter(() => rdd.count())]]),
    });
  }

  /** Applies any RDD code to each batch. `f` may be async. */
  transform<U>(f: (rdd: RDD<T>, time: Date) => RDD<U> | Promise<RDD<U>>): DStream<U> {
    needCallback("transform()", f);
    return this.#derive("transform()", {
      async next([rdd], { enter, time }) {
        const result = await enter(() => f(rdd as RDD<T>, time));
        if (result instanceof RDD) return result as RDD<unknown>;
        throw wrongArgument("transform()", "a function that returns an RDD", result, "A DataFrame has one, as df.rdd.");
      },
    });
  }

  /** The records of both streams, which must have the same slide. */
  union<U>(other: DStream<U>): DStream<T | U> {
    if (!(other instanceof DStream) || other.#graph !== this.#graph) {
      throw wrongArgument("union()", "a DStream of the same StreamingContext", other);
    }
    if (other.#step.every !== this.#step.every) {
      throw new BlimpError({
        code: "INVALID_ARGUMENT",
        message: "union() needs two streams that slide together.",
        hint: "Take the union first, and then its window.",
      });
    }
    return this.#derive("union()", { inputs: [this.#step, other.#step], next: ([left, right]) => left.union(right) });
  }

  /** Computes each batch once, however many steps use it. */
  cache(): this {
    this.#step.cached = true;
    return this;
  }

  /** The records of the last `length` seconds, every `slide` seconds. They are held in memory. */
  window(length: number, slide?: number): DStream<T> {
    const kept = this.#batchesIn("A window's length", length);
    const every = this.#step.every * (slide == null ? 1 : this.#batchesIn("A window's slide", slide));
    const state: unknown[][] = [];
    return this.#derive(`window(${length}, ${(every * this.#graph.interval) / 1000})`, {
      every,
      state,
      next: async ([rdd], { enter }) => {
        state.push(await enter(() => rdd.collect()));
        if (state.length > kept) state.shift();
        return this.#rddOf([...state]);
      },
    });
  }

  /** `reduceByKey` over a window, which holds one value for each key and batch. Spark's `inverse` is never needed. */
  reduceByKeyAndWindow<K, V>(
    this: DStream<Pair<K, V>>,
    f: Reducer<V>,
    ...window: [length: number, slide?: number] | [inverse: Reducer<V> | null, length: number, slide?: number]
  ): DStream<Pair<K, Widened<V>>> {
    const [length, slide] = (typeof window[0] === "number" ? window : window.slice(1)) as number[];
    const reduce = (pairs: DStream<Pair<K, V>>) =>
      pairs.#each("reduceByKeyAndWindow()", f, (rdd) => rdd.reduceByKey(f));
    return reduce(reduce(this).window(length, slide) as DStream<Pair<K, V>>);
  }

  /**
   * Keeps a state for each key. In every batch `f` gets each key's new values, perhaps none, and its state, which is
   * undefined at first. Returning null or undefined forgets the key.
   */
  updateStateByKey<K, V, S = Widened<V>>(
    this: DStream<Pair<K, V>>,
    f: (values: Widened<V>[], state: S | undefined) => S | null | undefined,
    _numPartitions?: number,
  ): DStream<Pair<K, S>> {
    needFunction("updateStateByKey()", f);
    const state: unknown[][] = [[]];
    const update = ([key, [[before], values]]: Pair<K, Pair<S[], Widened<V>[]>>): Pair<K, S>[] => {
      const after = f(values, before);
      return after == null ? [] : [[key, after]];
    };
    return this.#derive("updateStateByKey()", {
      state,
      next: async ([rdd], { enter }) => {
        const both = (this.#rddOf([...state]) as RDD<Pair<K, S>>).cogroup(rdd as RDD<Pair<K, Widened<V>>>);
        state[0] = await enter(() => both.flatMap(update).collect());
        return this.#rddOf([...state]);
      },
    });
  }

  /** Runs batch code on each RDD. The next batch waits for it. In a notebook, its output replaces the last batch's. */
  foreachRDD(f: (rdd: RDD<T>, time: Date) => unknown): void {
    this.#output("foreachRDD()", needCallback("foreachRDD()", f));
  }

  /** Prints the time and the first records of each batch. */
  pprint(count = 10): void {
    needCount("pprint()", count);
    const { session } = this.#graph.environment;
    this.#output("pprint()", (rdd, time) => {
      const { print } = session.context;
      return rdd.take(count + 1).then((records) => {
        const lines = records.map((record, at) => (at < count ? lineOf(record) : "..."));
        print([RULE, `Time: ${time.getTime()} ms`, RULE, ...lines, "\n"].join("\n"));
      });
    });
  }

  /** Writes each batch as `prefix-TIME.suffix/part-00000`, with TIME in milliseconds. */
  saveAsTextFiles(prefix: string, suffix?: string): void {
    needText("saveAsTextFiles()", prefix);
    const ending = suffix ? `.${needText("saveAsTextFiles()", suffix)}` : "";
    this.#output("saveAsTextFiles()", (rdd, time) => rdd.saveAsTextFile(`${prefix}-${time.getTime()}${ending}`));
  }

  #output(what: string, act: (rdd: RDD<T>, time: Date) => unknown): void {
    this.#graph.needUnstarted(what);
    const stage = this.#graph.environment.stage();
    const outlet = stage.outlet();
    this.#graph.outputs.push({ input: this.#step, stage, outlet, act: (rdd, time) => act(rdd as RDD<T>, time) });
  }

  #derive<U>(label: string, step: Pick<Step, "next"> & Partial<Step>): DStream<U> {
    this.#graph.needUnstarted(label);
    return new DStream(this.#graph, { label, inputs: [this.#step], every: this.#step.every, ...step });
  }

  #each<U>(what: string, f: unknown, apply: (rdd: RDD<T>) => RDD<U>): DStream<U> {
    needFunction(what, f);
    return this.#derive(what, { next: ([rdd]) => apply(rdd as RDD<T>) as RDD<unknown> });
  }

  #rddOf(lists: readonly (readonly unknown[])[]): RDD<unknown> {
    return rddOf(this.#graph.environment.session, lists);
  }

  /** How many of this stream's RDDs make up a duration. */
  #batchesIn(what: string, seconds: number): number {
    const slide = this.#step.every * this.#graph.interval;
    const count = typeof seconds === "number" ? Math.round(seconds * 1000) / slide : Number.NaN;
    if (Number.isSafeInteger(count) && count > 0) return count;
    throw wrongArgument(what, `a multiple of the ${slide / 1000} s between this stream's batches`, seconds);
  }
}

explainMembers(DStream.prototype, "DStream", {
  print: "Write pprint().",
  persist: "Write cache().",
  checkpoint: "ssc.checkpoint(folder) saves every stream, after each batch.",
  "countByWindow reduceByWindow countByValueAndWindow groupByKeyAndWindow":
    "Write window(length, slide), and then count() or transform().",
  "reduce countByValue groupByKey combineByKey flatMapValues mapPartitions glom repartition join cogroup":
    "Use RDD code in transform((rdd) => ...).",
  mapWithState: "Write updateStateByKey.",
});

function needCallback<F>(what: string, f: F): F {
  if (typeof f !== "function") throw wrongArgument(what, "a function", f);
  return f;
}
