import { columnAt } from "../../core/plan/build";
import type { Expr, SortKey } from "../../core/plan/expr";
import type { PlanOf } from "../../core/plan/plan";
import { ref, type Typed } from "../../core/plan/typed";
import { idsOf } from "../../language/functions/expressions";
import { aggregate } from "./aggregate";
import { where } from "./build";
import { wholeNumber } from "./constants";
import { checkCondition, checkOrderable, counted, fail, holdsMap } from "./errors";
import { scopeAbove } from "./group-by";
import type { Node } from "./node";
import { attributesOf, type Column, type Env, heldBy, type Relation, relationOf, withNode } from "./relation";
import { Resolver } from "./resolver";
import { columnsNamed, scopeOf, withLevels } from "./scope";
import { conditionOfSearch } from "./search";
import { ordinalOf } from "./syntax";

/**
 * Resolves the expressions of a filter or a sort, which can reach past the select list beneath them: to a column that
 * it left out, or to an aggregate that it did not compute. `check` sees them before any node is built.
 */
async function resolveAbove(
  input: Relation,
  exprs: readonly Expr[],
  env: Env,
  check?: (typed: Typed[], resolver: Resolver) => void,
): Promise<{ relation: Relation; typed: Typed[] }> {
  const { selection } = input;
  const resolver = selection?.resolver ?? new Resolver(env);
  const scope = selection ? scopeAbove(selection, "output") : withLevels(scopeOf(input), ...input.behind);
  const inputs = selection ? [{ ...input, columns: scope.columns }] : scope.inputs;
  await resolver.prepare(exprs, scope);
  const typed = exprs.map((expr) => resolver.resolve(expr, { ...scope, inputs }));
  if (selection) {
    const { relation, extras } = aggregate(selection, typed);
    return { relation, typed: extras };
  }
  check?.(typed, resolver);
  return { relation: withNode(input, resolver.provide(input.node, typed)), typed };
}

export async function analyzeFilter(plan: PlanOf<"filter">, input: Relation, env: Env): Promise<Relation> {
  const condition =
    plan.condition.kind === "search" ? conditionOfSearch(plan.condition.text, input, env) : plan.condition;
  const { relation, typed } = await resolveAbove(input, [condition], env, (exprs, resolver) => {
    const part = resolver.find(exprs, "aggregate", "window");
    if (part?.kind === "aggregate") {
      const hint = "Use HAVING, or filter after groupBy(...).agg(...).";
      fail(
        "INVALID_WHERE_CONDITION",
        `WHERE sees single rows, so it cannot use ${part.outputs[0].name}.`,
        part.span,
        hint,
      );
    }
    if (part) {
      const hint = "Select it under a name first, and filter on that column.";
      fail("UNSUPPORTED_EXPR_FOR_OPERATOR", "WHERE cannot use a window function.", part.span, hint);
    }
  });
  return withNode(relation, where(relation.node, [checkCondition(typed[0], condition.span)]));
}

function sortKeys({ keys, ordinals }: PlanOf<"sort">, { columns }: Relation): readonly SortKey[] {
  if ("all" in keys) {
    return columns.map((_, i) => ({ expr: columnAt(i), descending: keys.descending, nullsFirst: keys.nullsFirst }));
  }
  return keys.map((key) => {
    const position = ordinals ? ordinalOf(key.expr) : undefined;
    if (position === undefined) return key;
    if (columns[position - 1]) return { ...key, expr: columnAt(position - 1) };
    const message = `ORDER BY ${position} is out of range: the select list has ${counted(columns.length, "column")}.`;
    return fail("ORDER_BY_POS_OUT_OF_RANGE", message, key.expr.span);
  });
}

export async function analyzeSort(plan: PlanOf<"sort">, input: Relation, env: Env): Promise<Relation> {
  const given = sortKeys(plan, input);
  const exprs = given.map(({ expr }) => expr);
  const { relation, typed } = await resolveAbove(input, exprs, env);
  const keys = given.map((key, i) => {
    checkOrderable(typed[i].type, key.expr.span);
    return { ...key, expr: typed[i] };
  });
  const { node } = relation;
  return withNode(relation, keys.length > 0 ? { kind: "sort", input: node, keys, output: node.output } : node);
}

export function analyzeLimit(plan: PlanOf<"limit">, input: Relation, env: Env): Relation {
  const amount = (expr: Expr, clause: string) => {
    const count = Number(wholeNumber(expr, env, clause, "INVALID_LIMIT_LIKE_EXPRESSION"));
    if (count >= 0) return count;
    return fail(
      "INVALID_LIMIT_LIKE_EXPRESSION.IS_NEGATIVE",
      `${clause} cannot be negative, and is ${count}.`,
      expr.span,
    );
  };
  const count = plan.count && amount(plan.count, "LIMIT");
  const offset = plan.offset ? amount(plan.offset, "OFFSET") : 0;
  return withNode(input, { kind: "limit", input: input.node, count, offset, output: input.node.output });
}

export function checkComparable(columns: readonly Column[]): void {
  const column = columns.find(({ attribute }) => holdsMap(attribute.type));
  if (!column) return;
  const message = `Rows cannot be compared while the column "${column.name}" holds a map.`;
  fail(
    "UNSUPPORTED_FEATURE.SET_OPERATION_ON_MAP_TYPE",
    message,
    undefined,
    "Drop it, or turn it into map_entries(...).",
  );
}

/** One row for each value of `keys`: the first. */
export function distinct(input: Relation, keys: readonly Column[], env: Env): Relation {
  const { node: rows, columns, hidden, behind } = input;
  if (keys.length === 0)
    return withNode(input, { kind: "limit", input: rows, count: 1, offset: 0, output: rows.output });
  const grouped = attributesOf(keys);
  const keyIds = idsOf(grouped);
  const others = attributesOf([...columns, ...hidden, ...behind.flat()]).filter(({ id }) => !keyIds.has(id));
  const first = { name: "first", distinct: false, ignoreNulls: false };
  const aggregates = others.map((other) => ({ ...first, args: [ref(other)], type: other.type }));
  const results = new Map([...grouped, ...others].map((attribute) => [attribute.id, env.attribute(attribute)]));
  const after = (level: readonly Column[]) => heldBy(level, results);
  const node: Node = {
    kind: "aggregate",
    input: rows,
    keys: grouped.map(ref),
    aggregates,
    output: [...results.values()],
  };
  return { node, columns: after(columns), hidden: after(hidden), behind: behind.map(after) };
}

export function analyzeDistinct({ on }: PlanOf<"distinct">, input: Relation, env: Env): Relation {
  const keys = on?.flatMap((name) => columnsNamed(input, name, "UNRESOLVED_COLUMN_AMONG_FIELD_NAMES")) ?? input.columns;
  checkComparable(keys);
  return distinct(on ? input : relationOf(input.node, input.columns), keys, env);
}

export function analyzeSample(plan: PlanOf<"sample">, input: Relation): Relation {
  const { lower, upper, withReplacement, seed } = plan;
  const { node } = input;
  return withNode(input, { kind: "sample", input: node, lower, upper, withReplacement, seed, output: node.output });
}

/** There is one partition, so only the names are checked. */
export async function analyzeRepartition({ by }: PlanOf<"repartition">, input: Relation, env: Env): Promise<Relation> {
  await resolveAbove(input, by, env);
  return withNode(input, input.node);
}
