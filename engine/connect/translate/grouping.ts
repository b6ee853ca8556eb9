import { alias, call, column, filter, literal, project } from "../../core/plan/build";
import type { Expr, SortKey } from "../../core/plan/expr";
import { findAll, mapExpr, withoutAlias } from "../../core/plan/expr-walk";
import { planKey } from "../../core/plan/key";
import { sameName } from "../../core/plan/names";
import type { Plan, PlanOf } from "../../core/plan/plan";
import { aggregates } from "../../language/functions/aggregation";
import { findFunction } from "../../language/functions/registry";
import { counted, fail } from "../../local/analyzer/errors";
import { ordinalOf } from "../../local/analyzer/syntax";
import { type Context, type Lowering, namesOf } from "./context";
import { underOwnName } from "./rewrite";

// Spark Connect's aggregate gives its keys and then its totals, as `groupBy().agg()` does. SQL's GROUP BY gives any
// select list, so its keys and its HAVING become further columns, which are left out once the rows are sorted.

type Aggregate = PlanOf<"aggregate">;

const KEPT = "__blimp_having";

const sameExpr = (a: Expr, b: Expr) =>
  a === b || planKey({ kind: "values", rows: [[a]] }) === planKey({ kind: "values", rows: [[b]] });

function isKeysFirst({ groupBy, select, having, ordinals }: Aggregate): boolean {
  if (groupBy === "all" || having || ordinals) return false;
  return groupBy.every((key, i) => i < select.length && sameExpr(withoutAlias(key), withoutAlias(select[i])));
}

export const lowerGrouping: Lowering = async (plan, context) => {
  const grouped = plan.kind === "sort" && !("all" in plan.keys) ? plan.input : plan;
  if (grouped.kind !== "aggregate" || isKeysFirst(grouped)) return undefined;
  const { rows, keyCount, extras } = await withKeysFirst(grouped, context);
  // Directly above the aggregate, Spark can sort by a key or a total that is not selected.
  const sorted = plan.kind === "sort" ? sortAfterKeys(plan, rows, keyCount, grouped.select) : rows;
  return extras.length > 0 ? project(sorted, [{ kind: "star", except: extras.map((name) => [name]) }]) : sorted;
};

const isScalar = (item: Expr) =>
  findAll([item], "call").every(({ name }) => findFunction(name)?.kind === "scalar") &&
  [...findAll([item], "star"), ...findAll([item], "subquery")].length === 0;

/** SELECT DISTINCT is a grouping. The message for `distinct()` is analyzed alone, and so could not be in a subquery. */
export const lowerSelectDistinct: Lowering = (plan) => {
  if (plan.kind !== "distinct" || plan.on || plan.input.kind !== "project" || plan.input.id !== undefined)
    return undefined;
  const { input, select } = plan.input;
  const usesAliases = findAll(select, "column").some((name) => aliasedBy(name, select));
  if (select.length === 0 || usesAliases || !select.every(isScalar)) return undefined;
  return { kind: "aggregate", input, groupBy: select, select };
};

async function withKeysFirst(plan: Aggregate, context: Context) {
  const keys = await keysOf(plan, context);
  const { sets, condition } = plan.sets
    ? leadingWithAllKeys(plan.sets, keys.length)
    : { sets: undefined, condition: [] };
  const conditions = [...(plan.having ? [havingOver(plan.having, plan.select, keys)] : []), ...condition];
  const whole = conditions.length > 0 ? conditions.reduce((a, b) => call("and", a, b)) : undefined;
  // Spark lets a subquery name the keys only from a filter.
  const above =
    findAll(conditions, "subquery").length > 0 && findAll(plan.select, "over").length === 0 ? whole : undefined;
  const having = above ? undefined : whole;
  const names = keys.map((_, i) => `__blimp_key${i}`);
  const groupBy = keys.map((key, i) => alias(key, names[i]));
  const items = having
    ? [...plan.select.map((item) => apartFromDropped(item, having)), alias(having, KEPT)]
    : plan.select;
  const totals: Plan = { kind: "aggregate", input: plan.input, groupBy, select: [...groupBy, ...items], sets };
  const rows = whole ? filter(totals, above ?? column(KEPT)) : totals;
  return { rows, keyCount: keys.length, extras: having ? [...names, KEPT] : names };
}

type Sets = NonNullable<Aggregate["sets"]>;

