import type { Plan, PlanOf, ProcedureName, Query } from "../../../core/plan/plan";
import { nodesOf, transformUp } from "../../../core/plan/walk";
import type { Backend, Job } from "../../../core/ports/backend";
import { Runner } from "../../../notebook/display/source";
import { runFindings } from "../../../notebook/findings/findings";

const PROCEDURES: Readonly<Record<ProcedureName, (plan: PlanOf<"procedure">, runner: Runner) => Promise<Plan>>> = {
  findings: runFindings,
};

const isPending = (plan: Plan): plan is PlanOf<"procedure"> => plan.kind === "procedure" && !plan.answer;

/** The query with each of its procedures run, the innermost first, so that a backend can answer it. */
export async function runProcedures(query: Query, backend: Backend, job: Job): Promise<Query> {
  const pending = nodesOf(query.plan).find(isPending);
  if (!pending) return query;
  const result = await PROCEDURES[pending.name](pending, new Runner(backend, query.settings, job));
  const plan = transformUp(query.plan, (node, original) => (original === pending ? { ...result, id: node.id } : node));
  return runProcedures({ ...query, plan }, backend, job);
}
