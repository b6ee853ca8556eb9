import type { AnyNode, CallExpression } from "acorn";
import { COMPUTED, type Effects, fileKey, keyOf } from "./effects";
import { chainOf, textOf } from "./expressions";
import { addSqlEffects, sqlStatements } from "./sql-effects";

const FORMATS = /^(accessLog|csv|errorLog|file|json|load|metadata|orc|parquet|save|text)$/;

/** Notes the views, functions, settings and files that one call of the API uses. `certain` if it is sure to happen. */
export function addCallEffects(call: CallExpression, effects: Effects, certain: boolean): void {
  const { root, members } = chainOf(call.callee);
  const method = members.at(-1) ?? "";
  const owner = members.at(-2) ?? (root.type === "Identifier" ? root.name : "");
  const [first] = call.arguments;
  const text = textOf(first);
  const view = keyOf("view", text);

  if (/^(createOrReplaceTempView|registerTempTable)$/.test(method)) effects.write(view, { kind: "lazy" }, certain);
  else if (/^(create|drop)TempView$/.test(method)) effects.write(view, { kind: "lazy" }, false);
  else if (/^(table|tableExists|(un)?cacheTable|isCached)$/.test(method) && owner !== "console")
    effects.reads.add(view);
  else if (method === "listTables") effects.reads.add("view *");
  else if (/^(call_function|listFunctions)$/.test(method)) effects.reads.add(keyOf("udf", text));
  else if (owner === "udf" && method === "register") effects.write(keyOf("udf", text), { kind: "lazy" }, certain);
  else if (/^(set|unset)$/.test(method) && (owner === "conf" || text.startsWith("spark.")))
    effects.write("conf", { kind: "primitive" }, false);
  else if (owner === "z" && /^(put|remove)$/.test(method))
    effects.write(keyOf("put", text), { kind: "unknown" }, certain);
  else if (owner === "z" && /^(get|getAll|containsKey)$/.test(method)) effects.reads.add(keyOf("put", text));
  else if (method === "sql") addSql(text, effects, certain);
  else if (/^(expr|selectExpr|filter|where)$/.test(method))
    for (const arg of call.arguments) addExpression(arg, effects);
  else if (method.startsWith("saveAsText") || (members.includes("write") && FORMATS.test(method)))
    effects.write(fileKey(text), { kind: "primitive" }, false);
  else if (/^(textFile|wholeTextFiles)$/.test(method) || (members.includes("read") && FORMATS.test(method)))
    for (const path of pathsIn(first)) effects.reads.add(fileKey(path));
}

export function addSql(sql: string, effects: Effects, certain: boolean): void {
  for (const tokens of sqlStatements(sql)) addSqlEffects(tokens, effects, certain);
}

/** An argument that may be an expression in SQL, and so may call a registered function. */
function addExpression(node: AnyNode, effects: Effects): void {
  const text = textOf(node);
  if (text !== COMPUTED) addSql(`select ${text}`, effects, false);
  else if (node.type === "Identifier" || node.type === "SpreadElement") effects.reads.add("udf *");
}

const pathsIn = (node: AnyNode | undefined) =>
  node?.type === "ArrayExpression" ? node.elements.map((each) => textOf(each ?? undefined)) : [textOf(node)];
