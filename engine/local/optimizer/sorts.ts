import { isFloating } from "../../core/plan/types";
import { isVolatile } from "../../language/functions/expressions";
import type { AggregateCall, Node } from "../analyzer/node";
import { exprsOf, mapInputs } from "../analyzer/tree";

const ORDER_BLIND = new Set(["count", "count_if", "min", "max", "bool_and", "bool_or", "approx_count_distinct"]);

/** Doubles are rounded as they are added, so the last digits of their sum depend on the order. */
function isOrderBlind({ name, args }: AggregateCall): boolean {
  return ORDER_BLIND.has(name) || (name === "sum" && !isFloating(args[0].type));
}

/** `df.sort(...).count()` need not sort. Groups come out in no promised order, so keys make no difference. */
export function dropHiddenSort(node: Node): Node {
  if (node.kind !== "aggregate" || !node.aggregates.every(isOrderBlind) || exprsOf(node).some(isVolatile)) return node;
  return mapInputs(node, unsorted);
}

function unsorted(node: Node): Node {
  if (node.kind === "sort" && node.limit === undefined) return unsorted(node.input);
  if ((node.kind !== "project" && node.kind !== "filter") || exprsOf(node).some(isVolatile)) return node;
  return mapInputs(node, unsorted);
}
