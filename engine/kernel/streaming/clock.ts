/** Times are in milliseconds. */
export interface Clock {
  now(): number;
  /** Resolves at `time`, or as soon as `signal` is aborted. */
  sleepUntil(time: number, signal: AbortSignal): Promise<void>;
}

/** A longer timer would fire at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: () => Date.now(),
  sleepUntil: (time, signal) =>
    new Promise((resolve) => {
      if (signal.aborted) return resolve();
      const timer = setTimeout(wake, Math.min(Math.max(time - Date.now(), 0), LONGEST_TIMER));
      signal.addEventListener("abort", wake);
      function wake() {
        clearTimeout(timer);
        signal.removeEventListener("abort", wake);
        resolve();
      }
    }),
};
