// A streaming batch runs beside paragraphs, and a browser has no AsyncLocalStorage to tell their calls apart. So the
// batch is noted while its code runs, and noted again each time that code resumes.
import type { Context } from "./session";

let batch: Context | undefined;

/** The streaming batch whose code is running at this instant, if any. */
export const currentBatch = (): Context | undefined => batch;

export function inBatch<T>(context: Context | undefined, body: () => T): T {
  const before = batch;
  batch = context;
  try {
    return body();
  } finally {
    batch = before;
  }
}

/** The same callback, tied to the batch that is running now. */
export function tied<A, R>(callback: ((argument: A) => R) | null | undefined) {
  const context = batch;
  return context && typeof callback === "function" ? (value: A) => inBatch(context, () => callback(value)) : callback;
}

/** Compiled functions await this in place of `value`. */
export function resumingInBatch(value: unknown): unknown {
  const context = batch;
  if (!context) return value;
  // Settling queues the awaiting code as one microtask, so nothing else can come between these two.
  const around = (settle: (outcome: unknown) => void) => (outcome: unknown) => {
    queueMicrotask(() => {
      batch = context;
    });
    settle(outcome);
    queueMicrotask(() => {
      batch = undefined;
    });
  };
  return {
    // biome-ignore lint/suspicious/noThenProperty: it stands for a promise
    then: (resolve: (value: unknown) => void, reject: (error: unknown) => void) =>
      void Promise.resolve(value).then(around(resolve), around(reject)),
  };
}
