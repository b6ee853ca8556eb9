import { BATCH_ROWS } from "./vector";

/** Long work, which yields wherever it may be paused or given up. */
export type Steps<Result = void> = Generator<void, Result, void>;

export function toEnd<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Does `work` on a batch's worth of rows at a time. Hot loops go here: V8 compiles them poorly in a generator. */
export function* inSteps(length: number, work: (start: number, end: number) => void): Steps {
  for (let start = 0; start < length; start += BATCH_ROWS) {
    work(start, Math.min(length, start + BATCH_ROWS));
    yield;
  }
}
