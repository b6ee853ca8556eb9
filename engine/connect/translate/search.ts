import { formatName } from "../../core/plan/file-formats";
import { PLAN_KINDS } from "../../core/plan/kinds";
import { sameName } from "../../core/plan/names";
import type { Plan, Read } from "../../core/plan/plan";
import { timeZoneOf } from "../../core/plan/settings";
import { inputsOf, nodesOf, transformUp } from "../../core/plan/walk";
import { asAggregate } from "../../language/functions/aggregation";
import { type NoLines, searchCondition } from "../../language/search/condition";
import { POSITION_COLUMNS } from "../../language/search/fields";
import type { Context, Lowering } from "./context";
import { isLog } from "./sources";

/** Spark does not number lines, and a search of `_line` would find none without a word of why. */
const HIDDEN = POSITION_COLUMNS.filter(({ name }) => name !== "_line");

/** Besides the steps that pass any column on, hidden.ts carries `_raw` through these. */
const CARRYING: readonly Plan["kind"][] = ["alias", "fillNulls", "dropNulls", "replace", "project"];

/** The reads whose hidden columns reach the top of a plan. */
function readsCarried(plan: Plan): Read[] {
  if (plan.kind === "read") return [plan];
  if (plan.kind === "join" && (plan.type === "semi" || plan.type === "anti")) return readsCarried(plan.left);
  const carries = PLAN_KINDS[plan.kind].passesColumns || (CARRYING.includes(plan.kind) && !asAggregate(plan));
  return carries ? inputsOf(plan).flatMap(readsCarried) : [];
}

function whyNoLines(reads: readonly Read[]): NoLines | undefined {
  if (reads.length === 0) return "lost";
  if (reads.length > 1) return "several";
  return isLog(reads[0]) || formatName(reads[0].format) === "text" ? undefined : "spark";
}

/** A search becomes the condition that it stands for, once Spark has said what the columns are. */
export const lowerSearch: Lowering = async (plan, context) => {
  if (plan.kind !== "filter" || plan.condition.kind !== "search") return undefined;
  const own = await context.columnsOf(plan.input);
  const reads = readsCarried(plan.input);
  const condition = searchCondition(plan.condition.text, {
    columns: reads.length > 0 ? [...own, ...HIDDEN] : own,
    timeZone: timeZoneOf(context.settings),
    whyNoLines: own.some(({ name }) => sameName(name, "_raw")) ? undefined : whyNoLines(reads),
  });
  return { ...plan, condition };
};

/** The plan with every search in it lowered; the same object if it has none. */
export async function withoutSearches(root: Plan, context: Context): Promise<Plan> {
  const lowered = new Map<Plan, Plan | undefined>();
  for (const plan of nodesOf(root)) lowered.set(plan, await lowerSearch(plan, context));
  return transformUp(root, (plan, original) => {
    const search = lowered.get(original);
    return plan.kind === "filter" && search?.kind === "filter" ? { ...plan, condition: search.condition } : plan;
  });
}
