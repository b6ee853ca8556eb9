import { expect, test } from "vitest";
import { recordedPlans } from "../../testing/recorded-plans";
import { findAll } from "./expr-walk";
import { mapOwnExprs, nodesOf, ownExprs, transformUp } from "./walk";

const plans = recordedPlans();

/** Looks under every key, so it cannot forget one as a typed walk can. */
function leavesAnywhere(part, kind: string): object[] {
  if (typeof part !== "object" || part === null) return [];
  return part.kind === kind ? [part] : Object.values(part).flatMap((child) => leavesAnywhere(child, kind));
}

test.each(["column", "literal", "star"] as const)("the walk finds every %s of a plan", (kind) => {
  let count = 0;
  for (const plan of plans) {
    const found = new Set(nodesOf(plan).flatMap((node) => findAll(ownExprs(node), kind)));
    expect(found).toEqual(new Set(leavesAnywhere(plan, kind)));
    count += found.size;
  }
  expect(count).toBeGreaterThan(100);
});

test("a rewrite that changes nothing gives the same plan, and one that copies the leaves gives an equal one", () => {
  const rewritten = (plan, replace) => transformUp(plan, (node) => mapOwnExprs(node, replace));
  for (const plan of plans) {
    expect(rewritten(plan, () => undefined)).toBe(plan);
    const copy = rewritten(plan, (expr) => (expr.kind === "literal" ? { ...expr } : undefined));
    expect(copy).toEqual(plan);
    const originals = new Set(leavesAnywhere(plan, "literal"));
    expect(leavesAnywhere(copy, "literal").filter((leaf) => originals.has(leaf))).toEqual([]);
  }
});
