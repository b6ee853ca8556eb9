import type { Checker } from "monaco-editor/languages/features/typescript/ts.worker";
import type { Problem } from "./protocol";
import { descendants, is, type Node } from "./syntax";

const PROMISE_METHODS = new Set(["then", "catch", "finally"]);
const PASSING_OPERATORS = new Set(["=", ",", "??", "??=", "||", "||=", "&&", "instanceof", "===", "!=="]);
const PRINTERS = /^(console\.\w+|String|Number|JSON\.stringify|Math\.\w+|z\.(md|html))$/;

/** Whether the code around `node` takes it for a value, which a promise or a method is not. */
export function wantsValue(node: Node): boolean {
  const { parent } = node;
  if (is(parent, "PropertyAccessExpression"))
    return parent.expression === node && !PROMISE_METHODS.has(parent.name?.text ?? "");
  if (is(parent, "BinaryExpression")) return !PASSING_OPERATORS.has(parent.operatorToken?.getText() ?? "");
  if (is(parent, "CallExpression"))
    return parent.expression !== node && PRINTERS.test(parent.expression?.getText() ?? "");
  if (is(parent, "ConditionalExpression")) return parent.condition === node;
  if (is(parent, "VariableDeclaration")) return parent.initializer === node && !is(parent.name, "Identifier");
  return is(
    parent,
    "TemplateSpan",
    "ElementAccessExpression",
    "IfStatement",
    "WhileStatement",
    "ForOfStatement",
    "SpreadElement",
  );
}

export function forgottenAwaits(source: Node, checker: Checker, text: string): Problem[] {
  return descendants(source)
    .filter((node) => is(node, "CallExpression", "Identifier") && wantsValue(node))
    .filter((node) => checker.getTypeAtLocation(node).symbol?.name === "Promise")
    .map((node) => {
      const [start, end] = [node.getStart(), node.end];
      const awaited = `await ${text.slice(start, end)}`;
      const bare = !is(node.parent, "PropertyAccessExpression", "ElementAccessExpression");
      return {
        start,
        end,
        severity: "warning",
        message: "This is a promise, not its value. Did you forget await?",
        fix: { title: "Add await", text: bare ? awaited : `(${awaited})` },
      };
    });
}
