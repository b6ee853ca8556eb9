import type { Checker } from "monaco-editor/languages/features/typescript/ts.worker";
import { columnSource, UNKNOWN } from "./column-source";
import type { ColumnSource, ColumnString } from "./protocol";
import { descendants, is, isString, methodCall, type Node } from "./syntax";

/** The API's own names for parameters in which a string is a column's name. */
const NAMING_TYPE = /\b(ColumnOrName|ColumnOrValue|Columns|SortArguments)\b/;

const isFrame = (node: Node, checker: Checker) =>
  ["DataFrame", "GroupedData"].includes(checker.getTypeAtLocation(node).symbol?.name ?? "");

function roleOf(node: Node, checker: Checker): ColumnString["role"] | undefined {
  const argument = is(node.parent, "ArrayLiteralExpression") ? node.parent : node;
  const call = methodCall(argument.parent);
  const index = call?.args.indexOf(argument) ?? -1;
  if (!call || index < 0) return undefined;
  const name = `${isFrame(call.receiver, checker) ? "frame" : call.receiver.getText()}.${call.method}`;
  if (name === "spark.sql") return index === 0 ? "statement" : undefined;
  if (/^(F\.expr|frame\.(filter|where|selectExpr))$/.test(name)) return "expression";
  if (/^(F\.(col|column)|frame\.(col|describe|dropDuplicates))$/.test(name)) return "name";
  if (name === "frame.withColumnRenamed") return index === 0 ? "name" : undefined;
  if (name === "frame.join") return index === 1 ? "name" : undefined;
  const parameters = checker.getResolvedSignature(argument.parent)?.declaration?.parameters ?? [];
  const parameter = parameters[index] ?? parameters.find(({ dotDotDotToken }) => dotDotDotToken);
  return NAMING_TYPE.test(parameter?.type?.getText() ?? "") ? "name" : undefined;
}

/** The DataFrame whose method this string is given to, however deep inside `F` calls. */
function sourceOf(node: Node, checker: Checker): ColumnSource {
  for (let inner = node; inner.parent; inner = inner.parent) {
    const call = methodCall(inner.parent);
    if (!call?.args.includes(inner) || !isFrame(call.receiver, checker)) continue;
    // A join's condition sees both sides, and an item of a select list sees the names given before it.
    const seesResult = ["join", "select", "selectExpr"].includes(call.method);
    const source = columnSource(seesResult ? inner.parent : call.receiver, checker);
    return seesResult && call.method !== "join"
      ? { ...source, complete: columnSource(call.receiver, checker).complete }
      : source;
  }
  return UNKNOWN;
}

export function columnStrings(source: Node, checker: Checker): ColumnString[] {
  return descendants(source)
    .filter((node) => isString(node) || is(node, "TemplateExpression"))
    .flatMap((node) => {
      const role = roleOf(node, checker);
      // As written, not as meant, so that offsets into it hold.
      const text = node.getText().slice(1, node.isUnterminated ? undefined : -1);
      const inTemplate = !is(node, "StringLiteral");
      return role ? [{ start: node.getStart() + 1, text, role, source: sourceOf(node, checker), inTemplate }] : [];
    });
}
