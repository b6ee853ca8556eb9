import type { Checker } from "monaco-editor/languages/features/typescript/ts.worker";
import { BlimpError } from "@/engine/core/plan/errors";
import { type Stripped, stripTypes } from "@/engine/notebook/document/syntax";
import { offsetAt } from "@/engine/notebook/document/text";
import { ColumnTests, operatorAdvice } from "@/engine/notebook/habits/column-tests";
import { pairAdvice, slipsIn } from "@/engine/notebook/habits/slips";
import { API_FOLDER } from "./environment";
import { wantsValue } from "./forgotten-await";
import type { Problem } from "./protocol";
import { descendants, is, type Node } from "./syntax";

/** The operators that do harm only where the Column is not one that may be missing. The rest always fail. */
const TESTING = /^(&&=?|\|\|=?|\?\?|!|[!=]==?|\?:|if)$/;
const OF_FUNCTIONS = /^(bind|call|apply|name)$/;

/** An operator with a Column for an operand. `sign` is the part to underline. */
type Operation = Readonly<{ operator: string; columns: readonly Node[]; sign: Node }>;

const problemAt = (node: Node, message: string, severity: Problem["severity"]): Problem => ({
  start: node.getStart(),
  end: node.end,
  message,
  severity,
});

/** What running the paragraph would warn of, or refuse, though it parses. `earlier` are the paragraphs above it. */
export function habitProblems(source: Node, checker: Checker, text: string, earlier: readonly string[]): Problem[] {
  const nodes = descendants(source);
  const stripped = parsed(text);
  const operations = nodes.flatMap((node) => operationOf(node, checker) ?? []);
  const tested = stripped && operations.length > 0 ? testedOperands(stripped, text, earlier) : new Set();
  const operators = operations.flatMap(({ operator, columns, sign }) => {
    const advice = operatorAdvice(operator);
    if (!advice) return [];
    if (!TESTING.test(operator)) return [problemAt(sign, advice, "error")];
    const isTested = columns.some((column) => tested.has(`${operator} ${column.getStart()}`));
    return isTested ? [problemAt(sign, advice, "warning")] : [];
  });
  const members = nodes.flatMap((node) => (is(node, "PropertyAccessExpression") && memberProblem(node, checker)) || []);
  return [...operators, ...members, ...(stripped ? slips(stripped, text) : [])];
}

function parsed(text: string): Stripped | undefined {
  try {
    return stripTypes(text);
  } catch (error) {
    if (error instanceof BlimpError) return undefined;
    throw error;
  }
}

function slips({ program, code, positionOf }: Stripped, text: string): Problem[] {
  return slipsIn(program, code).map((slip) => {
    const start = offsetAt(text, positionOf(slip.start));
    return { start, end: start + slip.end - slip.start, message: slip.message, severity: "warning" };
  });
}

/** The operands that the kernel would check, each as its operator and its offset. */
function testedOperands(
  { program, code, positionOf }: Stripped,
  text: string,
  earlier: readonly string[],
): Set<string> {
  const tests = new ColumnTests();
  for (const above of earlier.flatMap((each) => parsed(each) ?? [])) tests.find(above.program, above.code);
  const found = tests.find(program, code);
  return new Set(found.map(({ operator, operand }) => `${operator} ${offsetAt(text, positionOf(operand.start))}`));
}

function operationOf(node: Node, checker: Checker): Operation | undefined {
  const operation = (operator: string, sign: Node | undefined, ...operands: (Node | undefined)[]) => {
    const inner = operands.flatMap((operand) => (operand ? innermost(operand, operator) : []));
    const columns = inner.filter((operand) => checker.getTypeAtLocation(operand).symbol?.name === "Column");
    return sign && columns.length > 0 ? { operator, columns, sign } : undefined;
  };
  if (is(node, "IfStatement")) return operation("if", node.expression, node.expression);
  if (is(node, "ConditionalExpression")) return operation("?:", node.questionToken, node.condition);
  if (is(node, "PrefixUnaryExpression")) return operation(node.getText()[0], node.getChildren()[0], node.operand);
  if (!is(node, "BinaryExpression")) return undefined;
  return operation(node.operatorToken?.getText() ?? "", node.operatorToken, node.left, node.right);
}

/** Without its brackets. In `a && b && c`, what the second `&&` tests is `b`. */
function innermost(node: Node, operator: string): Node {
  if (is(node, "ParenthesizedExpression") && node.expression) return innermost(node.expression, operator);
  const isChain = /^(&&|\|\||\?\?)$/.test(operator) && node.operatorToken?.getText() === operator;
  return isChain && node.right ? innermost(node.right, operator) : node;
}

/** Scala's `pair._2`, or a method of the API without its call. */
function memberProblem(node: Node, checker: Checker): Problem | undefined {
  const { name, expression, parent } = node;
  if (!name || !expression) return undefined;
  const advice = pairAdvice(name.text);
  if (advice) {
    const type = checker.getTypeAtLocation(expression);
    return checker.isTupleType(type) || checker.isArrayType(type) ? problemAt(name, advice, "warning") : undefined;
  }
  const isUsed = is(parent, "ExpressionStatement", "AwaitExpression") || wantsValue(node);
  if (!isUsed || (is(parent, "PropertyAccessExpression") && OF_FUNCTIONS.test(parent.name?.text ?? "")))
    return undefined;
  const method = checker.getSymbolAtLocation(name)?.declarations?.find((each) => is(each, "MethodDeclaration"));
  if (!method?.getSourceFile().fileName.startsWith(API_FOLDER)) return undefined;
  return {
    ...problemAt(name, `${name.text} is a method. Call it: ${name.text}().`, "warning"),
    fix: { title: "Add ()", text: `${name.text}()` },
  };
}
