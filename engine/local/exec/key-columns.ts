import type { Typed } from "../../core/plan/typed";
import type { Node } from "../analyzer/node";
import { inputsOf } from "../analyzer/tree";

/** Adds the ids of the text columns that a query groups, partitions or counts distinct values by. */
export function addKeyColumns(node: Node, into: Set<number>): void {
  for (const key of keysOf(node)) if (key.kind === "ref" && key.type.kind === "string") into.add(key.id);
  for (const input of inputsOf(node)) addKeyColumns(input, into);
}

function keysOf(node: Node): readonly Typed[] {
  if (node.kind === "window") return node.partitionBy;
  if (node.kind !== "aggregate") return [];
  return [...node.keys, ...node.aggregates.flatMap(({ distinct, args }) => (distinct ? args : []))];
}
