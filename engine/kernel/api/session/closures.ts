import { BlimpError } from "../../../core/plan/errors";
import type { ClosureRef } from "../../../core/plan/expr";
import type { Settings } from "../../../core/plan/settings";
import type { DataType, Schema } from "../../../core/plan/types";
import type { Closures, Job } from "../../../core/ports/backend";
import type { Batch, Vector } from "../../../core/vectors/vector";

/** Rows that the kernel computes. */
export type RowsClosure = Readonly<{
  schema(job: Job): Promise<Schema>;
  rows(job: Job): AsyncIterable<Batch>;
}>;
export type UdfClosure = Readonly<{ call(args: Batch, types: readonly DataType[], settings: Settings): Vector }>;

/** The user's functions, by reference. Each lives as long as some plan in the kernel holds its `ClosureRef`. */
export class ClosureRegistry {
  readonly #prefix = crypto.getRandomValues(new Uint32Array(2)).join("");
  readonly #refs = new Map<string, WeakRef<ClosureRef>>();
  readonly #closures = new WeakMap<ClosureRef, RowsClosure | UdfClosure>();
  readonly #collected = new FinalizationRegistry<string>((id) => this.#refs.delete(id));
  #count = 0;

  add(closure: RowsClosure | UdfClosure, paragraph: string): ClosureRef {
    const ref = { id: `${this.#prefix}-${++this.#count}`, paragraph };
    this.#refs.set(ref.id, new WeakRef(ref));
    this.#closures.set(ref, closure);
    this.#collected.register(ref, ref.id);
    return ref;
  }

  /** The kernel's half of a query that runs under `job`. */
  serve(job: Job): Closures {
    const closures: Closures = {
      schema: async (ref) => this.#find<RowsClosure>(ref).schema({ ...job, closures }),
      rows: (ref) => this.#find<RowsClosure>(ref).rows({ ...job, closures }),
      call: async (ref, args, types, settings) => this.#find<UdfClosure>(ref).call(args, types, settings),
    };
    return closures;
  }

  #find<C>({ id, paragraph }: ClosureRef): C {
    const ref = this.#refs.get(id)?.deref();
    if (ref) return this.#closures.get(ref) as C;
    throw new BlimpError({
      code: "CLOSURE_GONE",
      message: "This result depends on a function that is no longer in memory.",
      hint: "Run the paragraph that defines it again.",
      position: { line: 1, column: 1, paragraph },
    });
  }
}
