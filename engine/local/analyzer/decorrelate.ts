import { type Attribute, ref, type Typed } from "../../core/plan/typed";
import { conjunctsOf, idsOf, isPure, predicate, readsAny } from "../../language/functions/expressions";
import { extend, join, where } from "./build";
import type { Join, Node } from "./node";
import type { Correlation, Env } from "./relation";
import { readsParams, Unnester } from "./unnest";

/** A subquery that no longer reads its parameters, and how to match its rows with the outer ones. */
type Correlated = Readonly<{ node: Node; conditions: readonly Typed[] }>;

/** Turns `inner`, a function of the `params` that `outer` gives, into the right side of a join with `outer`. */
export function correlate(outer: Node, inner: Node, params: readonly Attribute[], env: Env): Correlated {
  return pullUpFilters(inner, idsOf(params)) ?? byParams(outer, inner, params, env);
}

/** Computes the subquery for all values of its parameters at once. */
function byParams(outer: Node, inner: Node, params: readonly Attribute[], env: Env): Correlated {
  const { node, values } = new Unnester(outer, params, env).unnest(inner);
  return { node, conditions: params.map((param, i) => predicate("<=>", ref(param), ref(values[i]))) };
}

/** Most subqueries read their parameters only in a WHERE at the top, which can simply be the join's condition. */
function pullUpFilters(node: Node, params: ReadonlySet<number>): Correlated | undefined {
  if (!readsParams(node, params)) return { node, conditions: [] };
  if (node.kind !== "filter" && node.kind !== "project") return undefined;
  const below = pullUpFilters(node.input, params);
  if (!below) return undefined;
  if (node.kind === "filter") {
    const all = conjunctsOf(node.condition);
    const own = all.filter((condition) => !readsAny(condition, params));
    const pulled = all.filter((condition) => !own.includes(condition));
    return { node: where(below.node, own), conditions: [...below.conditions, ...pulled] };
  }
  if (node.exprs.some((expr) => readsAny(expr, params) || !isPure(expr))) return undefined;
  const given = idsOf(node.output);
  const carried = below.node.output.filter(({ id }) => !given.has(id));
  const exprs = [...node.exprs, ...carried.map(ref)];
  return { ...below, node: { ...node, input: below.node, exprs, output: [...node.output, ...carried] } };
}

export function hasOneRow(node: Node): boolean {
  if (node.kind === "project") return hasOneRow(node.input);
  return node.kind === "aggregate" ? node.keys.length === 0 : node.kind === "local" && node.rows.length === 1;
}

/** Each outer row beside each row that the subquery gives for it. */
export function applyTo(outer: Node, inner: Node, params: readonly Attribute[], env: Env): Node {
  const again = (input: Node) => applyTo(outer, input, params, env);
  if (inner.kind === "local" && inner.rows.length === 1 && inner.output.length === 0) return outer;
  if (!readsParams(inner, idsOf(params))) return join(outer, inner, "inner", []);
  switch (inner.kind) {
    case "project": {
      const exprs = [...outer.output.map(ref), ...inner.exprs];
      return { ...inner, input: again(inner.input), exprs, output: [...outer.output, ...inner.output] };
    }
    case "generate":
      return { ...inner, input: again(inner.input), output: [...outer.output, ...inner.output] };
    case "filter":
      return where(again(inner.input), [inner.condition]);
    default: {
      if (inner.kind === "aggregate" && inner.keys.length === 0) {
        return new Unnester(outer, params, env).besideTotals(outer, params, inner);
      }
      const { node, conditions } = correlate(outer, inner, params, env);
      return join(outer, node, "inner", conditions);
    }
  }
}

export function lateralJoin(
  left: Node,
  right: Node,
  type: Join["type"],
  on: readonly Typed[],
  { params, args }: Correlation,
  env: Env,
): Node {
  const outer = extend(left, params, args);
  if (type === "inner") return where(applyTo(outer, right, params, env), on);
  const { node, conditions } = correlate(outer, right, params, env);
  return join(outer, node, type, [...conditions, ...on]);
}
