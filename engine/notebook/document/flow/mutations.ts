import type { AnyNode, CallExpression, Identifier } from "acorn";
import { simple } from "acorn-walk";
import type { Bindings } from "../bindings";
import type { Mutation } from "./effects";
import { chainOf, isFunction, isNew } from "./expressions";

const CHANGES_RECEIVER =
  /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set(?:[A-Z]\w+)?|add|delete|clear|next|exec|test|options?)$/;
/** These change the StreamingContext behind the whole chain. */
const CHANGES_STREAM = /^(pprint|foreachRDD|saveAsTextFiles|checkpoint|start)$/;
const CALLS_AT_ONCE = /^(forEach|reduce|sort|toSorted|some|every|find(Last)?(Index)?)$/;

export const changesReceiver = (method = "") => CHANGES_RECEIVER.test(method);

/** The method that a function is an argument of, if it is one. */
export function methodGiven(node: AnyNode, parent: AnyNode | undefined): string | undefined {
  const isArgument = parent?.type === "CallExpression" && parent.arguments.some((argument) => argument === node);
  return isArgument ? chainOf(parent.callee).members.at(-1) : undefined;
}

/** The functions among `path` that may be called after the code around them has ended, outermost first. */
export const lastingFunctions = (path: readonly AnyNode[]) =>
  path.filter((node, at) => isFunction(node) && !CALLS_AT_ONCE.test(methodGiven(node, path[at - 1]) ?? ""));

/** An expression whose object is changed in place. */
export type Change = Readonly<{ object: AnyNode; deep: boolean }>;

/** The object that a call changes in place, if it may change one. */
export function changedBy({ callee, arguments: args }: CallExpression): Change | undefined {
  if (callee.type !== "MemberExpression") return undefined;
  const { root, members } = chainOf(callee);
  const method = members.at(-1) ?? "";
  const isOfObject = root.type === "Identifier" && /^(Object|Reflect)$/.test(root.name) && members.length === 1;
  const changesFirst = isOfObject
    ? /^(assign|set|(define|delete)Propert)/.test(method)
    : /^(call|apply)$/.test(method) && changesReceiver(members.at(-2));
  if (changesFirst) return args[0] && { object: args[0], deep: false };
  if (CHANGES_STREAM.test(method)) return { object: root, deep: true };
  if (!changesReceiver(method) || members.at(-2) === "na") return undefined;
  return method === "sort" && sortsByColumn(args) ? undefined : { object: callee.object, deep: false };
}

/** An array's `sort` takes one function or nothing, and a DataFrame's takes names and Columns. */
function sortsByColumn(args: readonly AnyNode[]): boolean {
  if (args.length !== 1) return args.length > 1;
  const { root } = chainOf(args[0]);
  return root.type === "Literal" || (root.type === "Identifier" && root.name === "F");
}

/** What a change by the code at the end of `path` amounts to: nothing, if only its own function can see the object. */
export function mutationOf(
  { object, deep }: Change,
  path: readonly AnyNode[],
  { localScopes }: Bindings,
): Mutation | "unknown" | undefined {
  const { root } = chainOf(object);
  if (isNew(object) || root.type === "Literal") return undefined;
  if (root.type === "ThisExpression" && isConstructing(path)) return undefined;
  // These globals hand back objects that they were given.
  if (root.type !== "Identifier" || /^(Object|Array|z)$/.test(root.name)) return "unknown";
  const isDeep = deep || root !== object;
  const scope = localScopes.get(root);
  if (!scope) return { key: `name ${root.name}`, deep: isDeep };
  return isOwnObject(root, scope, path, isDeep) ? undefined : "unknown";
}

function isConstructing(path: readonly AnyNode[]): boolean {
  const method = path.findLast((node) => node.type === "MethodDefinition");
  return method?.kind === "constructor";
}

/** Whether a local is used by a function that may outlive its scope, which makes it that function's hidden state. */
export const isCaptured = (scope: AnyNode, path: readonly AnyNode[]) =>
  lastingFunctions(path).some((each) => path.indexOf(each) > path.indexOf(scope));

function isOwnObject(local: Identifier, scope: AnyNode, path: readonly AnyNode[], deep: boolean): boolean {
  const first = firstValueOf(local, scope, path[path.indexOf(scope) - 1]);
  return first !== undefined && !isCaptured(scope, path) && isNew(first) && (!deep || isEmpty(first));
}

function firstValueOf({ name }: Identifier, scope: AnyNode, parent: AnyNode | undefined): AnyNode | undefined {
  const isNamed = (node: AnyNode | undefined) => node?.type === "Identifier" && node.name === name;
  if (parent?.type === "CallExpression" && methodGiven(scope, parent) === "reduce" && "params" in scope)
    return isNamed(scope.params[0]) ? parent.arguments[1] : undefined;
  let first: AnyNode | undefined;
  simple(scope, {
    VariableDeclarator({ id, init }) {
      if (isNamed(id)) first ??= init ?? undefined;
    },
  });
  return first;
}

function isEmpty(node: AnyNode): boolean {
  if (node.type === "ObjectExpression") return node.properties.length === 0;
  if (node.type === "ArrayExpression") return node.elements.length === 0;
  return node.type === "NewExpression" && node.arguments.length === 0;
}
