import { BlimpError } from "../../core/plan/errors";
import { bindArguments, needBoolean, needText, wrongArgument } from "../api/arguments";
import { explainMembers } from "../api/guard";
import { currentBatch } from "../api/session/current";
import { Pending } from "../api/session/pending";
import { nextTurn } from "../api/session/queue";
import { SparkContext } from "../rdd/context";
import { RDD } from "../rdd/rdd";
import { Driver } from "./driver";
import { DStream } from "./dstream";
import { Graph, rddOf } from "./graph";
import type { Source } from "./source";
import type { StreamEnvironment } from "./stage";

type StopOptions = { stopSparkContext?: boolean; stopGracefully?: boolean; stopGraceFully?: boolean };
type Queued<T> = RDD<T> | readonly T[];
type QueueOptions<T> = { oneAtATime?: boolean; default?: Queued<T> };

export interface StreamingContextConstructor {
  /** `seconds` is the time from one batch to the next. */
  new (sc: SparkContext, seconds: number): StreamingContext;
}

/** @internal The promises of `awaitTermination()`. As a paragraph's last line, one does not hold up the notebook. */
export const endlessWaits = new WeakSet<object>();

/** @internal */
export let receiverStream: <T>(ssc: StreamingContext, what: string, source: Source) => DStream<T>;

/** Makes streams, and runs them a batch at a time. */
export class StreamingContext {
  readonly sparkContext: SparkContext;
  readonly #graph: Graph;
  readonly #waits = new Set<Pending<boolean>>();
  #folder: string | undefined;
  #driver: Driver | undefined;

  static {
    receiverStream = (ssc, what, source) => ssc.#receive(what, source);
  }

  /** @internal */
  constructor(environment: StreamEnvironment, sc: SparkContext, seconds: number) {
    if (!(sc instanceof SparkContext)) throw wrongArgument("StreamingContext", "sc first", sc);
    if (!(Number.isFinite(seconds) && seconds >= 0.001)) {
      throw wrongArgument("StreamingContext", "the seconds between batches", seconds);
    }
    this.sparkContext = sc;
    this.#graph = new Graph(environment, Math.round(seconds * 1000));
  }

  /** The lines that a TCP server sends. In a notebook it needs `blimp --allow-socket HOST:PORT`. */
  socketTextStream(host: string, port: number): DStream<string> {
    const number = typeof port === "string" ? Number(port) : port;
    if (!(Number.isInteger(number) && number >= 1 && number <= 65_535)) {
      throw wrongArgument("socketTextStream()", "a port from 1 to 65535", port);
    }
    return this.#receive("socketTextStream()", { kind: "socket", host: needName("A host", host), port: number });
  }

  /** The lines of a growing file, from its first, through rotation. In a notebook it needs `blimp --follow FILE`. */
  tailStream(path: string): DStream<string> {
    return this.#receive("tailStream()", { kind: "file", path: needName("tailStream()", path) });
  }

