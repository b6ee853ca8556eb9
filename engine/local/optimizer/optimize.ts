import type { Settings } from "../../core/plan/settings";
import { startQuery } from "../../core/time/clock";
import { narrow } from "../analyzer/narrow";
import type { Node } from "../analyzer/node";
import { mapInputs } from "../analyzer/tree";
import { dropConstantFilter, foldConstants } from "./constants";
import { pushFilter } from "./filters";
import { avoidCrossJoin, markToSemiJoin, pushJoinCondition } from "./joins";
import { mergeLimits, pushLimit, sortToTopK } from "./limits";
import { pushLineTests } from "./line-tests";
import { dropIdleProject, mergeProjects, renameAggregate } from "./projects";
import { dropHiddenSort } from "./sorts";

/** Looks at one node. Gives that same object when it has nothing to do, and else one with the same output and rows. */
export type Rule = (node: Node, settings: Settings) => Node;

const RULES: readonly Rule[] = [
  dropIdleProject,
  mergeProjects,
  renameAggregate,
  foldConstants,
  dropConstantFilter,
  markToSemiJoin,
  pushFilter,
  pushLineTests,
  pushJoinCondition,
  avoidCrossJoin,
  mergeLimits,
  pushLimit,
  sortToTopK,
  dropHiddenSort,
];

/** Plans settle in two or three passes. Stopping sooner would cost only speed. */
const MOST_PASSES = 8;

/** A plan that gives the same answer with less work. */
export function optimize(node: Node, settings: Settings): Node {
  if (settings["spark.blimp.optimizer"]?.toLowerCase() === "false") return node;
  return settle(node, startQuery(settings));
}

function settle(root: Node, settings: Settings): Node {
  // Pruning needs to know what lies above a node, so it is a walk of its own.
  const prune = (node: Node) => rewrite(narrow(node, "all"), [dropIdleProject], settings);
  let node = prune(root);
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const rewritten = rewrite(node, RULES, settings);
    if (rewritten === node) break;
    node = prune(rewritten);
  }
  return settleCaches(node, settings);
}

/** From the top down, so that a filter or a limit sinks all the way in one pass. */
function rewrite(root: Node, rules: readonly Rule[], settings: Settings): Node {
  let node = root;
  for (let before: Node | undefined; node !== before; ) {
    before = node;
    for (const rule of rules) node = rule(node, settings);
  }
  return node.kind === "cache" ? node : mapInputs(node, (input) => rewrite(input, rules, settings));
}

/** A cache serves other queries too, so nothing above it may shape what it keeps. */
function settleCaches(node: Node, settings: Settings): Node {
  const visit = node.kind === "cache" ? settle : settleCaches;
  return mapInputs(node, (input) => visit(input, settings));
}
