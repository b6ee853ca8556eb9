import { unreachable } from "../../core/plan/errors";
import type { Frame, FrameBound, SortKey } from "../../core/plan/expr";
import type { Attribute, Typed } from "../../core/plan/typed";
import { typeName } from "../../core/plan/types";
import { displayText } from "../../core/values/text";
import { isDatetime } from "../../language/functions/cast/rules";
import { conjunctsOf } from "../../language/functions/expressions";
import type { AggregateCall, Join, Node } from "./node";
import { inputsOf } from "./tree";

export { inputsOf };

const INFIX = new Set(["+", "-", "*", "/", "%", "div", "=", "<=>", "<", "<=", ">", ">=", "and", "or", "&", "|", "^"]);
const LONGEST_LITERAL = 80;

const list = (exprs: readonly Typed[]) => exprs.map(exprText).join(", ");
const names = (attributes: readonly Attribute[]) => attributes.map(({ name }) => name).join(", ");
const named = (text: string, { name }: Attribute) => (text === name ? text : `${text} AS ${name}`);
const phrases = (...parts: (string | false | undefined)[]) => parts.filter(Boolean).join(" ");

function literalText({ value, type }: Extract<Typed, { kind: "literal" }>): string {
  const whole = displayText(type, "UTC")(value);
  const text = whole.length > LONGEST_LITERAL ? `${whole.slice(0, LONGEST_LITERAL)}…` : whole;
  if (value === null) return text;
  if (type.kind === "timestamp") return `TIMESTAMP '${text}Z'`;
  if (isDatetime(type)) return `${type.kind.toUpperCase()} '${text}'`;
  return type.kind === "string" ? `'${JSON.stringify(text).slice(1, -1)}'` : text;
}

function exprText(expr: Typed): string {
  switch (expr.kind) {
    case "literal":
      return literalText(expr);
    case "ref":
      return expr.name;
    case "call":
      if (INFIX.has(expr.name)) return `(${expr.args.map(exprText).join(` ${expr.name.toUpperCase()} `)})`;
      if (expr.name === "[]") return `${exprText(expr.args[0])}[${exprText(expr.args[1])}]`;
      return `${expr.name}(${list(expr.args)})`;
    case "udf":
      return `${expr.name}(${list(expr.args)})`;
    case "cast":
      return `${expr.mode === "try" ? "try_cast" : "cast"}(${exprText(expr.input)} AS ${typeName(expr.type)})`;
    case "case": {
      const branches = expr.branches.map(({ when, value }) => `WHEN ${exprText(when)} THEN ${exprText(value)}`);
      return `CASE ${branches.join(" ")} ELSE ${exprText(expr.otherwise)} END`;
    }
    case "field": {
      const { type } = expr.input;
      return `${exprText(expr.input)}.${type.kind === "struct" ? type.fields[expr.index].name : expr.index}`;
    }
    case "lambda":
      return `(${names(expr.params)}) -> ${exprText(expr.body)}`;
    default:
      return unreachable(expr);
  }
}

function orderText(keys: readonly SortKey<Typed>[]): string {
  const keyText = ({ expr, descending, nullsFirst }: SortKey<Typed>) =>
    phrases(
      exprText(expr),
      descending && "DESC",
      nullsFirst === descending && `NULLS ${nullsFirst ? "FIRST" : "LAST"}`,
    );
  return keys.map(keyText).join(", ");
}

function callText({ name, args, distinct, ignoreNulls, filter, withinGroup }: AggregateCall): string {
  return phrases(
    `${name}(${distinct ? "DISTINCT " : ""}${list(args)})`,
    ignoreNulls && "IGNORE NULLS",
    withinGroup && `WITHIN GROUP (${orderText(withinGroup)})`,
    filter && `FILTER ${exprText(filter)}`,
  );
}

