import { aggregate, alias, call, literal, project, STAR } from "../../../core/plan/build";
import { BlimpError } from "../../../core/plan/errors";
import type { Expr } from "../../../core/plan/expr";
import { PLAN_KINDS } from "../../../core/plan/kinds";
import type { Plan, Query } from "../../../core/plan/plan";
import { type Backend, collectRows, type Job } from "../../../core/ports/backend";
import { numberVector } from "../../../core/vectors/build";
import type { Batch, Vector } from "../../../core/vectors/vector";

/** How a query's rows are dealt to the files of a folder. Without `numberOf`, there is one file. */
export type Spread = Readonly<{ query: Query; numberOf?(batch: Batch): Vector }>;

type Request = Readonly<{ count: number; by: readonly Expr[] }>;

function requestOf(plan: Plan): Request {
  if (plan.kind === "repartition") {
    if (plan.shuffle) return { count: plan.count ?? 1, by: plan.by };
    const below = requestOf(plan.input);
    return { ...below, count: Math.min(below.count, plan.count ?? 1) };
  }
  return "input" in plan && !PLAN_KINDS[plan.kind].shuffles ? requestOf(plan.input) : { count: 1, by: [] };
}

/** Follows the last `repartition` or `coalesce`. The query may gain a last column, which is not to be written. */
export async function spreadOf(query: Query, backend: Backend, job: Job): Promise<Spread> {
  const { count, by } = requestOf(query.plan);
  if (count === 1) return { query };
  if (by.length === 0) return inRuns(query, count, backend, job);
  const number = alias(call("pmod", call("hash", ...by), literal(count)), "_part");
  const numbered = { ...query, plan: project(query.plan, [STAR, number]) };
  try {
    await backend.schema(numbered, job);
  } catch (error) {
    // The keys have since been selected away.
    if (error instanceof BlimpError) return inRuns(query, count, backend, job);
    throw error;
  }
  return { query: numbered, numberOf: ({ columns }) => columns[columns.length - 1] };
}

/** Equal runs of rows, so that the files, read one after another, give the rows in their order. */
async function inRuns(query: Query, count: number, backend: Backend, job: Job): Promise<Spread> {
  const counting = { ...query, plan: aggregate(query.plan, [], [call("count", literal(1))]) };
  const report: Job["report"] = (event) => event.kind === "progress" && job.report?.(event);
  const total = Number((await collectRows(backend, counting, { ...job, report })).rows[0][0]);
  const files = Math.min(count, total);
  let done = 0;
  const next = () => Math.min(files - 1, Math.floor((done++ * files) / total));
  return files <= 1 ? { query } : { query, numberOf: ({ length }) => numberVector(new Int32Array(length).map(next)) };
}
