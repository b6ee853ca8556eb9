import type { Plan, PlanOf } from "../../core/plan/plan";
import type { Runner } from "../display/source";

export async function runFindings(plan: PlanOf<"procedure">, _runner: Runner): Promise<Plan> {
  return { ...plan, answer: { rows: [], named: [] } };
}
