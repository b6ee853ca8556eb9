import { BlimpError } from "../../core/plan/errors";
import type { Session } from "../api/session/session";
import type { RDD } from "../rdd/rdd";
import { feedPartition } from "../rdd/run";
import type { Source } from "./source";
import type { Enter, Outlet, Stage, StreamEnvironment } from "./stage";

export type Batch = Readonly<{
  /** Counted from 1, and on from a checkpoint. */
  index: number;
  time: Date;
  enter: Enter;
  /** What each source delivered. */
  received: ReadonlyMap<Step, readonly unknown[]>;
}>;

/** One DStream, as the driver sees it. */
export type Step = {
  /** What it is, with whatever gives its `state` a meaning. A checkpoint must agree. */
  readonly label: string;
  readonly inputs: readonly Step[];
  /** It gives an RDD in every batch whose index is a multiple of this. */
  readonly every: number;
  readonly source?: Source;
  /** What it keeps from one batch to the next. */
  state?: unknown[][];
  cached?: boolean;
  /** Called whenever its inputs have RDDs. */
  next(inputs: RDD<unknown>[], batch: Batch): RDD<unknown> | Promise<RDD<unknown>>;
};

export type OutputStep = Readonly<{
  input: Step;
  stage: Stage;
  outlet: Outlet;
  act(rdd: RDD<unknown>, time: Date): unknown;
}>;

/** The steps of one StreamingContext. */
export class Graph {
  readonly outputs: OutputStep[] = [];
  started = false;

  /** `interval` is in milliseconds. */
  constructor(
    readonly environment: StreamEnvironment,
    readonly interval: number,
  ) {}

  /** The steps that some output needs, each after its inputs. */
  steps(): Step[] {
    const found = new Set<Step>();
    const visit = (step: Step) => {
      if (found.has(step)) return;
      step.inputs.forEach(visit);
      found.add(step);
    };
    for (const { input } of this.outputs) visit(input);
    return [...found];
  }

  needUnstarted(what: string): void {
    if (!this.started) return;
    throw new BlimpError({
      code: "STREAM_ALREADY_STARTED",
      message: `${what} cannot be called once its StreamingContext has been started or stopped.`,
      hint: "Make a new StreamingContext. In a notebook, choose Run all.",
    });
  }
}

/** An RDD of lists that are already in memory, a partition for each. */
export const rddOf = (session: Session, lists: readonly (readonly unknown[])[]): RDD<unknown> =>
  session.rdd(async (sink, run) => {
    for (const list of lists) if (!run.cursor.done) await feedPartition(list, sink, run);
  });
