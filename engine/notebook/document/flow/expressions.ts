import type { AnyNode } from "acorn";
import { COMPUTED, type Written } from "./effects";

/** An expression such as `await logs.filter(…).count()`: where it starts, and the members that it goes through. */
export type Chain = Readonly<{ root: AnyNode; members: readonly string[]; awaited: boolean }>;

export function chainOf(node: AnyNode): Chain {
  switch (node.type) {
    case "MemberExpression": {
      const chain = chainOf(node.object);
      const member = !node.computed && node.property.type === "Identifier" ? node.property.name : textOf(node.property);
      return { ...chain, members: [...chain.members, member] };
    }
    case "CallExpression":
      return chainOf(node.callee);
    case "ChainExpression":
      return chainOf(node.expression);
    case "AwaitExpression":
      return { ...chainOf(node.argument), awaited: true };
    case "AssignmentExpression":
      return chainOf(node.left);
    default:
      return { root: node, members: [], awaited: false };
  }
}

/** The text that an expression gives, with `COMPUTED` for each part that is not written out. */
export function textOf(node: AnyNode | undefined): string {
  if (node?.type === "Literal") return String(node.value);
  if (node?.type === "TemplateLiteral") return node.quasis.map(({ value }) => value.cooked).join(COMPUTED);
  if (node?.type === "BinaryExpression" && node.operator === "+") return textOf(node.left) + textOf(node.right);
  return COMPUTED;
}

export const isFunction = ({ type }: AnyNode) => type.includes("Function");
export const isDefinition = (node: AnyNode) => isFunction(node) || /^Class(Declaration|Expression)$/.test(node.type);

const COPIES =
  /^(concat|entries|filter|flat|flatMap|from|fromEntries|keys|map|match|slice|split|toReversed|toSorted|values)$/;

/** Whether an expression gives an array or object that nothing else has yet. */
export function isNew(node: AnyNode): boolean {
  if (/^(Array|Object|New)Expression$/.test(node.type)) return true;
  if (node.type !== "CallExpression") return false;
  const { callee } = node;
  if (callee.type !== "MemberExpression") return callee.type === "Identifier" && callee.name === "Array";
  const method = chainOf(callee).members.at(-1) ?? "";
  return COPIES.test(method) || (/^(sort|reverse|fill)$/.test(method) && isNew(callee.object));
}

/** The calls on `spark` or on a DataFrame that give something which can be changed. */
const NOT_LAZY = /^(accumulator|broadcast|collect|take|listTables|read|write|format|mode|options?)$/;

/** These methods show that their receiver is a DataFrame or an RDD, wherever it came from. */
const ONLY_SPARKS = /^(agg|orderBy|select(Expr)?|toDF|withColumn\w*)$/;

export function writtenBy(node: AnyNode | null | undefined): Written {
  if (!node || isPrimitive(node)) return { kind: "primitive" };
  if (isDefinition(node)) return { kind: "function" };
  const kind = isNew(node) ? "container" : "unknown";
  const { root, members, awaited } = chainOf(node);
  const isCall = awaited || node.type === "CallExpression";
  if (!awaited && NOT_LAZY.test(members.at(-1) ?? "")) return { kind };
  if (isCall && members.some((member) => ONLY_SPARKS.test(member))) return { kind: awaited ? "result" : "lazy" };
  if (root.type !== "Identifier") return { kind };
  return { kind, from: { key: `name ${root.name}`, kind: awaited ? "result" : "lazy" } };
}

function isPrimitive(node: AnyNode): boolean {
  // With either of these flags, a regular expression remembers where it last matched.
  if (node.type === "Literal") return !/[gy]/.test(node.regex?.flags ?? "");
  if (node.type === "NewExpression" && node.callee.type === "Identifier" && node.callee.name === "RegExp")
    return node.arguments.length < 2 || /^[imsu]*$/.test(textOf(node.arguments[1]));
  return /^(TemplateLiteral|(Binary|Unary|Update)Expression)$/.test(node.type);
}
