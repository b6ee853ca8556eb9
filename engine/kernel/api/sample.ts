import type { Plan } from "../../core/plan/plan";
import { bindArguments, needBoolean, wrongArgument } from "./arguments";

export type SampleOptions = { withReplacement?: boolean; fraction?: number; seed?: number };

function seedOf(seed: unknown): number {
  if (seed === undefined || seed === null) return Math.floor(Math.random() * 2 ** 31);
  if (!Number.isSafeInteger(seed)) throw wrongArgument("A seed", "a whole number", seed);
  return seed as number;
}

/** @internal */
export function sampleOptions(args: readonly unknown[]): Required<SampleOptions> {
  const positional = typeof args[0] === "number" ? [false, ...args] : args;
  const given = bindArguments<SampleOptions>("sample()", positional, ["withReplacement", "fraction", "seed"]);
  const withReplacement = needBoolean("sample()'s withReplacement", given.withReplacement ?? false);
  const { fraction } = given;
  if (typeof fraction !== "number" || !(fraction >= 0 && fraction <= (withReplacement ? 100 : 1))) {
    throw wrongArgument("sample()", `a fraction from 0 to ${withReplacement ? 100 : 1}`, fraction);
  }
  return { withReplacement, fraction, seed: seedOf(given.seed) };
}

/** @internal */
export function samplePlan(input: Plan, args: readonly unknown[]): Plan {
  const { withReplacement, fraction, seed } = sampleOptions(args);
  return { kind: "sample", input, lower: 0, upper: fraction, withReplacement, seed };
}

/** @internal With one seed, each row draws the same number in every part, and so falls in exactly one. */
export function randomSplitPlans(input: Plan, weights: readonly number[], args: readonly unknown[]): Plan[] {
  const total = Array.isArray(weights) ? weights.reduce((sum, weight) => sum + weight, 0) : 0;
  if (!(total > 0) || weights.some((weight) => typeof weight !== "number" || weight < 0)) {
    throw wrongArgument("randomSplit()", "a list of weights from 0 up", weights);
  }
  const seed = seedOf(bindArguments<{ seed: number }>("randomSplit()", args, ["seed"]).seed);
  let sum = 0;
  return weights.map((weight) => {
    const lower = sum / total;
    sum += weight;
    return { kind: "sample", input, lower, upper: sum / total, withReplacement: false, seed, split: true };
  });
}
