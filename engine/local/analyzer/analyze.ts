import { BlimpError, located, unreachable, unsupported } from "../../core/plan/errors";
import type { Plan } from "../../core/plan/plan";
import { startQuery } from "../../core/time/clock";
import { analyzeCache, mayLieBelowCache, withoutNearestCache } from "./cache";
import { analyzeAlias, analyzeDrop, analyzeRename, analyzeWithColumns } from "./columns";
import { analyzeGenerate } from "./generators";
import { analyzeAggregate } from "./group-by";
import { analyzeJoin } from "./joins";
import { narrow } from "./narrow";
import type { Node } from "./node";
import { analyzeDropNulls, analyzeFillNulls, analyzeReplace } from "./nulls";
import { analyzePivot } from "./pivot";
import { type AnalyzerContext, type Env, nodeOf, type Relation, relationOf } from "./relation";
import { analyzeDistinct, analyzeFilter, analyzeLimit, analyzeRepartition, analyzeSample, analyzeSort } from "./rows";
import { select } from "./select";
import { analyzeSetOperation } from "./set-operations";
import { analyzeProcedure, analyzeRange, analyzeRead, analyzeReport, analyzeValues } from "./sources";
import { analyzeSummary } from "./summary";
import { analyzeUnpivot } from "./unpivot";

export type { AnalyzerContext };

const CASE_SENSITIVE = "spark.sql.caseSensitive";

/** Settles what a plan means: its names, its types, and the operators that compute it. */
export async function analyze(plan: Plan, context: AnalyzerContext): Promise<Node> {
  if (context.settings[CASE_SENSITIVE]?.toLowerCase() === "true") {
    throw unsupported("names that differ only in case", `Set ${CASE_SENSITIVE} to false.`);
  }
  let lastId = 0;
  const env: Env = {
    settings: startQuery(context.settings),
    openTable: (read) => context.openTable(read),
    kernelSchema: (closure) => context.kernelSchema(closure),
    collect: (node) => context.collect(node),
    attribute: ({ name, type, nullable }) => ({ name, type, nullable, id: ++lastId }),
    async analyze(part, outer) {
      try {
        // Starting afresh on the next microtask keeps a chain of thousands of steps off the call stack.
        await Promise.resolve();
        const relation = await analyzePlan(part, { ...env, outer });
        return { ...relation, planId: part.id ?? relation.planId };
      } catch (error) {
        throw located(error, part.span);
      }
    },
  };
  return narrow(nodeOf(await env.analyze(plan, undefined), env), "carried");
}

async function analyzePlan(plan: Plan, env: Env): Promise<Relation> {
  switch (plan.kind) {
    case "read":
      return analyzeRead(plan, env);
    case "local":
      return relationOf({ kind: "local", rows: plan.rows, output: plan.schema.map(env.attribute) });
    case "values":
      return analyzeValues(plan, env);
    case "range":
      return analyzeRange(plan, env);
    case "kernelRows": {
      const schema = await env.kernelSchema(plan.closure);
      return relationOf({ kind: "kernelRows", closure: plan.closure, output: schema.map(env.attribute) });
    }
    case "sql":
      throw new BlimpError(plan.fault);
    case "sourceReport":
      return analyzeReport(plan, env);
    case "procedure":
      return analyzeProcedure(plan, env);
    case "join":
      return analyzeJoin(plan, env);
    case "setOperation": {
      const left = await env.analyze(plan.left, env.outer);
      const right = await env.analyze(plan.right, env.outer);
      return { ...analyzeSetOperation(plan, left, right, env), inputs: [left] };
    }
    case "cache": {
      const input = await env.analyze(plan.input, undefined);
      return { ...(await analyzeCache(plan, input, env)), planId: input.planId, inputs: input.inputs };
    }
    default: {
      const input = await env.analyze(plan.input, env.outer);
      try {
        return { ...(await analyzeStep(plan, input, env)), inputs: [input] };
      } catch (error) {
        const uncached = mayLieBelowCache(error) && withoutNearestCache(plan.input);
        if (!uncached) throw error;
        return analyzePlan({ ...plan, input: uncached }, env);
      }
    }
  }
}

type Step = Exclude<Extract<Plan, { input: Plan }>, { kind: "sourceReport" | "procedure" | "cache" }>;

function analyzeStep(plan: Step, input: Relation, env: Env): Relation | Promise<Relation> {
  switch (plan.kind) {
    case "project":
      return select(input, plan.select, env);
    case "filter":
      return analyzeFilter(plan, input, env);
    case "aggregate":
      return analyzeAggregate(plan, input, env);
    case "pivot":
      return analyzePivot(plan, input, env);
    case "unpivot":
      return analyzeUnpivot(plan, input, env);
    case "sort":
      return analyzeSort(plan, input, env);
    case "limit":
      return analyzeLimit(plan, input, env);
    case "distinct":
      return analyzeDistinct(plan, input, env);
    case "alias":
      return analyzeAlias(plan, input, env);
    case "withColumns":
      return analyzeWithColumns(plan, input, env);
    case "rename":
      return analyzeRename(plan, input, env);
    case "drop":
      return analyzeDrop(plan, input);
    case "generate":
      return analyzeGenerate(plan, input, env);
    case "sample":
      return analyzeSample(plan, input);
    case "repartition":
      return analyzeRepartition(plan, input, env);
    case "fillNulls":
      return analyzeFillNulls(plan, input, env);
    case "dropNulls":
      return analyzeDropNulls(plan, input, env);
    case "replace":
      return analyzeReplace(plan, input, env);
    case "summary":
      return analyzeSummary(plan, input, env);
    default:
      return unreachable(plan);
  }
}
