import type { StreamStatus } from "../../notebook/document/stream-status";
import type { Session } from "../api/session/session";
import type { Clock } from "./clock";
import type { StreamHost } from "./source";

/** Calls `body` as part of a batch, so that its actions join the batch's queue. */
export type Enter = <T>(body: () => T) => T;

/** One place in a paragraph's output, which each batch fills anew. */
export interface Outlet {
  /** Runs `work` with a queue of its own. Resolves when that is empty, and rejects with the first failure. */
  run(work: (enter: Enter) => unknown, signal: AbortSignal): Promise<void>;
}

export interface Stoppable {
  /** Resolves when it has ended, however that came about. */
  readonly ended: Promise<void>;
  /** An `awaitTermination` has run out of time, so a script's end should not wait for it. */
  readonly givenUp: boolean;
  stop(gracefully: boolean): void;
  /** Ends it in the middle of its batch. */
  abort(): void;
}

/** A run of a paragraph, as the streams that it takes part in see it. It outlasts the run's end. */
export interface Stage {
  outlet(): Outlet;
  /** The stream is aborted if the paragraph fails, is stopped or is run again. */
  hold(stream: Stoppable): void;
  status(status: StreamStatus): void;
  warn(message: string): void;
  fail(error: unknown): void;
}

export type StreamEnvironment = Readonly<{
  session: Session;
  host: StreamHost;
  clock: Clock;
  /** That of the paragraph that is running. */
  stage(): Stage;
}>;
