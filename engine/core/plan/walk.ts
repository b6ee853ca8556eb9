import { unreachable } from "./errors";
import type { Expr } from "./expr";
import { type ExprMap, findAll, listWith, mapExpr, mapParts, mapSortKeys, mapWith, type Replace } from "./expr-walk";
import type { Plan, PlanOf, Read } from "./plan";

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

/** This is the one list of where each kind of plan keeps its expressions. */
function rebuilt(plan: Plan, f: ExprMap): Plan {
  switch (plan.kind) {
    case "read":
    case "local":
    case "kernelRows":
    case "distinct":
    case "setOperation":
    case "alias":
    case "rename":
    case "sample":
    case "dropNulls":
    case "summary":
    case "cache":
    case "sourceReport":
      return plan;
    case "values":
      return { ...plan, rows: plan.rows.map((row) => row.map(f)) };
    case "range":
      return { ...plan, start: f(plan.start), end: f(plan.end), step: f(plan.step) };
    case "sql":
      return { ...plan, params: plan.params && mapParams(plan.params, f) };
    case "procedure":
      return { ...plan, args: mapNamed(plan.args, f) };
    case "project":
      return { ...plan, select: plan.select.map(f) };
    case "filter":
      return { ...plan, condition: f(plan.condition) };
    case "aggregate":
      return {
        ...plan,
        groupBy: plan.groupBy === "all" ? "all" : plan.groupBy.map(f),
        select: plan.select.map(f),
        having: plan.having && f(plan.having),
      };
    case "pivot":
      return {
        ...plan,
        groupBy: plan.groupBy?.map(f),
        on: plan.on.map(f),
        values: plan.values?.map((each) => ({ ...each, values: each.values.map(f) })),
        aggregates: plan.aggregates.map(f),
      };
    case "unpivot":
      return {
        ...plan,
        ids: plan.ids?.map(f),
        columns: plan.columns?.map((each) => ({ ...each, columns: each.columns.map(f) })),
      };
    case "sort":
      return "all" in plan.keys ? plan : { ...plan, keys: mapSortKeys(plan.keys, f) };
    case "limit":
      return { ...plan, count: plan.count && f(plan.count), offset: plan.offset && f(plan.offset) };
    case "join":
      return { ...plan, on: plan.on && f(plan.on) };
    case "withColumns":
      return { ...plan, columns: plan.columns.map(({ name, expr }) => ({ name, expr: f(expr) })) };
    case "drop":
      return { ...plan, columns: plan.columns.map((each) => (typeof each === "string" ? each : f(each))) };
    case "generate":
      return { ...plan, generator: f(plan.generator) };
    case "repartition":
      return { ...plan, by: plan.by.map(f) };
    case "fillNulls":
      return { ...plan, fills: plan.fills.map((fill) => ({ ...fill, value: f(fill.value) })) };
    case "replace":
      return { ...plan, pairs: plan.pairs.map(({ from, to }) => ({ from: f(from), to: f(to) })) };
    default:
      return unreachable(plan);
  }
}

type Params = NonNullable<PlanOf<"sql">["params"]>;

const mapNamed = (exprs: Readonly<Record<string, Expr>>, f: ExprMap) =>
  Object.fromEntries(Object.entries(exprs).map(([name, expr]) => [name, f(expr)]));

const mapParams = (params: Params, f: ExprMap): Params =>
  Array.isArray(params) ? params.map(f) : mapNamed(params as Record<string, Expr>, f);

/** The expressions of one node, and not those of its inputs. */
export const ownExprs = (plan: Plan): Expr[] => listWith(rebuilt, plan);

/** Rewrites the expressions of one node from the top down, as `mapExpr` does; the same object if none changed. */
export const mapOwnExprs = <Node extends Plan>(plan: Node, replace: Replace): Node =>
  mapWith<Plan>(rebuilt, plan, (expr) => mapExpr(expr, replace)) as Node;

/** The plans of the subqueries in a node's own expressions. */
export const subqueriesOf = (plan: Plan): Plan[] => findAll(ownExprs(plan), "subquery").map((expr) => expr.plan);

/** The plan with each subquery of its own expressions replaced; the same object if none changed. */
export function mapSubqueries(plan: Plan, f: (subquery: Plan) => Plan): Plan {
  // Most nodes have none, and looking takes far less of a worker's small stack than rewriting does.
  if (subqueriesOf(plan).length === 0) return plan;
  function visit(original: Expr): Expr {
    const expr = mapParts(original, visit);
    if (expr.kind !== "subquery") return expr;
    const mapped = f(expr.plan);
    return mapped === expr.plan ? expr : { ...expr, plan: mapped };
  }
  return mapWith(rebuilt, plan, visit);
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

/** Every node of a plan, subqueries included, from the leaves up and left to right. A shared node is listed once. */
export function nodesOf(root: Plan): Plan[] {
  const nodes: Plan[] = [];
  transformUp(root, (plan) => {
    nodes.push(plan);
    return plan;
  });
  return nodes;
}

export const readsOf = (root: Plan): Read[] => nodesOf(root).filter((plan) => plan.kind === "read");

/** Whether it needs the user's functions: an RDD's rows, or a UDF. */
export const hasClosures = (root: Plan): boolean =>
  nodesOf(root).some((plan) => ("closure" in plan && plan.closure) || findAll(ownExprs(plan), "udf").length > 0);
