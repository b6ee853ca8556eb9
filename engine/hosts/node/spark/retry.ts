import { setTimeout } from "node:timers/promises";
import { isBreak, isTimeout } from "./errors";

/** Pauses in milliseconds: enough to replace a cut connection, while a cluster that is down is soon reported. */
export const BRIEFLY = [0, 200];

/** About ten seconds, in which a proxy can restart. */
export const PATIENTLY = [0, 100, 200, 400, 800, 1600, 3200, 3200];

/** For a call that does no harm if it arrives twice. One that timed out has had all the time that it gets. */
export async function retrying<T>(call: () => Promise<T>, pauses: readonly number[], signal?: AbortSignal): Promise<T> {
  for (const pause of pauses) {
    try {
      return await call();
    } catch (error) {
      if (!isBreak(error) || isTimeout(error)) throw error;
    }
    await setTimeout(pause, undefined, { signal });
  }
  return call();
}
