import type { Checker } from "monaco-editor/languages/features/typescript/ts.worker";
import { heldAt } from "./assignments";
import type { ColumnSource, Origin } from "./protocol";
import { is, isString, methodCall, type Node } from "./syntax";

export const UNKNOWN: ColumnSource = { origins: [], added: [], complete: false };

const words = (list: string) => new Set(list.split(" "));

/** Methods that bring no new name. One that drops columns is among them: a superset calls no right name wrong. */
const KEEPING = words(
  "filter where search sort orderBy limit offset distinct dropDuplicates cache persist unpersist sample drop alias as union " +
    "unionAll except exceptAll subtract intersect intersectAll repartition coalesce fillna dropna replace sum avg mean min max",
);
const SELECTING = words("select selectExpr agg groupBy groupby rollup cube");
const JOINING = words("join crossJoin unionByName");
/** Methods whose rows no longer each come from one line of a file. */
const REGROUPING = words(
  "agg count sum avg mean min max distinct union unionAll unionByName except exceptAll subtract intersect intersectAll describe summary",
);
const READING = words("accessLog errorLog file text");

/** Left unnamed, these give a name that is no plain word, such as `sum(bytes)`, or one that is known already. */
const PLAINLY_NAMED = /^F\.(col|count|countDistinct|sum|avg|min|max)\([^()]*\)$/;

const from = (origin: Origin): ColumnSource => ({ origins: [origin], added: [], complete: true });
const adding = (...added: string[]): ColumnSource => ({ origins: [], added, complete: true });

const merge = (...sources: ColumnSource[]): ColumnSource => ({
  origins: sources.flatMap(({ origins }) => origins),
  added: sources.flatMap(({ added }) => added),
  complete: sources.every(({ complete }) => complete),
});

const regrouped = (source: ColumnSource): ColumnSource => ({
  ...source,
  origins: source.origins.map((origin) => ({ ...origin, regrouped: true })),
});

const named = (node: Node | undefined) => (node && isString(node) ? adding(node.text) : UNKNOWN);

/** The name that one argument of `select` or `agg` gives its column. */
function selected(node: Node): ColumnSource {
  if (is(node, "ArrayLiteralExpression")) return merge(...(node.elements ?? []).map(selected));
  if (isString(node)) {
    const alias = /\sAS\s+`?(\w+)`?\s*$/i.exec(node.text)?.[1];
    return alias ? adding(alias) : /^(\w*|\*)$/.test(node.text) ? adding() : UNKNOWN;
  }
  const call = methodCall(node);
  if (call && ["alias", "as", "name"].includes(call.method)) return merge(...call.args.map(named));
  return PLAINLY_NAMED.test(node.getText()) ? adding() : UNKNOWN;
}

/** Follows an expression back to the DataFrames that it is made from, noting the names added on the way. */
export function columnSource(node: Node, checker: Checker, visited: readonly Node[] = []): ColumnSource {
  if (visited.includes(node)) return UNKNOWN;
  const follow = (next: Node | undefined) => (next ? columnSource(next, checker, [...visited, node]) : UNKNOWN);
  if (is(node, "ParenthesizedExpression", "AwaitExpression")) return follow(node.expression);
  if (is(node, "Identifier")) {
    const { values, original } = heldAt(node, checker);
    const assigned = merge(...values.map(follow));
    if (!original) return assigned;
    const declaration = checker.getSymbolAtLocation(node)?.declarations?.[0];
    if (is(declaration, "ImportSpecifier"))
      return merge(from({ kind: "name", name: declaration?.propertyName?.text ?? "" }), assigned);
    return merge(is(declaration, "VariableDeclaration") ? follow(declaration?.initializer) : UNKNOWN, assigned);
  }
  const call = methodCall(node);
  if (!call) return UNKNOWN;
  const { receiver, method, args } = call;
  const origin =
    args.length === 1 && isString(args[0])
      ? originOf(receiver.getText().replace(/\s/g, ""), method, args[0].text)
      : undefined;
  if (origin) return from(origin);
  const input = REGROUPING.has(method) ? regrouped(follow(receiver)) : follow(receiver);
  if (KEEPING.has(method)) return input;
  if (SELECTING.has(method)) return merge(input, ...args.map(selected));
  if (JOINING.has(method)) return merge(input, method === "unionByName" ? regrouped(follow(args[0])) : follow(args[0]));
  if (method === "count") return merge(input, adding("count"));
  if (method === "withColumn") return merge(input, named(args[0]));
  if (method === "withColumnRenamed") return merge(input, named(args[1]));
  return merge(input, UNKNOWN);
}

function originOf(receiver: string, method: string, text: string): Origin | undefined {
  if (receiver === "spark.read" && READING.has(method)) return { kind: "read", format: method, path: text };
  if (receiver === "spark" && method === "table") return { kind: "view", name: text.toLowerCase() };
  return receiver === "spark" && method === "sql" ? { kind: "sql", text } : undefined;
}