export function frameText<E>({ unit, start, end }: Frame<E>, offsetText: (offset: E) => string): string {
  const boundText = (bound: FrameBound<E>, side: string) => {
    if (bound.kind === "unbounded") return `UNBOUNDED ${side}`;
    return bound.kind === "current" ? "CURRENT ROW" : `${offsetText(bound.offset)} ${bound.kind.toUpperCase()}`;
  };
  return `${unit.toUpperCase()} BETWEEN ${boundText(start, "PRECEDING")} AND ${boundText(end, "FOLLOWING")}`;
}

function joinText({ type, keys, condition, membership }: Join): string {
  const equalities = keys.map((key) => `${exprText(key.left)} ${key.nullSafe ? "<=>" : "="} ${exprText(key.right)}`);
  return phrases(
    type,
    keys.length > 0 && `on ${equalities.join(", ")}`,
    membership && `of (${list(membership.map(({ left }) => left))}) in (${list(membership.map(({ right }) => right))})`,
    condition && `where ${exprText(condition)}`,
  );
}

/** One operator, as `explain` and the details view show it. */
export function describeNode(node: Node): { name: string; detail: string } {
  const as = (name: string, ...detail: (string | false | undefined)[]) => ({ name, detail: phrases(...detail) });
  const columns = () => `[${names(node.output)}]`;
  switch (node.kind) {
    case "scan":
      return as("Scan", node.table.label, columns(), node.filters.length > 0 && `filters: ${list(node.filters)}`);
    case "local":
      return as("LocalTable", columns(), node.rows.length === 1 ? "1 row" : `${node.rows.length} rows`);
    case "range":
      return as("Range", `${node.start} until ${node.end} step ${node.step}`);
    case "kernelRows":
      return as("RDD", columns());
    case "cache":
      return as(
        "Cache",
        columns(),
        node.search && `filters: ${list([...conjunctsOf(node.search.first), ...node.search.tests])}`,
      );
    case "project":
      return as("Project", node.exprs.map((expr, i) => named(exprText(expr), node.output[i])).join(", "));
    case "filter":
      return as("Filter", exprText(node.condition));
    case "aggregate": {
      const calls = node.aggregates.map((call, i) => named(callText(call), node.output[node.keys.length + i]));
      const keys = node.keys.map((key, i) => named(exprText(key), node.output[i]));
      return as("Aggregate", calls.join(", "), keys.length > 0 && `by ${keys.join(", ")}`);
    }
    case "expand":
      return as("Expand", node.projections.map((exprs) => `[${list(exprs)}]`).join(", "));
    case "window":
      return as(
        "Window",
        node.calls.map((call) => `${callText(call)} ${frameText(call.frame, exprText)}`).join(", "),
        node.partitionBy.length > 0 && `partition by ${list(node.partitionBy)}`,
        node.orderBy.length > 0 && `order by ${orderText(node.orderBy)}`,
      );
    case "sort":
      if (node.limit === undefined) return as("Sort", orderText(node.keys));
      return as("TopK", `${node.limit} by ${orderText(node.keys)}`);
    case "limit":
      return as("Limit", String(node.count ?? "all"), node.offset > 0 && `offset ${node.offset}`);
    case "join":
      return as(node.keys.length > 0 || node.membership ? "HashJoin" : "NestedLoopJoin", joinText(node));
    case "union":
      return as("Union");
    case "generate":
      return as("Generate", node.outer && "outer", `${node.name}(${list(node.args)}) AS ${names(node.generated)}`);
    case "sample":
      return as("Sample", `${node.lower} to ${node.upper}`, node.withReplacement && "with replacement");
    default:
      return unreachable(node);
  }
}

/** The plan as a tree, drawn as Spark draws its own, with no newline at the end. */
export function explainText(node: Node): string {
  const lines: string[] = [];
  const draw = (current: Node, branch: string, indent: string) => {
    const { name, detail } = describeNode(current);
    lines.push(branch + phrases(name, detail));
    inputsOf(current).forEach((input, i, inputs) => {
      const isLast = i === inputs.length - 1;
      draw(input, indent + (isLast ? "+- " : ":- "), indent + (isLast ? "   " : ":  "));
    });
  };
  draw(node, "", "");
  return lines.join("\n");
}
