import type { Plan, Read } from "./plan";

/** The plans whose rows a plan takes, left before right. Subqueries are not among them. */
export function inputsOf(plan: Plan): Plan[] {
  if ("input" in plan) return [plan.input];
  if (plan.kind === "sql") return plan.views.map((view) => view.plan);
  return "left" in plan ? [plan.left, plan.right] : [];
}

/** The plan with each input replaced; the same object if none changed. */
export function mapInputs(plan: Plan, f: (input: Plan) => Plan): Plan {
  if ("input" in plan) {
    const input = f(plan.input);
    return input === plan.input ? plan : { ...plan, input };
  }
  if (plan.kind === "sql") {
    const views = plan.views.map(({ name, plan }) => ({ name, plan: f(plan) }));
    return views.every((view, i) => view.plan === plan.views[i].plan) ? plan : { ...plan, views };
  }
  if (!("left" in plan)) return plan;
  const [left, right] = [f(plan.left), f(plan.right)];
  return left === plan.left && right === plan.right ? plan : { ...plan, left, right };
}

/** The plan with each subquery of its own expressions replaced; the same object if none changed. */
export function mapSubqueries(plan: Plan, f: (subquery: Plan) => Plan): Plan {
  if (plan.kind === "local") return plan;
  const inputs: unknown[] = inputsOf(plan);
  // Expressions sit under many keys of many kinds of plan, and all are plain data, so one walk serves them all.
  function visit(part: unknown): unknown {
    if (typeof part !== "object" || part === null || inputs.includes(part)) return part;
    const { kind } = part as { kind?: unknown };
    if (kind === "literal") return part;
    let copy: Record<string, unknown> | undefined;
    for (const [key, child] of Object.entries(part)) {
      const mapped = kind === "subquery" && key === "plan" ? f(child) : visit(child);
      if (Object.is(mapped, child)) continue;
      copy ??= (Array.isArray(part) ? [...part] : { ...part }) as Record<string, unknown>;
      copy[key] = mapped;
    }
    return copy ?? part;
  }
  return visit(plan) as Plan;
}

/** Rewrites a plan from its leaves up, subqueries included. `f` gets each node with its new parts, and as it was. */
export function transformUp(root: Plan, f: (plan: Plan, original: Plan) => Plan): Plan {
  const done = new Map<Plan, Plan>();
  function visit(plan: Plan): Plan {
    const result = done.get(plan) ?? f(mapSubqueries(mapInputs(plan, visit), visit), plan);
    done.set(plan, result);
    return result;
  }
  return visit(root);
}

export const withoutCaches = (root: Plan): Plan =>
  transformUp(root, (plan) => (plan.kind === "cache" ? plan.input : plan));

/** Every read of files under a plan, subqueries included, from left to right. A shared node is listed once. */
export function readsOf(root: Plan): Read[] {
  const reads: Read[] = [];
  transformUp(root, (plan) => {
    if (plan.kind === "read") reads.push(plan);
    return plan;
  });
  return reads;
}
