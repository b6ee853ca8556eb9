import { planKey } from "../../../core/plan/key";
import type { Plan } from "../../../core/plan/plan";
import { hasClosures, transformUp } from "../../../core/plan/walk";
import type { Answers } from "./procedures";

/** The plans that the user asked to cache. As in Spark, an equal plan made later is cached too. */
export class Persisted {
  readonly #plans = new Map<string, Plan>();
  #answers = new WeakMap<object, Answers>();

  has(plan: Plan): boolean {
    return this.#plans.has(planKey(plan));
  }

  add(plan: Plan): void {
    // A copy does not keep the user's functions, and the rows that they hold, alive.
    this.#plans.set(planKey(plan), hasClosures(plan) ? structuredClone(plan) : plan);
  }

  /** Gives whether it was there. */
  delete(plan: Plan): boolean {
    this.#answers = new WeakMap();
    return this.#plans.delete(planKey(plan));
  }

  /** Only the backend knows when a file is replaced, so what procedures gave lasts for one run of a paragraph. */
  answersIn(run: object): Answers {
    const answers = this.#answers.get(run) ?? new Map();
    this.#answers.set(run, answers);
    return answers;
  }

  all(): Plan[] {
    return [...this.#plans.values()];
  }

  /** Wraps each persisted part of a plan in a `cache` node, so that the plan says all that the engine must know. */
  mark(root: Plan): Plan {
    if (this.#plans.size === 0) return root;
    const kinds = new Set(this.all().map(({ kind }) => kind));
    return transformUp(root, (plan, original) =>
      kinds.has(original.kind) && this.has(original) ? { kind: "cache", input: plan } : plan,
    );
  }
}
