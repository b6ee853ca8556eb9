import { cancelled } from "../../core/plan/errors";
import type { Schema } from "../../core/plan/types";
import type { JobEvent } from "../../core/ports/backend";
import { cacheTooLarge } from "../../core/ports/limits";
import type { Batch } from "../../core/vectors/vector";
import { CachedTable } from "./cached-table";
import { compactor } from "./compact";
import { Keeper } from "./keeper";
import { Reservation } from "./memory";
import type { Batches, Run } from "./run";

/** The most of the budget that one table may take. The queries that read it need the rest, and cannot drop it. */
const MOST_SHARE = 0.75;

/** Why a table was not kept. One that was only crowded out by other work may fit the next time. */
type Refusal = "too large" | "crowded out";

type Filling = { run: Run; done: Promise<unknown>; released: boolean };

/** The cached tables of one backend, by key. */
export class Caches {
  /** From the least recently used. */
  private readonly kept = new Map<string, CachedTable>();
  private readonly filling = new Map<string, Filling>();
  /** The budget under which each of these did not fit. */
  private readonly tooLarge = new Map<string, number>();

  get bytes(): number {
    return [...this.kept.values()].reduce((sum, table) => sum + table.reservation.bytes, 0);
  }

  /**
   * The whole table, read from `source` if no query has yet done so; or undefined if it does not fit. A query that
   * finds another filling it waits, and takes over only if that one fails or is stopped.
   */
  async open(key: string, schema: Schema, source: () => Batches, run: Run): Promise<CachedTable | undefined> {
    for (let other = this.filling.get(key); other; other = this.filling.get(key)) await waitFor(other, run);
    const known = this.kept.get(key);
    if (known && known.readers.size === 0 && known.reservation.bytes > MOST_SHARE * run.memoryLimit) {
      // The budget has been lowered.
      this.release(key);
      this.tooLarge.set(key, run.memoryLimit);
    } else if (known) {
      if (!known.readers.has(run)) for (const warning of known.warnings) run.report(warning);
      return this.use(key, known, run);
    }
    const reservation = new Reservation(run.shared.memory, run.memoryLimit, "cache");
    const mayFit = run.memoryLimit > (this.tooLarge.get(key) ?? -1);
    const table = mayFit ? await this.fill(key, read(schema, source(), reservation, run), run) : undefined;
    if (table) return table;
    run.report(cacheTooLarge("table", run.memoryLimit, reservation.advice));
    return undefined;
  }

  releaseWhere(matches: (key: string) => boolean): void {
    for (const key of [...this.kept.keys(), ...this.filling.keys(), ...this.tooLarge.keys()]) {
      if (matches(key)) this.release(key);
    }
  }

  private release(key: string): void {
    const filling = this.filling.get(key);
    if (filling) filling.released = true;
    this.kept.get(key)?.release();
    this.kept.delete(key);
    this.tooLarge.delete(key);
  }

  /** Drops the least recently used table that no query is reading, if there is one. */
  evict(): boolean {
    const key = [...this.kept].find(([, table]) => table.readers.size === 0)?.[0];
    if (key !== undefined) this.release(key);
    return key !== undefined;
  }

  private fill(key: string, reading: Promise<CachedTable | Refusal>, run: Run): Promise<CachedTable | undefined> {
    const filled = reading
      .then((table) => {
        if (table === "too large") this.tooLarge.set(key, run.memoryLimit);
        if (typeof table === "string") return undefined;
        if (filling.released) run.onEnd(() => table.release());
        else this.use(key, table, run);
        return table;
      })
      .finally(() => this.filling.delete(key));
    const filling: Filling = { run, done: filled.catch(() => {}), released: false };
    this.filling.set(key, filling);
    return filled;
  }

  private use(key: string, table: CachedTable, run: Run): CachedTable {
    this.kept.delete(key);
    this.kept.set(key, table);
    table.readers.add(run);
    run.onEnd(() => table.readers.delete(run));
    return table;
  }
}

async function read(
  schema: Schema,
  source: Batches,
  reservation: Reservation,
  run: Run,
): Promise<CachedTable | Refusal> {
  const keeper = new Keeper(run.memoryLimit, compactor(schema.map(({ type }) => type)));
  const batches: Batch[] = [];
  const warnings: JobEvent[] = [];
  const listener = (event: JobEvent) => event.kind === "warning" && warnings.push(event);
  let whole = false;
  run.listeners.add(listener);
  try {
    for await (const batch of source) {
      batches.push(keeper.add(batch));
      if (keeper.bytes > MOST_SHARE * run.memoryLimit) return "too large";
      if (!reservation.tryResize(keeper.bytes)) return "crowded out";
    }
    whole = true;
  } finally {
    run.listeners.delete(listener);
    if (!whole) reservation.release();
  }
  return new CachedTable(batches, reservation, warnings);
}

/** Waits for another query's fill, showing its progress. */
async function waitFor(filling: Filling, run: Run): Promise<void> {
  const listener = (event: JobEvent) => event.kind === "progress" && run.report(event);
  const waiting = new AbortController();
  if (filling.run !== run) filling.run.listeners.add(listener);
  try {
    await new Promise((resolve, reject) => {
      if (run.signal?.aborted) reject(cancelled());
      run.signal?.addEventListener("abort", () => reject(cancelled()), { signal: waiting.signal });
      filling.done.then(resolve, reject);
    });
  } finally {
    waiting.abort();
    filling.run.listeners.delete(listener);
  }
}
