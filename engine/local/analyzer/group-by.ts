import { BlimpError } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import type { PlanOf } from "../../core/plan/plan";
import type { Typed } from "../../core/plan/typed";
import { idsOf, keyOf, readsAny } from "../../language/functions/expressions";
import { aggregate } from "./aggregate";
import { neededBy } from "./deferred";
import { checkCondition, counted, fail } from "./errors";
import { type Column, columnOf, type Env, type Relation } from "./relation";
import { Resolver } from "./resolver";
import { findColumn, type Scope, scopeOf, withLevels } from "./scope";
import { type Item, resolveItems, type Selection } from "./select";
import { expandStars } from "./stars";
import { isTimeWindow, ordinalOf } from "./syntax";

export async function analyzeAggregate(plan: PlanOf<"aggregate">, input: Relation, env: Env): Promise<Relation> {
  const resolver = new Resolver(env);
  const groupBy = plan.groupBy === "all" ? [] : plan.groupBy;
  await resolver.prepare([...groupBy, ...plan.select], scopeOf(input));
  const scope = withLevels(scopeOf(input), timeWindowColumns(groupBy, scopeOf(input), resolver));
  const items = resolveItems(plan.select, scope, resolver);
  const keys =
    plan.groupBy === "all"
      ? keysOfAll(items, input, resolver)
      : expandStars(groupBy, scope, resolver).map((key) => resolveKey(key, plan.ordinals, items, scope, resolver));
  const selection: Selection = { input, resolver, scope, items, keys, sets: plan.sets };
  if (!plan.having) return aggregate(selection).relation;

  const havingScope = scopeAbove(selection, "keys");
  await resolver.prepare([plan.having], havingScope);
  const having = checkCondition(resolver.resolve(plan.having, havingScope), plan.having.span);
  const window = resolver.find([having], "window");
  if (window) {
    const hint = "Select it in a subquery, and filter on the resulting column.";
    fail("UNSUPPORTED_EXPR_FOR_OPERATOR", "HAVING cannot use a window function.", plan.having.span, hint);
  }
  return aggregate({ ...selection, having }).relation;
}

/** After `GROUP BY window(...)`, the select list can say `window.start`. */
function timeWindowColumns(groupBy: readonly Expr[], scope: Scope, resolver: Resolver): Column[] {
  return groupBy
    .filter(isTimeWindow)
    .map((key) => columnOf(resolver.deferValue(resolver.resolve(key, scope), resolver.nameOf(key))));
}

/** GROUP BY ALL groups by every selected expression that holds no aggregate. */
function keysOfAll(items: readonly Item[], { node }: Relation, resolver: Resolver): Typed[] {
  const exprs = items.map(({ expr }) => expr);
  const keys = exprs.filter((expr) => !resolver.find([expr], "aggregate", "grouping", "window"));
  if (keys.length === 0 && exprs.some((expr) => readsAny(expr, idsOf(node.output)))) {
    const message = "GROUP BY ALL finds no key: every selected column is mixed with an aggregate.";
    fail("UNRESOLVED_ALL_IN_GROUP_BY", message, undefined, "List the keys.");
  }
  return keys;
}

/** A key is an expression of the input, or else the alias or the position of a selected one. */
function resolveKey(key: Expr, ordinals = false, items: readonly Item[], scope: Scope, resolver: Resolver): Typed {
  const position = ordinals ? ordinalOf(key) : undefined;
  if (position !== undefined && !items[position - 1]) {
    const message = `GROUP BY ${position} is out of range: the select list has ${counted(items.length, "column")}.`;
    fail("GROUP_BY_POS_OUT_OF_RANGE", message, key.span);
  }
  const aliases = items.map(({ column }) => column);
  const resolved =
    position === undefined ? resolver.resolve(key, withLevels(scope, aliases)) : items[position - 1].expr;
  const part = resolved.kind === "ref" ? resolver.parts.get(resolved.id) : undefined;
  const expr = part?.kind === "value" ? part.args[0] : resolved;
  const needed = neededBy([expr], resolver.parts);
  if (needed.some(({ kind }) => kind === "sessionWindow")) return expr;
  if (needed.some(({ kind }) => kind === "aggregate" || kind === "grouping")) {
    const code = position === undefined ? "GROUP_BY_AGGREGATE" : "GROUP_BY_POS_AGGREGATE";
    fail(code, "Rows cannot be grouped by an aggregate.", key.span, "Aggregate in a subquery, and group its result.");
  }
  if (needed.some(({ kind }) => kind === "window")) {
    const hint = "Select it under a name first, and group by that column.";
    fail("UNSUPPORTED_EXPR_FOR_OPERATOR", "Rows cannot be grouped by a window function.", key.span, hint);
  }
  return expr;
}

/**
 * The names for HAVING, or for a sort or a filter just above an aggregation: its output, and its input. Where a name is
 * both, an aggregate function reads the input. Elsewhere HAVING prefers the `keys`, and the others the `output`.
 */
export function scopeAbove({ scope, items, keys, resolver }: Selection, prefer: "keys" | "output"): Scope {
  const columns = items.map(({ column }) => column);
  const keyIds = new Set(keys.flatMap((key) => (key.kind === "ref" ? [key.id] : [])));
  const keyColumns = prefer === "keys" ? scope.columns.filter(({ attribute }) => keyIds.has(attribute.id)) : [];
  const computedKeys = new Set(keys.filter(({ kind }) => kind !== "ref").map((key) => keyOf(key)));
  const asKey = (expr: Expr) => {
    if (expr.kind === "literal" || (expr.kind === "column" && !findColumn(scope, expr))) return undefined;
    try {
      const typed = resolver.resolve(expr, scope);
      return computedKeys.has(keyOf(typed)) ? typed : undefined;
    } catch (error) {
      // It is no expression of the input. If it is none of the output either, resolving it there says so.
      if (error instanceof BlimpError) return undefined;
      throw error;
    }
  };
  return {
    columns,
    levels: [keyColumns, columns, ...scope.levels],
    inputs: scope.inputs,
    inAggregate: withLevels(scope, columns),
    known: prefer === "keys" && computedKeys.size > 0 ? asKey : undefined,
  };
}
