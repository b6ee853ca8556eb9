import { addedLookups, type Lookup, lookupsOn, type Topic } from "../../core/plan/lookups";
import type { Settings } from "../../core/plan/settings";
import type { Typed } from "../../core/plan/typed";
import { childrenOf, scalarOf } from "../../language/functions/expressions";
import type { Node } from "./node";
import { exprsOf, inputsOf } from "./tree";

/** The files that a query's rows rest on, through its caches too. */
export function lookupsOf(root: Node, settings: Settings): Lookup[] {
  const topics = new Set<Topic>();
  // Both sets grow as they are walked, so a shared part is seen once and a long chain takes no stack.
  const nodes = new Set([root]);
  const exprs = new Set<Typed>();
  for (const node of nodes) {
    for (const input of inputsOf(node)) nodes.add(input);
    for (const expr of exprsOf(node)) exprs.add(expr);
  }
  for (const expr of exprs) {
    for (const child of childrenOf(expr)) exprs.add(child);
    for (const topic of scalarOf(expr)?.needs ?? []) topics.add(topic);
  }
  return [...new Set([...topics].flatMap((topic) => lookupsOn(addedLookups(settings), topic)))];
}
