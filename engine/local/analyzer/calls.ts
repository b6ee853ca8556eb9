import type { Expr, ExprOf } from "../../core/plan/expr";
import { sameName } from "../../core/plan/names";
import { constant, ref, type Typed } from "../../core/plan/typed";
import { BIGINT, INT, STRING, TINYINT, typeName } from "../../core/plan/types";
import type { AggregateEntry, Entry, ScalarEntry, WindowEntry } from "../../language/functions/entry";
import { childrenOf, isPure, isVolatile, keyOf } from "../../language/functions/expressions";
import { findFunction } from "../../language/functions/registry";
import { resolveArguments, resolveCall, resultOf, unknownFunction } from "../../language/functions/resolve";
import { orderKey } from "./deferred";
import { counted, fail } from "./errors";
import type { AggregateCall } from "./node";
import { columnOf } from "./relation";
import type { Resolver } from "./resolver";
import { readsLambdaParam, type Scope } from "./scope";
import { expandStars } from "./stars";
import { resolveSessionWindow, resolveTimeWindow } from "./time-windows";
import { mapCall, visited } from "./tree";

export type CallExpr = ExprOf<"call">;

export function entryOf({ name, span }: CallExpr): Entry {
  const entry = findFunction(name);
  if (entry) return entry;
  throw unknownFunction(name, span);
}

function checkClauses(expr: CallExpr, entry: Entry): void {
  const refuse = (clause: string) =>
    fail("INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX", `${expr.name} does not take ${clause}.`, expr.span);
  if (expr.ignoreNulls && !("ignoreNulls" in entry)) refuse("IGNORE NULLS");
  const withinGroup = entry.kind === "aggregate" ? entry.withinGroup : undefined;
  if (expr.withinGroup && !withinGroup) refuse("WITHIN GROUP");
  if (!expr.withinGroup && withinGroup === "required") {
    const hint = `Write ${expr.name}(...) WITHIN GROUP (ORDER BY column).`;
    fail("INVALID_WITHIN_GROUP_EXPRESSION.WITHIN_GROUP_MISSING", `${expr.name} needs an order.`, expr.span, hint);
  }
  if (entry.kind === "aggregate") return;
  if (expr.distinct) refuse("DISTINCT");
  if (expr.filter) refuse("FILTER");
}

/** A call that has no OVER clause. */
export function resolveFunction(expr: CallExpr, scope: Scope, resolver: Resolver): Typed {
  const { name, span } = expr;
  const { settings } = resolver.env;
  if (name === "window") return resolveTimeWindow(expr, scope, resolver);
  if (name === "session_window") return resolveSessionWindow(expr, scope, resolver);
  if (name === "grouping" || name === "grouping_id") return resolveGrouping(expr, scope, resolver);
  if (name === "struct") return resolveCall("named_struct", structArguments(expr, scope, resolver), settings, span);
  const entry = entryOf(expr);
  switch (entry.kind) {
    case "aggregate":
      return resolveAggregate(expr, entry, scope.inAggregate ?? scope, resolver);
    case "window":
      return fail(
        "WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE",
        `${name} needs a window.`,
        span,
        "Add OVER (ORDER BY ...), or .over(Window.orderBy(...)).",
      );
    case "generator":
      return fail(
        "UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS",
        `${name} gives rows, so it must be a whole item of a select list.`,
        span,
        "Select it under a name first, and then use that column.",
      );
    default: {
      checkClauses(expr, entry);
      const takesLambdas = entry.kind === "scalar" && entry.lambdaParams;
      const args = takesLambdas ? withLambdas(expr, entry, scope, resolver) : resolver.resolveAll(expr.args, scope);
      const result = resolveCall(name, args, settings, span);
      const isRepeated = (arg: Typed) =>
        occurrences(arg, result) > 1 && !isPure(arg) && !readsLambdaParam([arg], scope);
      if (entry.kind !== "macro" || !args.some(isRepeated)) return result;
      // BETWEEN and nullif mention an argument twice, and a UDF or rand() must still run once.
      return resolveCall(
        name,
        args.map((arg) => (isRepeated(arg) ? resolver.once(arg) : arg)),
        settings,
        span,
      );
    }
  }
}

const occurrences = (part: Typed, expr: Typed): number =>
  expr === part ? 1 : childrenOf(expr).reduce((count, child) => count + occurrences(part, child), 0);

/** A field is named after its column or its alias, or else by its position. */
function structArguments({ args }: CallExpr, scope: Scope, resolver: Resolver): Typed[] {
  const fieldName = (arg: Expr, index: number) => {
    if (arg.kind === "alias") return arg.names[0];
    if (arg.kind === "column") return arg.parts[arg.parts.length - 1];
    if (arg.kind === "columnAt") return scope.columns[arg.index].name;
    const isNamed = arg.kind === "extract" && arg.key.kind === "literal" && typeof arg.key.value === "string";
    return isNamed ? resolver.nameOf(arg.key) : `col${index + 1}`;
  };
  return expandStars(args, scope, resolver).flatMap((arg, index) => {
    const value = resolver.resolve(arg, scope);
    return [constant(fieldName(arg, index), STRING), value];
  });
}

