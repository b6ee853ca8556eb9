import type { Queue } from "./api/session/queue";

type Timer = (callback: (...args: unknown[]) => void, milliseconds?: number, ...args: unknown[]) => unknown;

/** Timers that never fire once their run has been stopped or has failed, so that its code cannot meddle with the next. */
export function timersEndingWith(currentQueue: () => Queue): Record<"setTimeout" | "setInterval", Timer> {
  const ending =
    (start: typeof setTimeout | typeof setInterval): Timer =>
    (callback, milliseconds, ...args) => {
      const queue = currentQueue();
      const timer = start(() => (queue.closed ? clearInterval(timer) : callback(...args)), milliseconds);
      return timer;
    };
  return { setTimeout: ending(setTimeout), setInterval: ending(setInterval) };
}