  /** One RDD or list for each batch, in turn. What is pushed onto `queue` later is taken too. */
  queueStream<T>(queue: readonly Queued<T>[], oneAtATime?: boolean | QueueOptions<T>, fallback?: Queued<T>): DStream<T>;
  queueStream<T>(queue: readonly Queued<T>[], ...args: unknown[]): DStream<T> {
    this.#graph.needUnstarted("queueStream()");
    if (!Array.isArray(queue)) throw wrongArgument("queueStream()", "a list of RDDs", queue);
    const options = bindArguments<QueueOptions<T>>("queueStream()", args, ["oneAtATime", "default"]);
    const oneAtATime = needBoolean("oneAtATime", options.oneAtATime ?? true);
    const asRdd = (item: Queued<T>) => {
      if (item instanceof RDD) return item as RDD<unknown>;
      if (Array.isArray(item)) return rddOf(this.#graph.environment.session, [item]);
      throw wrongArgument("queueStream()", "RDDs or lists in its queue", item);
    };
    queue.forEach(asRdd);
    const fallback = asRdd(options.default ?? []);
    let taken = 0;
    const next = () => {
      const due = queue.slice(taken, oneAtATime ? taken + 1 : undefined).map(asRdd);
      taken += due.length;
      return due.length > 0 ? this.sparkContext.union(due) : fallback;
    };
    return new DStream(this.#graph, { label: "queueStream()", inputs: [], every: 1, next });
  }

  /** Saves states, windows and the sources' positions after each batch. `start` goes on from what it finds there. */
  checkpoint(folder: string): void {
    this.#graph.needUnstarted("checkpoint()");
    this.#folder = needName("checkpoint()", folder);
  }

  /** Opens the sources and starts the batches, which go on after the paragraph has ended. */
  start(): Promise<void> {
    const graph = this.#graph;
    graph.needUnstarted("start()");
    if (graph.outputs.length === 0) {
      throw new BlimpError({
        code: "STREAM_HAS_NO_OUTPUT",
        message: "The stream has no output, so there is nothing to run.",
        hint: "Call foreachRDD, pprint or saveAsTextFiles before start().",
      });
    }
    graph.started = true;
    const stage = graph.environment.stage();
    const driver = new Driver(graph, stage, this.#folder);
    this.#driver = driver;
    void driver.ended.then(async () => {
      await nextTurn();
      if (driver.failure && ![...this.#waits].some(Pending.isAwaited)) stage.fail(driver.failure.error);
    });
    for (const each of [stage, ...graph.outputs.map((output) => output.stage)]) each.hold(driver);
    return graph.environment.session.enqueue(
      "start",
      () => driver.start(),
      () => driver.abort(),
    );
  }

  /** Ends the stream after the batch that is running. With `stopGracefully`, also after what has already arrived. */
  stop(stopSparkContext?: boolean | StopOptions, stopGracefully?: boolean): Promise<void>;
  stop(...args: unknown[]): Promise<void> {
    const options = bindArguments<StopOptions>("stop()", args, [
      "stopSparkContext",
      "stopGracefully",
      "stopGraceFully",
    ]);
    this.#graph.started = true;
    this.#driver?.stop(needBoolean("stopGracefully", options.stopGracefully ?? options.stopGraceFully ?? false));
    // A batch that waited for the stream's end would wait for itself.
    return currentBatch() || !this.#driver ? Promise.resolve() : this.#driver.ended;
  }

  /** Gives true when the stream has ended, or false after `timeout` seconds. It throws what made the stream fail. */
  awaitTermination(timeout?: number | { timeout?: number }): Promise<boolean>;
  awaitTermination(...args: unknown[]): Promise<boolean> {
    const { timeout } = bindArguments<{ timeout: number }>("awaitTermination()", args, ["timeout"]);
    if (timeout != null && !(typeof timeout === "number" && timeout >= 0)) {
      throw wrongArgument("awaitTermination()", "a number of seconds", timeout);
    }
    const driver = this.#driver;
    if (!this.#graph.started || currentBatch()) {
      throw new BlimpError({
        code: "STREAM_CANNOT_END",
        message: "awaitTermination() would wait for ever here.",
        hint: "Call it after start(), and outside foreachRDD.",
      });
    }
    if (!driver) return Promise.resolve(true);
    const { queue } = this.#graph.environment.session.context;
    const wait: Pending<boolean> = new Pending<boolean>("awaitTermination", (resolve, reject) => {
      void this.#endsWithin(driver, timeout).then((ended) => {
        driver.givenUp = !ended;
        if (!ended) this.#waits.delete(wait);
        // The code of a paragraph that was stopped does not resume.
        if (queue.closed) this.#waits.delete(wait);
        else if (ended && driver.failure) reject(driver.failure.error);
        else resolve(ended);
      });
    });
    this.#waits.add(wait);
    if (timeout == null) endlessWaits.add(wait);
    return wait;
  }

  async #endsWithin(driver: Driver, seconds: number | undefined): Promise<boolean> {
    const ended = driver.ended.then(() => true);
    if (seconds == null) return ended;
    const { clock } = this.#graph.environment;
    const over = new AbortController();
    const timedOut = clock.sleepUntil(clock.now() + seconds * 1000, over.signal).then(() => false);
    return Promise.race([ended, timedOut]).finally(() => over.abort());
  }

  #receive<T>(what: string, source: Source): DStream<T> {
    this.#graph.needUnstarted(what);
    const { session } = this.#graph.environment;
    return new DStream(this.#graph, {
      label: what,
      inputs: [],
      every: 1,
      source,
      next(_inputs, { received }) {
        return rddOf(session, [received.get(this) ?? []]);
      },
    });
  }
}

explainMembers(StreamingContext.prototype, "ssc", {
  textFileStream: "tailStream(path) follows a growing file.",
  awaitTerminationOrTimeout: "Write awaitTermination(seconds).",
  remember: "Use window(length, slide).",
  union: "Write first.union(second).",
});

/** @internal The class that users see, which knows its notebook. */
export function streamingContextFor(environment: StreamEnvironment): StreamingContextConstructor {
  const Unbound = StreamingContext;
  return class StreamingContext extends Unbound {
    constructor(sc: SparkContext, seconds: number) {
      super(environment, sc, seconds);
    }
  };
}

/** @internal */
export function needName(what: string, value: unknown): string {
  if (needText(what, value).trim() === "") throw wrongArgument(what, "a name", value);
  return value as string;
}
