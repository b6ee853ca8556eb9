import { planKey } from "../../../core/plan/key";
import type { Plan, PlanOf, ProcedureName, Query } from "../../../core/plan/plan";
import { nodesOf, transformUp } from "../../../core/plan/walk";
import type { Backend, Job } from "../../../core/ports/backend";
import { Runner } from "../../../notebook/display/source";
import { runBeforeAndAfter } from "../../../notebook/explore/before-and-after";
import { runCompareWindow } from "../../../notebook/explore/compare-window";
import { runExplainWindow } from "../../../notebook/explore/explain-window";
import { runFindings } from "../../../notebook/findings/findings";

const PROCEDURES: Readonly<Record<ProcedureName, (plan: PlanOf<"procedure">, runner: Runner) => Promise<Plan>>> = {
  findings: runFindings,
  explainWindow: runExplainWindow,
  compareWindow: runCompareWindow,
  beforeAndAfter: runBeforeAndAfter,
};

const isPending = (plan: Plan): plan is PlanOf<"procedure"> => plan.kind === "procedure" && !plan.answer;

/** What cached procedures gave, by their plans and settings. */
export type Answers = Map<string, Plan>;

/**
 * The query with each of its procedures run, the innermost first, so that a backend can answer it. A backend's cache
 * cannot spare a procedure's queries, so one that the user has cached is looked up in `answers`.
 */
export async function runProcedures(query: Query, backend: Backend, job: Job, answers?: Answers): Promise<Query> {
  const nodes = nodesOf(query.plan);
  const pending = nodes.find(isPending);
  if (!pending) return query;
  const isCached = nodes.some((node) => node.kind === "cache" && nodesOf(node).includes(pending));
  const kept = isCached ? answers : undefined;
  const key = planKey(pending) + JSON.stringify(query.settings);
  const result = kept?.get(key) ?? (await PROCEDURES[pending.name](pending, new Runner(backend, query.settings, job)));
  kept?.set(key, result);
  const plan = transformUp(query.plan, (node, original) => (original === pending ? { ...result, id: node.id } : node));
  return runProcedures({ ...query, plan }, backend, job, answers);
}
