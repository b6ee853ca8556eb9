import { BlimpError } from "../../core/plan/errors";
import type { Settings } from "../../core/plan/settings";
import { constant, type Typed } from "../../core/plan/typed";
import { childrenOf, isPure, mapChildren } from "../../language/functions/expressions";
import { constantValue, isConstant } from "../../language/functions/row";
import { noRows } from "../analyzer/build";
import type { Node } from "../analyzer/node";
import { mapExprs } from "../analyzer/tree";

/** Computes, once, what is the same for all rows. */
export function foldConstants(node: Node, settings: Settings): Node {
  return mapExprs(node, (expr) => fold(expr, settings));
}

/** A filter that keeps every row, or none, has no work to do. */
export function dropConstantFilter(node: Node): Node {
  if (node.kind !== "filter" || node.condition.kind !== "literal") return node;
  return node.condition.value === true ? node.input : noRows(node.output);
}

function fold(original: Typed, settings: Settings): Typed {
  if (original.kind === "literal" || original.kind === "ref") return original;
  const expr = mapChildren(original, (child) => fold(child, settings));
  const isSettled = childrenOf(expr).every(({ kind }) => kind === "literal" || kind === "lambda");
  if (!isSettled || !isConstant(expr)) return simplify(expr);
  try {
    return constant(constantValue(expr, settings), expr.type);
  } catch (error) {
    // No row may ever reach it. If one does, the run raises this error itself.
    if (error instanceof BlimpError) return expr;
    throw error;
  }
}

const isLiteral = (expr: Typed, value: boolean | null) => expr.kind === "literal" && expr.value === value;

/** Takes out the parts that a constant has decided, and a struct that is built only to be taken apart. */
function simplify(expr: Typed): Typed {
  if (expr.kind === "field" && expr.input.kind === "call" && expr.input.name === "named_struct" && isPure(expr.input)) {
    return expr.input.args[2 * expr.index + 1];
  }
  if (expr.kind === "call" && (expr.name === "and" || expr.name === "or")) {
    // A constant that is still here has failed, and Spark reports that before it looks at the other side.
    if (expr.args[0].kind !== "literal" && isConstant(expr.args[0])) return expr;
    const deciding = expr.name === "or";
    const open = expr.args.filter((arg) => !isLiteral(arg, !deciding));
    return open.find((arg) => isLiteral(arg, deciding)) ?? (open.length === 1 ? open[0] : expr);
  }
  if (expr.kind !== "case" || expr.branches.every(({ when }) => when.kind !== "literal")) return expr;
  const taken = expr.branches.findIndex(({ when }) => isLiteral(when, true));
  const otherwise = taken < 0 ? expr.otherwise : expr.branches[taken].value;
  const branches = expr.branches.slice(0, taken < 0 ? undefined : taken).filter(({ when }) => when.kind !== "literal");
  return branches.length > 0 ? { ...expr, branches, otherwise } : otherwise;
}
