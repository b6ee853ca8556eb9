import { unreachable } from "../../core/plan/errors";
import type { SortKey } from "../../core/plan/expr";
import type { Typed } from "../../core/plan/typed";
import { mapSame } from "../../language/functions/expressions";
import type { AggregateCall, Node } from "./node";

export type NodeOf<Kind extends Node["kind"]> = Extract<Node, { kind: Kind }>;

export function inputsOf(node: Node): Node[] {
  if (node.kind === "join") return [node.left, node.right];
  if (node.kind === "union") return [...node.inputs];
  return "input" in node ? [node.input] : [];
}

/** Each new input must have the output of the old one. */
export function mapInputs(node: Node, f: (input: Node) => Node): Node {
  const before = inputsOf(node);
  const inputs = mapSame(before, f);
  if (inputs === before) return node;
  if (node.kind === "join") return { ...node, left: inputs[0], right: inputs[1] };
  if (node.kind === "union") return { ...node, inputs };
  return "input" in node ? { ...node, input: inputs[0] } : node;
}

export function someNode(node: Node, test: (node: Node) => boolean): boolean {
  return test(node) || inputsOf(node).some((input) => someNode(input, test));
}

type Rewrite = (expr: Typed) => Typed;

const mapAll = (exprs: readonly Typed[], f: Rewrite) => exprs.map((expr) => f(expr));

export const mapKeys = (keys: readonly SortKey<Typed>[], f: Rewrite) =>
  keys.map((key) => ({ ...key, expr: f(key.expr) }));

export function mapCall<Call extends AggregateCall>(call: Call, f: Rewrite): Call {
  const { args, filter, withinGroup } = call;
  return {
    ...call,
    args: mapAll(args, f),
    filter: filter && f(filter),
    withinGroup: withinGroup && mapKeys(withinGroup, f),
  };
}

function rebuild(node: Node, f: Rewrite): Node {
  switch (node.kind) {
    case "scan":
    case "local":
    case "range":
    case "kernelRows":
    case "cache":
    case "limit":
    case "union":
    case "sample":
      return node;
    case "project":
      return { ...node, exprs: mapAll(node.exprs, f) };
    case "filter":
      return { ...node, condition: f(node.condition) };
    case "aggregate":
      return { ...node, keys: mapAll(node.keys, f), aggregates: node.aggregates.map((call) => mapCall(call, f)) };
    case "expand":
      return { ...node, projections: node.projections.map((exprs) => mapAll(exprs, f)) };
    case "window": {
      const calls = node.calls.map((call) => mapCall(call, f));
      return { ...node, partitionBy: mapAll(node.partitionBy, f), orderBy: mapKeys(node.orderBy, f), calls };
    }
    case "sort":
      return { ...node, keys: mapKeys(node.keys, f) };
    case "join":
      return {
        ...node,
        keys: node.keys.map((key) => ({ ...key, left: f(key.left), right: f(key.right) })),
        condition: node.condition && f(node.condition),
        membership: node.membership?.map(({ left, right }) => ({ left: f(left), right: f(right) })),
      };
    case "generate":
      return { ...node, args: mapAll(node.args, f) };
    default:
      return unreachable(node);
  }
}

/** Rewrites the expressions that this one node computes. Gives the node itself if none changed. */
export function mapExprs(node: Node, f: Rewrite): Node {
  let changed = false;
  const rebuilt = rebuild(node, (expr) => {
    const result = f(expr);
    changed ||= result !== expr;
    return result;
  });
  return changed ? rebuilt : node;
}

/** The expressions that a mapping function visits. */
export function visited(map: (f: Rewrite) => unknown): Typed[] {
  const exprs: Typed[] = [];
  map((expr) => {
    exprs.push(expr);
    return expr;
  });
  return exprs;
}

export const exprsOf = (node: Node) => visited((f) => rebuild(node, f));
