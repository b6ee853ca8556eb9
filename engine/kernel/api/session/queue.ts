import { Pending } from "./pending";

export type Call<T> = Readonly<{
  /** The method that the user called. */
  name: string;
  work(signal: AbortSignal): T | Promise<T>;
  /** Takes back what the call did at once, such as naming a view, if it fails or is cancelled. */
  undo?(): void;
}>;

/** `actedAtOnce` marks a call that has had its effect already, and waits only to be checked. */
type Entry = Readonly<{ run(): void | Promise<void>; drop?(reason: unknown): void; actedAtOnce?: boolean }>;

/** Resolves once the promise callbacks that are ready have all run. */
export const nextTurn = () => new Promise<void>((resolve) => setTimeout(resolve));

/** Effects, actions and output, carried out one at a time in the order that they were written. */
export class Queue {
  readonly #abort = new AbortController();
  readonly #onFailure: (error: unknown) => void;
  /** The entries from `#next` on are unfinished. */
  #entries: Entry[] = [];
  #next = 0;
  #draining: Promise<void> | undefined;

  /** `onFailure` is given a failure that nobody awaits, before any later call starts. */
  constructor(onFailure: (error: unknown) => void) {
    this.#onFailure = onFailure;
  }

  get closed(): boolean {
    return this.#abort.signal.aborted;
  }

  get hasWorkLeft(): boolean {
    return this.#entries.slice(this.#next).some(({ actedAtOnce }) => !actedAtOnce);
  }

  add<T>({ name, work, undo }: Call<T>): Promise<T> {
    const pending: Pending<T> = new Pending<T>(name, (resolve, reject) => {
      const drop = (reason: unknown) => {
        undo?.();
        if (reason !== undefined) reject(reason);
      };
      const run = async () => {
        try {
          const value = await work(this.#abort.signal);
          // The queue moves on first, so that the code which waits for this call finds it ended.
          queueMicrotask(() => this.closed || resolve(value));
        } catch (error) {
          // An `await` that is on its way here, through an async function, counts.
          if (!Pending.isAwaited(pending)) await nextTurn();
          if (!this.closed && !Pending.isAwaited(pending)) this.#onFailure(error);
          if (!this.closed) drop(error);
        }
      };
      this.#push({ run, drop, actedAtOnce: undo !== undefined });
    });
    return pending;
  }

  /** Runs `effect` after the calls before it: at once, if there are none. */
  inOrder(effect: () => void): void {
    if (this.#draining) this.#push({ run: effect });
    else if (!this.closed) effect();
  }

  /** Resolves when the queue is empty, and the code that its last call resumed has added nothing. */
  async settled(): Promise<void> {
    do {
      await this.#draining;
      await nextTurn();
    } while (this.#draining);
  }

  /**
   * Cancels every unfinished call, and all later ones. Without a `reason` their promises never settle, so the code
   * that awaits them stops there, even inside a `try`.
   */
  close(reason?: unknown): void {
    this.#abort.abort();
    for (const entry of this.#entries.splice(this.#next).reverse()) entry.drop?.(reason);
  }

  #push(entry: Entry): void {
    if (this.closed) {
      entry.drop?.(undefined);
      return;
    }
    this.#entries.push(entry);
    this.#draining ??= this.#drain();
  }

  async #drain(): Promise<void> {
    // No work starts inside the call that asked for it.
    await undefined;
    for (; this.#next < this.#entries.length; this.#next++) {
      const running = this.#entries[this.#next].run();
      if (running) await running;
    }
    this.#entries = [];
    this.#next = 0;
    this.#draining = undefined;
  }
}