function withLambdas(expr: CallExpr, entry: ScalarEntry, scope: Scope, resolver: Resolver): Typed[] {
  const args: Typed[] = [];
  for (const [index, arg] of expr.args.entries()) {
    if (arg.kind !== "lambda" || entry.params[index]?.type !== "lambda") {
      args.push(resolver.resolve(arg, scope));
      continue;
    }
    const types = entry.lambdaParams?.(args, index) ?? [];
    if (arg.params.length > types.length) {
      const message = `${expr.name} gives its lambda ${counted(types.length, "argument")}, not ${arg.params.length}.`;
      fail("INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH", message, arg.span);
    }
    if (new Set(arg.params.map((name) => name.toLowerCase())).size < arg.params.length) {
      fail("INVALID_LAMBDA_FUNCTION_CALL.DUPLICATE_ARG_NAMES", "Two parameters of this lambda share a name.", arg.span);
    }
    const params = arg.params.map((name, i) => resolver.env.attribute({ name, type: types[i], nullable: true }));
    const enclosing = (scope.params ?? []).filter((outer) => !params.some(({ name }) => sameName(name, outer.name)));
    const body = resolver.resolve(arg.body, { ...scope, params: [...params.map(columnOf), ...enclosing] });
    args.push({ kind: "lambda", params, body, type: body.type, nullable: body.nullable });
  }
  return args;
}

function resolveGrouping(expr: CallExpr, scope: Scope, resolver: Resolver): Typed {
  const { name, span } = expr;
  const args = resolver.resolveAll(expr.args, scope.inAggregate ?? scope);
  if (name === "grouping" && args.length !== 1) {
    fail("WRONG_NUM_ARGS.WITHOUT_SUGGESTION", `grouping takes 1 argument, not ${args.length}.`, span);
  }
  const type = name === "grouping" ? TINYINT : BIGINT;
  const outputs = [resolver.env.attribute({ name: resolver.nameOf(expr), type, nullable: false })];
  return ref(resolver.defer({ kind: "grouping", name, args, outputs, span })[0]);
}

function isCountOfRows({ name, args: [arg, ...others], distinct, span }: CallExpr): boolean {
  if (name !== "count" || distinct || arg?.kind !== "star" || others.length > 0) return false;
  if (!arg.qualifier?.length) return true;
  const hint = "Write count(*) for all rows, or count one of the table's columns.";
  return fail("INVALID_USAGE_OF_STAR_OR_REGEX", "count cannot take the star of one table.", span, hint);
}

/** The call of an aggregate or a window function, with its arguments converted. */
export function typedCall(expr: CallExpr, entry: AggregateEntry | WindowEntry, scope: Scope, resolver: Resolver) {
  checkClauses(expr, entry);
  const given = isCountOfRows(expr) ? [constant(1, INT)] : resolver.resolveAll(expr.args, scope);
  if (isCountOfRows(expr)) resolver.spellings.set(expr.args[0], "1");
  const filter = expr.filter && resolver.resolve(expr.filter, scope);
  if (filter && filter.type.kind !== "boolean") {
    const message = `FILTER needs a condition, and this is of type ${typeName(filter.type)}.`;
    fail("INVALID_AGGREGATE_FILTER.NOT_BOOLEAN", message, expr.filter?.span);
  }
  const order = expr.withinGroup && resolver.resolveOrder(expr.withinGroup, scope);
  if (expr.distinct && order?.some((key) => keyOf(key.expr) !== (given[0] && keyOf(given[0])))) {
    const message = `With DISTINCT, ${expr.name} can only be ordered by its own values.`;
    fail("INVALID_WITHIN_GROUP_EXPRESSION.MISMATCH_WITH_DISTINCT_INPUT", message, expr.span);
  }
  const resolved = resolveArguments(entry, {
    args: given,
    settings: resolver.env.settings,
    span: expr.span,
    withinGroup: order,
  });
  const { type, nullable } = resultOf(entry, resolved);
  const { distinct = false, ignoreNulls = false } = expr;
  const { args, withinGroup } = resolved;
  const call: AggregateCall = { name: entry.name, args, type, distinct, ignoreNulls, filter, withinGroup };
  return { call, nullable };
}

export function callKey({ name, args, distinct, ignoreNulls, filter, withinGroup }: AggregateCall): string {
  const keys = args.map((arg) => keyOf(arg));
  return JSON.stringify([name, keys, distinct, ignoreNulls, filter && keyOf(filter), orderKey(withinGroup)]);
}

function resolveAggregate(expr: CallExpr, entry: AggregateEntry, scope: Scope, resolver: Resolver): Typed {
  const { span } = expr;
  const { call, nullable } = typedCall(expr, entry, scope, resolver);
  const read = visited((f) => mapCall(call, f));
  const inner = resolver.find(read, "aggregate", "window");
  const hint = "Compute the inner one in a subquery, or in an earlier step.";
  if (inner?.kind === "aggregate") fail("NESTED_AGGREGATE_FUNCTION", "One aggregate cannot hold another.", span, hint);
  if (inner) fail("UNSUPPORTED_EXPR_FOR_OPERATOR", "An aggregate cannot hold a window function.", span, hint);
  if (readsLambdaParam(read, scope)) {
    fail("UNSUPPORTED_EXPR_FOR_OPERATOR", "An aggregate cannot read the parameter of a lambda.", span);
  }
  const outputs = [resolver.env.attribute({ name: resolver.nameOf(expr), type: call.type, nullable })];
  const key = read.some(isVolatile) ? undefined : callKey(call);
  return ref(resolver.defer({ kind: "aggregate", call, outputs, span }, key)[0]);
}
