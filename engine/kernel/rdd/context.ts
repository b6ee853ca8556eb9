import { bindArguments, needCount, wrongArgument } from "../api/arguments";
import { explainMembers } from "../api/guard";
import { refuseRddOnSpark } from "../api/on-spark";
import { needPaths, type Paths } from "../api/reader";
import type { Session } from "../api/session/session";
import { producerOf, type RDD } from "./rdd";
import { numbers, slices, textLines } from "./sources";
import { concatenated } from "./steps";

/** `sc`: where RDDs come from. */
export class SparkContext {
  readonly #session: Session;
  readonly version: string = "4.1.2";
  readonly appName: string = "Blimp";
  readonly master: string = "local";
  readonly defaultParallelism: number = 1;

  /** @internal */
  constructor(session: Session) {
    this.#session = session;
  }

  /** The lines of a file, a glob, a folder or a list of them. Compressed files are unpacked. */
  textFile(paths: Paths, _minPartitions?: number): RDD<string> {
    refuseRddOnSpark(this.#session, "sc.textFile", "Use spark.read.accessLog or spark.read.text, and DataFrames.");
    return this.#session.rdd(textLines(needPaths(paths)));
  }

  /** The items of a list, in `numSlices` partitions. */
  parallelize<T extends [unknown, ...unknown[]]>(
    items: Iterable<T>,
    numSlices?: number | { numSlices?: number },
  ): RDD<T>;
  parallelize<T>(items: Iterable<T>, numSlices?: number | { numSlices?: number }): RDD<T>;
  parallelize<T>(items: Iterable<T>, ...args: unknown[]): RDD<T> {
    if (items instanceof Promise || typeof items?.[Symbol.iterator] !== "function") {
      throw wrongArgument("parallelize()", "a list", items);
    }
    const { numSlices = 1 } = bindArguments<{ numSlices: number }>("parallelize()", args, ["numSlices"]);
    return this.#session.rdd(slices([...items], needCount("parallelize()", numSlices, 1)));
  }

  /** The numbers from `start` up to but not including `end`. With one argument, from 0 up to that. */
  range(start: number, end?: number, step = 1): RDD<number> {
    const [from, to] = end === undefined ? [0, start] : [start, end];
    const wrong = [from, to, step].find((value) => !Number.isSafeInteger(value)) ?? (step === 0 ? step : undefined);
    if (wrong !== undefined) throw wrongArgument("range()", "whole numbers, and a step other than 0", wrong);
    return this.#session.rdd(numbers(from, Math.ceil((to - from) / step), step));
  }

  emptyRDD<T = never>(): RDD<T> {
    return this.#session.rdd(concatenated([]));
  }

  /** The records of each RDD in turn. */
  union<T>(rdds: readonly RDD<T>[]): RDD<T> {
    return this.#session.rdd(concatenated(rdds.map((rdd) => producerOf("union()", rdd))));
  }

  /** Wraps a value as Spark does. Your functions can use any variable, so it is never needed. */
  broadcast<T>(value: T): { value: T; unpersist(): void } {
    return { value, unpersist() {} };
  }

  /** A number that your functions can add to. */
  accumulator(value: number): { value: number; add(term: number): void } {
    const accumulator = {
      value,
      add(term: number) {
        accumulator.value += term;
      },
    };
    return accumulator;
  }

  /** Does nothing: Blimp writes no log of its own. */
  setLogLevel(_level: string): void {}

  /** Does nothing: the session ends with the notebook or the script. */
  stop(): void {}
}

explainMembers(SparkContext.prototype, "sc", {
  "setAppName setMaster getConf": "sc is ready to use; read and change settings with spark.conf.",
  wholeTextFiles: 'Write spark.read.text(path).select("_file", "value").',
  "addFile addPyFile addJar": "Add the file to the notebook, or define the functions in a paragraph.",
});
