import type { Typed } from "../../core/plan/typed";
import { bind, childrenOf, isPure, substitute } from "../../language/functions/expressions";
import type { Node } from "../analyzer/node";

/** A chain of hundreds of `withColumn` calls stays several projects, rather than one expression too deep to walk. */
const DEEPEST = 48;

/** Costs nothing to repeat. */
export const isTrivial = ({ kind }: Typed) => kind === "ref" || kind === "literal";

/** A project that hands on its input as it is. */
export function dropIdleProject(node: Node): Node {
  if (node.kind !== "project" || node.output.length !== node.input.output.length) return node;
  const isIdle = node.output.every(({ id }, i) => id === node.input.output[i].id && node.exprs[i].kind === "ref");
  return isIdle ? node.input : node;
}

/** An aggregation can give its results their final names itself. */
export function renameAggregate(node: Node): Node {
  if (node.kind !== "project" || node.input.kind !== "aggregate") return node;
  const { output } = node.input;
  const onlyRenames =
    node.exprs.length === output.length &&
    node.exprs.every((expr, i) => expr.kind === "ref" && expr.id === output[i].id);
  return onlyRenames ? { ...node.input, output: node.output } : node;
}

/**
 * project(b + 1, project(a * 2 AS b, x)) becomes project(a * 2 + 1, x).
 * Not if that would compute something twice, or put a UDF or a volatile call where some rows would skip it.
 */
export function mergeProjects(node: Node): Node {
  if (node.kind !== "project" || node.input.kind !== "project") return node;
  const below = bind(node.input.output, node.input.exprs);
  const inlined = new Set<number>();
  const fits = (expr: Typed, depth: number, inLambda: boolean): boolean => {
    if (expr.kind !== "ref") {
      return childrenOf(expr).every((child) => fits(child, depth + 1, inLambda || expr.kind === "lambda"));
    }
    const value = below.get(expr.id);
    if (!value || isTrivial(value)) return true;
    if (inLambda || inlined.has(expr.id)) return false;
    inlined.add(expr.id);
    return depth === 0 || (isPure(value) && depth + depthOf(value) <= DEEPEST);
  };
  if (!node.exprs.every((expr) => fits(expr, 0, false))) return node;
  return { ...node, input: node.input.input, exprs: node.exprs.map((expr) => substitute(expr, below)) };
}

const depthOf = (expr: Typed): number =>
  1 + childrenOf(expr).reduce((most, child) => Math.max(most, depthOf(child)), 0);
