import { readFileSync } from "node:fs";
import { onTestFinished } from "vitest";
import { parseNotebook } from "../../../notebook/document/file";
import type { Output } from "../../../notebook/document/output";
import type { RunEvent, RunRequest } from "../../../notebook/document/run";
import type { StreamStatus } from "../../../notebook/document/stream-status";
import { testKernel } from "../../../testing/kernel";
import type { Clock } from "../clock";

/** Time passes only when a test says so. */
export class ManualClock implements Clock {
  #now = 1_000_000;
  readonly #sleepers = new Map<() => void, number>();

  now(): number {
    return this.#now;
  }

  sleepUntil(time: number, signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      if (time <= this.#now || signal.aborted) return resolve();
      const wake = () => {
        signal.removeEventListener("abort", wake);
        resolve();
      };
      this.#sleepers.set(wake, time);
      signal.addEventListener("abort", wake);
    });
  }

  advance(seconds: number): void {
    this.#now += seconds * 1000;
    for (const [wake, time] of this.#sleepers) if (time <= this.#now && this.#sleepers.delete(wake)) wake();
  }
}

/** A kernel on a manual clock. What `run` gives has `outputs`, which streams go on changing. */
export function testStreams(cwd?: string) {
  const clock = new ManualClock();
  const { kernel, backend, run } = testKernel({ cwd, clock });
  const statuses: StreamStatus[] = [];
  let onStatus = () => {};
  onTestFinished(() => kernel.stopStreams());

  function hear(event: RunEvent): void {
    if (event.kind !== "stream") return;
    statuses.push(event.status);
    onStatus();
  }

  /** Lets time pass, and waits for that many batches of one second, or for the stream's end. */
  async function tick(batches = 1, seconds = batches): Promise<StreamStatus> {
    const wanted = statuses.length + batches;
    await new Promise<void>((resolve) => {
      onStatus = () => (statuses.length >= wanted || !statuses.at(-1)?.running) && resolve();
      clock.advance(seconds);
    });
    return statuses[statuses.length - 1];
  }

  return {
    kernel,
    backend,
    clock,
    statuses,
    tick,
    run: (text: string, request?: Partial<RunRequest>) => run(text, request, hear),
    /** The value of an expression, by way of JSON. */
    read: async (code: string) => JSON.parse((await run(`console.log(JSON.stringify(${code}))`)).text),
  };
}

export const tablesOf = (outputs: readonly Output[]) =>
  outputs.flatMap((output) => (output.kind === "data" ? [output.rows] : []));

/** The paragraph of a streaming example that holds its code. */
export const exampleCode = (name: string): string =>
  parseNotebook(readFileSync(`public/examples/${name}.blimp.json`, "utf8")).paragraphs[1].text;