/** Spark numbers the keys for `grouping_id` as it meets them in the sets. A set that is only there for that is dropped. */
function leadingWithAllKeys(sets: Sets, keyCount: number): { sets: Sets; condition: Expr[] } {
  const all = Array.from({ length: keyCount }, (_, index) => index);
  if (String([...new Set(sets.flat())]) === String(all)) return { sets, condition: [] };
  const whole = sets.findIndex((set) => set.length === keyCount);
  const condition = whole < 0 ? [call(">", call("grouping_id"), literal(0))] : [];
  return { sets: [all, ...sets.filter((_, index) => index !== whole)], condition };
}

/** The select item that a bare name is the alias of. */
function aliasedBy(expr: Expr, select: readonly Expr[]): Expr | undefined {
  if (expr.kind !== "column" || expr.parts.length > 1) return undefined;
  const item = select.find((each) => each.kind === "alias" && sameName(each.names[0], expr.parts[0]));
  return item && withoutAlias(item);
}

async function keysOf({ groupBy, select, ordinals, input }: Aggregate, context: Context): Promise<Expr[]> {
  const items = select.map(withoutAlias);
  if (groupBy === "all") return items.filter((item) => !aggregates(item) && findAll([item], "over").length === 0);
  const usesAliases = findAll(groupBy, "column").some((name) => aliasedBy(name, select));
  // A correlated subquery has no schema of its own. Spark reports any real fault when the whole query is sent.
  const own = usesAliases ? await namesOf(input, context).catch(() => []) : [];
  const unaliased = (expr: Expr) =>
    expr.kind === "column" && !own.some((name) => sameName(name, expr.parts[0])) ? aliasedBy(expr, select) : undefined;
  return groupBy.map((key) => {
    const position = ordinals ? ordinalOf(key) : undefined;
    return position === undefined ? withoutAlias(mapExpr(key, unaliased)) : itemAt(items, position, key);
  });
}

function itemAt(items: readonly Expr[], position: number, { span }: Expr): Expr {
  const item = items[position - 1];
  if (items.some(({ kind }) => kind === "star")) {
    fail("STAR_GROUP_BY_POS", "GROUP BY cannot count positions in a select list that has a star.", span);
  }
  if (!item) {
    const message = `GROUP BY ${position} is out of range: the select list has ${counted(items.length, "column")}.`;
    fail("GROUP_BY_POS_OUT_OF_RANGE", message, span);
  }
  return aggregates(item) ? fail("GROUP_BY_POS_AGGREGATE", "Rows cannot be grouped by an aggregate.", span) : item;
}

/** Outside an aggregate function, a name in HAVING is a key, or else an alias. */
function havingOver(having: Expr, select: readonly Expr[], keys: readonly Expr[]): Expr {
  const isKey = (name: string) => keys.some((key) => key.kind === "column" && sameName(key.parts.at(-1) ?? "", name));
  return mapExpr(having, (expr) => {
    if (expr.kind === "call" && findFunction(expr.name)?.kind === "aggregate") return expr;
    if (expr.kind === "column") return isKey(expr.parts[0]) ? expr : aliasedBy(expr, select);
    return keys.some((key) => key.kind === expr.kind && sameExpr(key, expr)) ? expr : undefined;
  });
}

/** A window sees only the groups that HAVING keeps. Those that it drops get partitions of their own. */
function apartFromDropped(item: Expr, having: Expr): Expr {
  const apart = (expr: Expr) =>
    expr.kind === "over" ? { ...expr, partitionBy: [...expr.partitionBy, having] } : undefined;
  return underOwnName(item, mapExpr(item, apart));
}

function sortAfterKeys(plan: PlanOf<"sort">, input: Plan, keyCount: number, select: readonly Expr[]): Plan {
  const keys = (plan.keys as readonly SortKey[]).map((key) => {
    const position = plan.ordinals ? ordinalOf(key.expr) : undefined;
    if (position === undefined) return key;
    if (position < 1 || (position > select.length && !select.some(({ kind }) => kind === "star"))) {
      const message = `ORDER BY ${position} is out of range: the select list has ${counted(select.length, "column")}.`;
      fail("ORDER_BY_POS_OUT_OF_RANGE", message, key.expr.span);
    }
    return { ...key, expr: literal(position + keyCount) };
  });
  return { ...plan, input, keys };
}
