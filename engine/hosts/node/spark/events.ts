import type { Message } from "../../../connect/protocol/messages";
import type { JobEvent, OperatorProfile } from "../../../core/ports/backend";

type Operator = Message<"ExecutePlanResponse.Metrics.MetricObject">;

const PER_MILLISECOND: Readonly<Record<string, number>> = { timing: 1, nsTiming: 1e6 };

/** Wrappers of Spark's planner, which do no work of their own. */
const PLUMBING = /^(AdaptiveSparkPlan|WholeStageCodegen|InputAdapter|AQEShuffleRead|\w+QueryStage)/;

const total = (numbers: readonly (bigint | number | undefined)[]) =>
  numbers.reduce<number>((sum, each) => sum + Number(each ?? 0), 0);

export function progressOf({ stages = [] }: Message<"ExecutePlanResponse.ExecutionProgress">): JobEvent {
  const [done, all] = [stages.map((stage) => stage.numCompletedTasks), stages.map((stage) => stage.numTasks)];
  return { kind: "progress", label: "Spark", unit: "tasks", done: total(done), total: total(all) };
}

/** Spark lists a query's operators root first, each with the id of its parent. */
export function profileOf({ metrics: operators = [] }: Message<"ExecutePlanResponse.Metrics">): JobEvent | undefined {
  const seen = new Set<bigint | undefined>();
  function profiles({ name = "", planId, executionMetrics = [] }: Operator): OperatorProfile[] {
    if (seen.has(planId)) return [];
    seen.add(planId);
    const inputs = operators.filter(({ parent }) => parent === planId).flatMap(profiles);
    if (PLUMBING.test(name)) return inputs;
    const rows = executionMetrics.find(({ key }) => key === "numOutputRows")?.value.value;
    const times = executionMetrics.map(
      ({ value: { value, metricType = "" } }) => Number(value) / PER_MILLISECOND[metricType] || 0,
    );
    return [
      {
        name: name.trim(),
        detail: "",
        rows: total([rows ?? inputs[0]?.rows]),
        milliseconds: Math.max(0, ...times),
        inputs,
      },
    ];
  }
  const [root] = operators.slice(0, 1).flatMap(profiles);
  return root && { kind: "profile", root };
}
