import { isVolatile } from "../../language/functions/expressions";
import type { Node } from "../analyzer/node";

/** limit(10, limit(500, x)) becomes limit(10, x). Neighbours only: a sort or a filter between them needs all 500 rows. */
export function mergeLimits(node: Node): Node {
  if (node.kind !== "limit" || node.input.kind !== "limit") return node;
  const inner = node.input;
  const remaining = inner.count === undefined ? undefined : Math.max(0, inner.count - node.offset);
  const count = remaining === undefined ? node.count : Math.min(remaining, node.count ?? remaining);
  return { ...inner, count, offset: inner.offset + node.offset };
}

/** Takes the rows before computing their columns. Skipped rows must still be counted by a volatile call. */
export function pushLimit(node: Node): Node {
  if (node.kind !== "limit" || node.input.kind !== "project") return node;
  const project = node.input;
  if (node.offset > 0 && project.exprs.some(isVolatile)) return node;
  return { ...project, input: { ...node, input: project.input, output: project.input.output } };
}

/** A sort under a limit keeps only the rows that can make the cut. */
export function sortToTopK(node: Node): Node {
  if (node.kind !== "limit" || node.count === undefined || node.input.kind !== "sort") return node;
  const limit = Math.min(node.count + node.offset, node.input.limit ?? Number.POSITIVE_INFINITY);
  if (node.offset === 0) return { ...node.input, limit };
  return limit === node.input.limit ? node : { ...node, input: { ...node.input, limit } };
}
