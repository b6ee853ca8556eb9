import type { Plan } from "../../core/plan/plan";

/**
 * The whole log behind some rows, with the columns that were added to it. What a site is called and who its clients are
 * do not depend on which requests are in view, and a few requests would be poor evidence.
 */
export function unfiltered(plan: Plan): Plan {
  if (plan.kind === "filter") return unfiltered(plan.input);
  if (!["cache", "alias", "withColumns", "drop"].includes(plan.kind) || !("input" in plan)) return plan;
  const input = unfiltered(plan.input);
  if (input === plan.input) return plan;
  return plan.kind === "cache" ? input : { ...plan, input };
}
