import { BlimpError, cancelled, type Position } from "../../../core/plan/errors";
import type { ClosureRef } from "../../../core/plan/expr";
import type { Origins } from "../../../core/plan/origin";
import type { Plan, Query } from "../../../core/plan/plan";
import { DEFAULT_SETTINGS, hasRawStrings, isOnSpark, type Settings } from "../../../core/plan/settings";
import { checkSize, overflowAsRefusal } from "../../../core/plan/size";
import type { DataType } from "../../../core/plan/types";
import type { Backend, Job, JobEvent } from "../../../core/ports/backend";
import type { Scope } from "../../../language/sql/scope";
import { RDD } from "../../rdd/rdd";
import type { Producer } from "../../rdd/run";
import { DataFrame } from "../dataframe";
import { ClosureRegistry, type RowsClosure, type UdfClosure } from "./closures";
import { currentBatch, inBatch } from "./current";
import { Persisted } from "./persisted";
import { runProcedures } from "./procedures";
import { Queue } from "./queue";

/** What a session's calls belong to at present: in a notebook, one run of one paragraph. */
export type Context = Readonly<{
  paragraph: string;
  queue: Queue;
  /** With `origins`, the text is a table of those columns. */
  print(text: string, origins?: Origins): void;
  /** What is printed is kept, and may be shared. */
  savesOutputs?: boolean;
  report(event: JobEvent): void;
  /** Where the user wrote the cause of an error. `site` was made by the call that failed. */
  locate(error: unknown, site?: Error): Position | undefined;
  /** The code changed the session's zone. */
  timeZoneSet(timeZone: string): void;
}>;

export type View = Readonly<{ name: string; plan: Plan }>;
export type RegisteredUdf = Readonly<{ closure: ClosureRef; returns: DataType }>;

/** All the state behind one `spark`. The classes that users see keep a reference to it and hold none of their own. */
export class Session {
  readonly closures = new ClosureRegistry();
  readonly persisted = new Persisted();
  /** Views and UDFs are kept by lower-case name. */
  readonly views = new Map<string, View>();
  readonly udfs = new Map<string, RegisteredUdf>();
  /** Replaced, never changed, so that a query can keep it. */
  settings: Settings = DEFAULT_SETTINGS;
  #context = plainContext(() => {});
  /** The streaming batch that each job belongs to, by the job's signal. */
  readonly #batches = new WeakMap<AbortSignal, Context>();
  #planCount = 0;
  #inUserFunction = false;

  constructor(readonly backend: Backend) {}

  get context(): Context {
    return currentBatch() ?? this.#context;
  }

  set context(context: Context) {
    this.#context = context;
  }

  frame(plan: Plan): DataFrame {
    // A plan that already has an id belongs to another DataFrame, whose columns still refer to it.
    const own = plan.id === undefined ? { ...plan, id: ++this.#planCount } : plan;
    checkSize(own);
    return new DataFrame(this, own);
  }

  rdd<T>(produce: Producer<T>): RDD<T> {
    return new RDD(this, produce);
  }

  closure(closure: RowsClosure | UdfClosure): ClosureRef {
    return this.closures.add(closure, this.context.paragraph);
  }

  scope(params?: Scope["params"]): Scope {
    return {
      view: (name) => this.views.get(name.toLowerCase())?.plan,
      viewNames: () => [...this.views.values()].map(({ name }) => name),
      udf: (name) => this.udfs.get(name.toLowerCase()),
      rawStrings: () => hasRawStrings(this.settings),
      params,
      onSpark: isOnSpark(this.settings),
    };
  }

  query(plan: Plan, settings = this.settings): Query {
    checkSize(plan);
    return { plan: this.persisted.mark(plan), settings };
  }

  /** Queues work on a plan's rows, with the settings and caches as they are now. */
  action<T>(name: string, plan: Plan, work: (query: Query, job: Job) => Promise<T>): Promise<T> {
    const answers = this.persisted.answersIn(this.context);
    return this.planAction(name, plan, async (query, job) =>
      work(await runProcedures(query, this.backend, job, answers), job),
    );
  }

  /** The same for work that reads no rows, such as asking for the columns. */
  planAction<T>(name: string, plan: Plan, work: (query: Query, job: Job) => Promise<T>, undo?: () => void): Promise<T> {
    const query = this.query(plan);
    return this.enqueue(name, (job) => work(query, job), undo);
  }

  enqueue<T>(name: string, work: (job: Job) => T | Promise<T>, undo?: () => void): Promise<T> {
    if (this.#inUserFunction) {
      undo?.();
      throw nestedAction(name);
    }
    const { queue, report } = this.context;
    const site = new Error();
    const batch = currentBatch();
    const run = async (signal: AbortSignal) => {
      if (batch) this.#batches.set(signal, batch);
      try {
        return await work({ signal, report, closures: this.closures.serve({ signal, report }) });
      } catch (error) {
        throw this.placed(overflowAsRefusal(error), site);
      }
    };
    return queue.add({ name, work: run, undo });
  }

  /** Keeps an output in its place among the queued calls. */
  inOrder(effect: () => void): void {
    const batch = currentBatch();
    // A function that runs on rows is itself part of the call at the head of the queue.
    if (this.#inUserFunction) effect();
    // Code that outlives a stopped run, in a timer, ends at its next output.
    else if (this.context.queue.closed) throw cancelled();
    else this.context.queue.inOrder(() => inBatch(batch, effect));
  }

  /** Runs code that calls the user's functions on rows, inside which an action would wait for itself. */
  runUserFunctions<T>(body: () => T, job?: Job): T {
    const before = this.#inUserFunction;
    this.#inUserFunction = true;
    try {
      return inBatch(job?.signal && this.#batches.get(job.signal), body);
    } finally {
      this.#inUserFunction = before;
    }
  }

  /** The same error, with the position of its cause. */
  placed(error: unknown, site?: Error): unknown {
    if (error instanceof BlimpError) error.position ??= this.context.locate(error, site);
    return error;
  }
}

/** For a session without a kernel. A failure that nobody awaits cancels the calls behind it, and is thrown. */
export function plainContext(print: (text: string) => void): Context {
  const queue: Queue = new Queue((error) => {
    queue.close(error);
    void Promise.reject(error);
  });
  return { paragraph: "", queue, print: (text) => print(text), report() {}, locate: () => undefined, timeZoneSet() {} };
}

function nestedAction(name: string): BlimpError {
  return new BlimpError({
    code: "CONTEXT_ONLY_VALID_ON_DRIVER",
    message: `${name}() cannot be called inside an RDD function or a UDF.`,
    hint: "Await it beforehand and use its result there, or use a join.",
  });
}
