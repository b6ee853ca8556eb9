import { BlimpError, cancelled } from "../../core/plan/errors";
import type { Settings } from "../../core/plan/settings";
import type { Closures, Job, JobEvent } from "../../core/ports/backend";
import { batchRowsOf, memoryLimitOf } from "../../core/ports/limits";
import type { ScanContext } from "../../core/ports/table";
import type { Steps } from "../../core/vectors/steps";
import type { Batch } from "../../core/vectors/vector";
import type { Caches } from "./caches";
import type { LineAnswers } from "./line-answers";
import { type Memory, Reservation, type Work } from "./memory";

export type { NodeOf } from "../analyzer/tree";

export type Batches = AsyncIterable<Batch>;

/** What all the queries of one backend share. */
export type Shared = Readonly<{ memory: Memory; caches: Caches; lineAnswers: LineAnswers; pause(): Promise<void> }>;

/** How long a query may keep the thread before a Stop, or another query, gets a turn. */
const TURN_MILLISECONDS = 30;

/** One query on its way: what its operators need besides their rows. */
export class Run implements ScanContext {
  readonly batchRows: number;
  readonly memoryLimit: number;
  /** Are told of each event too. */
  readonly listeners = new Set<(event: JobEvent) => void>();
  /** The ids of the text columns that the query groups by. */
  readonly keyColumns = new Set<number>();
  private readonly cleanups: (() => void)[] = [];
  private turnEnd = performance.now() + TURN_MILLISECONDS;

  constructor(
    readonly shared: Shared,
    readonly settings: Settings,
    private readonly job: Job,
  ) {
    this.batchRows = batchRowsOf(settings);
    this.memoryLimit = memoryLimitOf(settings);
  }

  get signal(): AbortSignal | undefined {
    return this.job.signal;
  }

  get closures(): Closures {
    return closuresOf(this.job);
  }

  readonly report = (event: JobEvent): void => {
    this.job.report?.(event);
    for (const listener of this.listeners) listener(event);
  };

  /** Whether `checkpoint` has anything to do, for loops too tight to await each time. */
  get isDue(): boolean {
    return this.signal?.aborted || performance.now() > this.turnEnd;
  }

  /** Gives up the thread if the turn is over, and fails if the query was stopped. */
  async checkpoint(): Promise<void> {
    if (performance.now() > this.turnEnd) {
      await this.shared.pause();
      this.turnEnd = performance.now() + TURN_MILLISECONDS;
    }
    if (this.signal?.aborted) throw cancelled();
  }

  async perform<Result>(steps: Steps<Result>): Promise<Result> {
    for (;;) {
      const step = steps.next();
      if (step.done) return step.value;
      if (this.isDue) await this.checkpoint();
    }
  }

  /** A share of the memory budget, given back when the query ends if not before. */
  reserve(work: Work): Reservation {
    const reservation = new Reservation(this.shared.memory, this.memoryLimit, work);
    this.onEnd(() => reservation.release());
    return reservation;
  }

  onEnd(cleanup: () => void): void {
    this.cleanups.push(cleanup);
  }

  end(): void {
    for (const cleanup of this.cleanups.splice(0)) cleanup();
  }
}

export function closuresOf(job: Job): Closures {
  if (job.closures) return job.closures;
  throw new BlimpError({
    code: "CLOSURE_GONE",
    message: "This query calls a JavaScript function that is no longer there.",
    hint: "Run the paragraph that defines it again.",
  });
}
