import { type Attribute, ref, type Typed } from "../../core/plan/typed";
import { sameType } from "../../core/plan/types";
import {
  allOf,
  conjunctsOf,
  idsOf,
  isVolatile,
  predicate,
  readsOnly,
  refsOf,
} from "../../language/functions/expressions";
import type { Join, JoinKey, Node } from "./node";
import type { NodeOf } from "./tree";

export const orNull = (attribute: Attribute): Attribute =>
  attribute.nullable ? attribute : { ...attribute, nullable: true };

export const noRows = (output: readonly Attribute[]): Node => ({ kind: "local", rows: [], output });

/** Gives exactly these attributes of the input, in this order. */
export function pick(input: Node, output: readonly Attribute[]): Node {
  const same = output.length === input.output.length && output.every(({ id }, i) => id === input.output[i].id);
  return same ? input : { kind: "project", input, exprs: output.map(ref), output };
}

/** Adds computed columns after those of the input. */
export function extend(input: Node, added: readonly Attribute[], exprs: readonly Typed[]): Node {
  if (added.length === 0) return input;
  return { kind: "project", input, exprs: [...input.output.map(ref), ...exprs], output: [...input.output, ...added] };
}

export function where(input: Node, conditions: readonly Typed[]): Node {
  const condition = allOf(conditions);
  return condition ? { kind: "filter", input, condition, output: input.output } : input;
}

/** The condition as a key to hash on, if it equates something of the left with something of the right. */
export function asJoinKey(condition: Typed, left: Node, right: Node): JoinKey | undefined {
  if (condition.kind !== "call" || (condition.name !== "=" && condition.name !== "<=>")) return undefined;
  const [a, b] = condition.args;
  if (!sameType(a.type, b.type) || isVolatile(condition)) return undefined;
  const isOf = (expr: Typed, side: Node) => refsOf([expr]).size > 0 && readsOnly(expr, idsOf(side.output));
  const nullSafe = condition.name === "<=>";
  if (isOf(a, left) && isOf(b, right)) return { left: a, right: b, nullSafe };
  if (isOf(b, left) && isOf(a, right)) return { left: b, right: a, nullSafe };
  return undefined;
}

/** All that a join of this type can give, a mark aside. */
export function joinOutput(left: Node, right: Node, type: Join["type"]): readonly Attribute[] {
  if (type === "semi" || type === "anti" || type === "mark") return left.output;
  return [
    ...(type === "right" || type === "full" ? left.output.map(orNull) : left.output),
    ...(type === "inner" || type === "right" ? right.output : right.output.map(orNull)),
  ];
}

/** Joins on all of `conditions`, hashing on those that it can. */
export function join(left: Node, right: Node, type: Join["type"], conditions: readonly Typed[]): NodeOf<"join"> {
  const keys: JoinKey[] = [];
  const rest: Typed[] = [];
  for (const condition of conditions.flatMap(conjunctsOf)) {
    const key = asJoinKey(condition, left, right);
    if (key) keys.push(key);
    else rest.push(condition);
  }
  return { kind: "join", left, right, type, keys, condition: allOf(rest), output: joinOutput(left, right, type) };
}

/** The reverse of `join`: all that a pair of rows must meet. */
export function conditionsOf({ keys, condition }: Join): Typed[] {
  return [...keys.map((key) => predicate(key.nullSafe ? "<=>" : "=", key.left, key.right)), ...conjunctsOf(condition)];
}
