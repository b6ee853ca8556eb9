import { columnAt } from "../../core/plan/build";
import { type Span, unsupported } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { withoutAlias } from "../../core/plan/expr-walk";
import { ref, type Typed } from "../../core/plan/typed";
import { isNumeric } from "../../core/plan/types";
import { aggregate } from "./aggregate";
import { resolveGenerator } from "./generators";
import { type Column, columnOf, type Env, type Relation, withColumns } from "./relation";
import { Resolver } from "./resolver";
import { findColumn, type Scope, scopeOf, withLevels } from "./scope";
import { expandStars } from "./stars";
import { isGenerator } from "./syntax";

/** One column of a select list. `column.attribute` is the input's own, or else a deferred part that gives `expr`. */
export type Item = Readonly<{ column: Column; expr: Typed; span?: Span }>;

/** A resolved aggregation, from which its nodes can be built, and built again with more aggregates. */
export type Selection = Readonly<{
  input: Relation;
  resolver: Resolver;
  /** The names that the select list could use. */
  scope: Scope;
  items: readonly Item[];
  keys: readonly Typed[];
  sets?: readonly (readonly number[])[];
  having?: Typed;
}>;

/** The input's column, if the expression does no more than name it. */
function columnNamed(expr: Expr, scope: Scope): Column | undefined {
  if (expr.kind === "columnAt") return scope.columns[expr.index];
  const match = expr.kind === "column" ? findColumn(scope, expr) : undefined;
  return match?.fields.length === 0 && !match.column.isLateral ? match.column : undefined;
}

/** `groupBy(...).sum()` stands for a sum of each numeric column. */
function forEachNumber(item: Expr, { columns }: Scope): Expr[] {
  if (item.kind !== "call" || item.args[0]?.kind !== "star" || !item.args[0].eachNumeric) return [item];
  return columns.flatMap(({ attribute }, i) => (isNumeric(attribute.type) ? [{ ...item, args: [columnAt(i)] }] : []));
}

/** An item may use the alias of one before it, where the input has no column of that name. */
export function resolveItems(select: readonly Expr[], inputScope: Scope, resolver: Resolver): Item[] {
  const aliases: Column[] = [];
  const scope = withLevels(inputScope, aliases);
  const exprs = select.flatMap((item) => forEachNumber(item, inputScope));
  return expandStars(exprs, inputScope, resolver).flatMap((item): Item[] => {
    const { span } = item;
    if (isGenerator(withoutAlias(item))) {
      const columns = resolveGenerator(item, {}, scope, resolver).map(columnOf);
      aliases.push(...columns.map((column) => ({ ...column, isLateral: true as const })));
      return columns.map((column) => ({ column, expr: ref(column.attribute), span }));
    }
    const expr = resolver.resolve(item, scope);
    const name = resolver.nameOf(item);
    const named = columnNamed(item, scope);
    if (named) {
      const { attribute, qualifier, origin } = named;
      return [{ column: { name, attribute, qualifier, origin }, expr, span }];
    }
    const column = columnOf(resolver.deferValue(expr, name));
    if (item.kind === "alias") aliases.push({ ...column, isLateral: true });
    return [{ column, expr, span }];
  });
}

/** A select list without GROUP BY. If it holds an aggregate function, all rows are one group. */
export async function select(input: Relation, exprs: readonly Expr[], env: Env): Promise<Relation> {
  const resolver = new Resolver(env);
  const scope = scopeOf(input);
  await resolver.prepare(exprs, scope);
  const items = resolveItems(exprs, scope, resolver);
  const columns = items.map(({ column }) => column);
  const results = columns.map(({ attribute }) => ref(attribute));
  const session = resolver.find(results, "sessionWindow");
  if (session)
    throw unsupported("session_window outside a grouping", "Pass it to groupBy, or to GROUP BY.", session.span);
  if (resolver.find(results, "aggregate", "grouping"))
    return aggregate({ input, resolver, scope, items, keys: [] }).relation;
  return withColumns(input, resolver.provide(input.node, results), columns);
}
