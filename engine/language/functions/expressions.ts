import { unreachable } from "../../core/plan/errors";
import { type Attribute, constant, type Typed } from "../../core/plan/typed";
import { BOOLEAN, typeName } from "../../core/plan/types";
import type { ScalarEntry } from "./entry";
import { findFunction } from "./registry";

export const TRUE = constant(true, BOOLEAN);
export const FALSE = constant(false, BOOLEAN);

/** Gives `items` itself when nothing changed, so that callers can tell by identity. */
export function mapSame<T>(items: readonly T[], f: (item: T) => T): readonly T[] {
  const mapped = items.map((item) => f(item));
  return mapped.every((item, i) => item === items[i]) ? items : mapped;
}

export function childrenOf(expr: Typed): readonly Typed[] {
  switch (expr.kind) {
    case "literal":
    case "ref":
      return [];
    case "call":
    case "udf":
      return expr.args;
    case "cast":
    case "field":
      return [expr.input];
    case "case":
      return [...expr.branches.flatMap(({ when, value }) => [when, value]), expr.otherwise];
    case "lambda":
      return [expr.body];
    default:
      return unreachable(expr);
  }
}

function withChildren(expr: Typed, children: readonly Typed[]): Typed {
  switch (expr.kind) {
    case "literal":
    case "ref":
      return expr;
    case "call":
    case "udf":
      return { ...expr, args: children };
    case "cast":
    case "field":
      return { ...expr, input: children[0] };
    case "case": {
      const branches = expr.branches.map((_, i) => ({ when: children[2 * i], value: children[2 * i + 1] }));
      return { ...expr, branches, otherwise: children[children.length - 1] };
    }
    case "lambda":
      return { ...expr, body: children[0] };
    default:
      return unreachable(expr);
  }
}

/** If a child becomes nullable, so does the result. */
export function mapChildren(expr: Typed, f: (child: Typed) => Typed): Typed {
  const before = childrenOf(expr);
  const after = mapSame(before, f);
  if (after === before) return expr;
  const nullable = expr.nullable || after.some((child, i) => child.nullable && !before[i].nullable);
  return withChildren({ ...expr, nullable }, after);
}

export function contains(expr: Typed, test: (part: Typed) => boolean): boolean {
  return test(expr) || childrenOf(expr).some((child) => contains(child, test));
}

/** The ids of the attributes that the expressions read. */
export function refsOf(exprs: readonly Typed[], into = new Set<number>()): Set<number> {
  for (const expr of exprs) {
    if (expr.kind === "ref") into.add(expr.id);
    else refsOf(childrenOf(expr), into);
    if (expr.kind === "lambda") for (const { id } of expr.params) into.delete(id);
  }
  return into;
}

/** The ids of the columns that an expression reads, each once. */
export const freeRefs = (expr: Typed): number[] => [...refsOf([expr])];

export const idsOf = (attributes: readonly Attribute[]) => new Set(attributes.map(({ id }) => id));

export const readsOnly = (expr: Typed, ids: ReadonlySet<number>) => [...refsOf([expr])].every((id) => ids.has(id));
export const readsAny = (expr: Typed, ids: ReadonlySet<number>) =>
  contains(expr, (part) => part.kind === "ref" && ids.has(part.id));

export type Substitution = ReadonlyMap<number, Typed>;

export const bind = (attributes: readonly Attribute[], exprs: readonly Typed[]): Substitution =>
  new Map(attributes.map(({ id }, i) => [id, exprs[i]]));

export function substitute(expr: Typed, values: Substitution): Typed {
  return expr.kind === "ref" ? (values.get(expr.id) ?? expr) : mapChildren(expr, (child) => substitute(child, values));
}

/** The function that an expression's outermost step calls, if it calls a scalar one. */
export function scalarOf(expr: Typed): ScalarEntry | undefined {
  const entry = expr.kind === "call" ? findFunction(expr.name) : undefined;
  return entry?.kind === "scalar" ? entry : undefined;
}

export const isVolatile = (expr: Typed) => contains(expr, (part) => scalarOf(part)?.volatile === true);

export const looksUp = (expr: Typed) => contains(expr, (part) => scalarOf(part)?.needs !== undefined);

/** Whether it gives the same value however often it is computed, with nobody the wiser. */
export const isPure = (expr: Typed) => !isVolatile(expr) && !contains(expr, ({ kind }) => kind === "udf");

/** A comparison or a connective, over arguments that already have the right types. */
export function predicate(name: string, ...args: Typed[]): Typed {
  const total = name === "<=>" || name === "isnull" || name === "isnotnull";
  return { kind: "call", name, args, type: BOOLEAN, nullable: !total && args.some(({ nullable }) => nullable) };
}

export function conjunctsOf(condition: Typed | undefined): Typed[] {
  if (!condition) return [];
  return condition.kind === "call" && condition.name === "and" ? condition.args.flatMap(conjunctsOf) : [condition];
}

export function allOf(conditions: readonly Typed[]): Typed | undefined {
  return conditions.length === 0 ? undefined : conditions.reduce((all, next) => predicate("and", all, next));
}

const COMMUTATIVE = new Set(["+", "*", "=", "<=>", "and", "or"]);

const valueKey = (_key: string, value: unknown) =>
  typeof value === "bigint" || typeof value === "number" ? (Object.is(value, -0) ? "-0" : String(value)) : value;

const keys = new WeakMap<Typed, string>();

/** Equal for expressions that mean the same, however they were spelled. `params` are those of enclosing lambdas. */
export function keyOf(expr: Typed, params: readonly number[] = []): string {
  if (params.length > 0) return writeKey(expr, params);
  const key = keys.get(expr) ?? writeKey(expr, params);
  keys.set(expr, key);
  return key;
}

function writeKey(expr: Typed, params: readonly number[]): string {
  if (expr.kind === "ref") return params.includes(expr.id) ? `$${params.indexOf(expr.id)}` : `#${expr.id}`;
  if (expr.kind === "literal") return `${JSON.stringify(expr.value, valueKey)}:${typeName(expr.type)}`;
  if (expr.kind === "lambda") return `->${keyOf(expr.body, [...params, ...expr.params.map(({ id }) => id)])}`;
  const args = childrenOf(expr).map((child) => keyOf(child, params));
  switch (expr.kind) {
    case "call":
      return `${expr.name}(${COMMUTATIVE.has(expr.name) ? args.sort() : args})`;
    case "cast":
      return `cast ${expr.mode} ${typeName(expr.type)}(${args})`;
    case "field":
      return `${args}.${expr.index}`;
    case "udf":
      return `udf ${expr.closure.id}(${args})`;
    default:
      return `case(${args})`;
  }
}
