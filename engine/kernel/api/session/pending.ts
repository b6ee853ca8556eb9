import { BlimpError } from "../../../core/plan/errors";
import { guardMembers } from "../guard";
import { tied } from "./current";

/** The promise of a queued call. It knows whether anyone waits for it, and explains a forgotten `await`. */
export class Pending<T> extends Promise<T> {
  #awaited = false;
  readonly #call: string;

  static override get [Symbol.species]() {
    return Promise;
  }

  constructor(call: string, executor: (resolve: (value: T) => void, reject: (error: unknown) => void) => void) {
    super(executor);
    this.#call = call;
    // The queue reports a failure that nobody awaits, so the runtime must not report it again.
    void super.then(undefined, () => {});
  }

  static isAwaited(pending: Pending<unknown>): boolean {
    return pending.#awaited;
  }

  static missingAwait(promise: unknown): BlimpError {
    const call = promise instanceof Pending ? `${promise.#call}()` : undefined;
    return new BlimpError({
      code: "MISSING_AWAIT",
      message: call ? `${call} gives a promise, which was used as if it were the result.` : "A promise is not a value.",
      hint: call ? `Put "await" before the call: (await ….${call}).` : 'Put "await" before it.',
    });
  }

  // `await` calls this, since the class is not exactly Promise.
  // biome-ignore lint/suspicious/noThenProperty: it is a promise
  override then<A = T, B = never>(
    fulfilled?: ((value: T) => A | PromiseLike<A>) | null,
    rejected?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.#awaited = true;
    return super.then(tied(fulfilled), tied(rejected));
  }

  [Symbol.toPrimitive](): never {
    throw Pending.missingAwait(this);
  }

  toJSON(): never {
    throw Pending.missingAwait(this);
  }

  [Symbol.iterator](): never {
    throw Pending.missingAwait(this);
  }
}

guardMembers(Pending.prototype, (_name, promise) => Pending.missingAwait(promise));
