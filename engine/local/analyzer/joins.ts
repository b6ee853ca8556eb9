import { unsupported } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { sameName } from "../../core/plan/names";
import type { PlanOf } from "../../core/plan/plan";
import { ref, type Typed } from "../../core/plan/typed";
import { idsOf, readsOnly } from "../../language/functions/expressions";
import { resolveCall } from "../../language/functions/resolve";
import { extend, join, where } from "./build";
import { lateralJoin } from "./decorrelate";
import { argumentsOf, neededBy } from "./deferred";
import { checkCondition, fail } from "./errors";
import type { Node } from "./node";
import { type Column, type Correlation, columnOf, type Env, heldBy, type Relation } from "./relation";
import { Resolver } from "./resolver";
import { columnsNamed, findColumn, type Scope, scopeOf } from "./scope";

type JoinPlan = PlanOf<"join">;
type Pair = readonly [left: Column, right: Column];

export async function analyzeJoin(plan: JoinPlan, env: Env): Promise<Relation> {
  const left = await env.analyze(plan.left, env.outer);
  const lateral: Correlation | undefined = plan.lateral ? { scope: scopeOf(left), params: [], args: [] } : undefined;
  const right = await env.analyze(plan.right, lateral ?? env.outer);
  const resolver = new Resolver(env);
  const pairs = usingPairs(plan, left, right);
  const conditions = pairs.map((pair) =>
    resolveCall(
      "=",
      pair.map(({ attribute }) => ref(attribute)),
      env.settings,
      plan.span,
    ),
  );
  if (plan.on) conditions.push(await resolveOn(plan.on, left, right, resolver));

  const node = joinNode(plan, left.node, right.node, conditions, lateral, resolver);
  const byId = new Map(node.output.map((attribute) => [attribute.id, attribute]));
  const relation: Relation = {
    node,
    columns: heldBy([...left.columns, ...right.columns], byId),
    hidden: heldBy([...left.hidden, ...right.hidden], byId),
    behind: [],
  };
  return { ...(pairs.length > 0 ? mergeKeys(plan, relation, pairs, env) : relation), inputs: [left, right] };
}

function usingPairs({ using = [] }: JoinPlan, left: Relation, right: Relation): Pair[] {
  const isShared = ({ name }: Column) => right.columns.some((other) => sameName(other.name, name));
  const names = using === "natural" ? left.columns.filter(isShared).map(({ name }) => name) : using;
  const keyOf = (side: Relation, name: string) => columnsNamed(side, name, "UNRESOLVED_USING_COLUMN_FOR_JOIN")[0];
  return names.map((name) => [keyOf(left, name), keyOf(right, name)]);
}

async function resolveOn(on: Expr, left: Relation, right: Relation, resolver: Resolver): Promise<Typed> {
  // In df.join(df, df.col("k").eq(df.col("k"))) Spark takes one column from each side, as was surely meant.
  const known = (expr: Expr) => {
    if (expr.kind !== "call" || (expr.name !== "=" && expr.name !== "<=>")) return undefined;
    const [a, b] = expr.args;
    if (a?.kind !== "column" || b?.kind !== "column" || a.planId === undefined || a.planId !== b.planId)
      return undefined;
    const sides = [scopeOf(left), scopeOf(right)];
    if (a.parts.join() !== b.parts.join() || !sides.every((side) => findColumn(side, a))) return undefined;
    const args = [resolver.resolve(a, sides[0]), resolver.resolve(b, sides[1])];
    return resolveCall(expr.name, args, resolver.env.settings, expr.span);
  };
  const scope: Scope = { ...scopeOf(left, right), known };
  await resolver.prepare([on], scope);
  const condition = checkCondition(resolver.resolve(on, scope), on.span, "JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE");
  const part = resolver.find([condition], "aggregate", "grouping", "window");
  if (part) fail("UNSUPPORTED_EXPR_FOR_OPERATOR", `A join's condition cannot use ${part.outputs[0].name}.`, part.span);
  return condition;
}

/** `SELECT explode(...)`, or a select list over `explode(...)`. */
function isBareGenerator(node: Node): boolean {
  if (node.kind === "project") return isBareGenerator(node.input);
  return node.kind === "generate" && node.input.kind === "local" && node.input.output.length === 0;
}

function joinNode(
  plan: JoinPlan,
  left: Node,
  right: Node,
  conditions: readonly Typed[],
  lateral: Correlation | undefined,
  resolver: Resolver,
): Node {
  // Spark turns a lateral join with a bare generator into a LATERAL VIEW, which is not outer unless the join has an ON.
  const isView = lateral && plan.type === "left" && conditions.length === 0 && isBareGenerator(right);
  const type = plan.type === "cross" || isView ? "inner" : plan.type;
  const pair = (l: Node, r: Node, on: readonly Typed[]) =>
    lateral ? lateralJoin(l, r, type, on, lateral, resolver.env) : join(l, r, type, on);
  if (lateral && type !== "inner" && type !== "left") {
    fail("INVALID_LATERAL_JOIN_TYPE", "A lateral join must be an inner, a cross or a left join.", plan.span);
  }
  const parts = neededBy(conditions, resolver.parts);
  if (parts.length === 0) return pair(left, right, conditions);

  // A subquery in the condition is computed for the rows of the side that it reads.
  const sides = [left, right];
  for (const part of parts) {
    const side = sides.findIndex((node) => argumentsOf(part).every((arg) => readsOnly(arg, idsOf(node.output))));
    if (side >= 0) sides[side] = resolver.provide(sides[side], part.outputs.map(ref));
    else if (type === "inner") return where(resolver.provide(pair(left, right, []), conditions), conditions);
    else throw unsupported("a subquery that reads both sides of an outer join", "Move it to WHERE.", part.span);
  }
  return pair(sides[0], sides[1], conditions);
}

/** USING puts each key first, and once. The side's own key can still be named through its table. */
function mergeKeys({ type }: JoinPlan, relation: Relation, pairs: readonly Pair[], env: Env): Relation {
  const own = (key: Column) => relation.columns.filter(({ origin }) => origin === key.origin).slice(0, 1);
  let { node } = relation;
  const keys = pairs.map(([left, right]) => {
    if (type !== "full") return own(type === "right" ? right : left)[0];
    const sides = [...own(left), ...own(right)].map(({ attribute }) => ref(attribute));
    const either = resolveCall("coalesce", sides, env.settings);
    const attribute = env.attribute({ name: left.name, type: either.type, nullable: true });
    node = extend(node, [attribute], [either]);
    return columnOf(attribute);
  });
  const paired = pairs.flat().flatMap(own);
  const merged = paired
    .filter((column) => !keys.includes(column))
    .map((column) => ({ ...column, merged: true as const }));
  const rest = relation.columns.filter((column) => !paired.includes(column));
  return { node, columns: [...keys, ...rest], hidden: [...merged, ...relation.hidden], behind: [] };
}
