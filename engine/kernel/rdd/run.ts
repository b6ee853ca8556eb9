import { BlimpError, cancelled } from "../../core/plan/errors";
import type { Settings } from "../../core/plan/settings";
import type { Job } from "../../core/ports/backend";
import { describeValue } from "../api/arguments";
import type { Session } from "../api/session/session";
import { userFailure } from "../api/session/user-failure";

export type Sink<T> = (item: T) => void;

/**
 * An RDD is a function that pushes its records into a sink. A narrow step only wraps the sink, so a chain of them is
 * one nested call for each record, with no list in between.
 */
export type Producer<T> = (sink: Sink<T>, run: Run) => Promise<void>;

/** One pass over an RDD. */
export type Run = Readonly<{
  session: Session;
  job: Job;
  settings: Settings;
  cursor: Cursor;
  /** How many RDDs lie between this one and the action. */
  depth: number;
  /** Called after the last record of each partition. */
  endPartition(): void;
  /** Awaited between runs of records, so that a slow consumer can hold the source back. */
  drain?(): Promise<void>;
}>;

/** Where the current record came from, and whether more are wanted. */
export type Cursor = { done: boolean; file: string | undefined; line: number };

/** Records, and where they came from if that was a file. */
export type Chunk<T> = Readonly<{ items: readonly T[]; origins?: Origins }>;
export type Origins = Readonly<{ files: readonly unknown[]; lines: ArrayLike<unknown> }>;

export function newRun({
  session,
  job,
  settings,
  depth = 0,
}: Pick<Run, "session" | "job" | "settings"> & Partial<Run>): Run {
  return { session, job, settings, depth, cursor: { done: false, file: undefined, line: 0 }, endPartition() {} };
}

/** Each step is a call within a call, both to start a pass and for each record. */
const MOST_STEPS = 1000;

/** The run for an RDD's parent. */
export function deeper(run: Run): Run {
  if (run.depth < MOST_STEPS) return { ...run, depth: run.depth + 1 };
  throw new BlimpError({
    code: "QUERY_TOO_COMPLEX",
    message: `This RDD is more than ${MOST_STEPS.toLocaleString("en-US")} steps long.`,
    hint: "Loop inside one function, or give sc.union() the whole list. Or collect() on the way, and parallelize() the result.",
  });
}

const RECORDS_BETWEEN_CLOCKS = 256;
const MILLISECONDS_BETWEEN_PAUSES = 100;

const lastPauses = new WeakMap<Job, number>();

/** Pushes a chunk's records, stopping now and then to let a cancel in. */
export async function feed<T>(chunk: Chunk<T>, sink: Sink<T>, run: Run): Promise<void> {
  const { job, cursor } = run;
  for (let next = 0; next < chunk.items.length && !cursor.done; ) {
    const pauseAt = (lastPauses.get(job) ?? 0) + MILLISECONDS_BETWEEN_PAUSES;
    next = run.session.runUserFunctions(() => feedUntil(chunk, next, pauseAt, sink, run), job);
    await run.drain?.();
    if (Date.now() >= pauseAt) {
      await new Promise((resolve) => setTimeout(resolve));
      lastPauses.set(job, Date.now());
    }
    if (job.signal?.aborted) throw cancelled();
  }
}

/** Gives the index of the first record that was not pushed. */
function feedUntil<T>({ items, origins }: Chunk<T>, start: number, deadline: number, sink: Sink<T>, run: Run): number {
  const { cursor } = run;
  let index = start;
  cursor.file = undefined;
  try {
    while (index < items.length && !cursor.done) {
      if (origins) {
        cursor.file = origins.files[index] as string | undefined;
        cursor.line = origins.lines[index] as number;
      }
      sink(items[index]);
      if (++index % RECORDS_BETWEEN_CLOCKS === 0 && Date.now() >= deadline) break;
    }
    return index;
  } catch (error) {
    const place = cursor.file === undefined ? "" : `(at line ${cursor.line} of ${cursor.file})`;
    throw userFailure(run.session, error, { code: "RDD_FUNCTION_FAILED", place, hint: recordHint(items[index]) });
  }
}

/** Runs user functions that act on no one record, such as a comparator. */
export function guarded<T>(run: Run, body: () => T): T {
  try {
    return run.session.runUserFunctions(body, run.job);
  } catch (error) {
    throw userFailure(run.session, error, { code: "RDD_FUNCTION_FAILED", place: "" });
  }
}

/** Pushes records that are already in memory, as one partition. */
export async function feedPartition<T>(items: readonly T[], sink: Sink<T>, run: Run): Promise<void> {
  await feed({ items }, sink, run);
  endPartition(run);
}

export function endPartition(run: Run): void {
  run.cursor.file = undefined;
  if (!run.cursor.done) guarded(run, run.endPartition);
}

const MOST_QUOTED = 300;

function recordHint(record: unknown): string {
  let text: string | undefined;
  try {
    text = JSON.stringify(record);
  } catch {
    // A bigint or a cycle: the short description will do.
  }
  text = typeof record === "string" && record.trim() !== "" ? record : (text ?? describeValue(record));
  return `The record was: ${text.length > MOST_QUOTED ? `${text.slice(0, MOST_QUOTED)}…` : text}`;
}
