import type { Span } from "../../core/plan/errors";
import type { SortKey } from "../../core/plan/expr";
import type { Attribute, Typed } from "../../core/plan/typed";
import { idsOf, keyOf, refsOf } from "../../language/functions/expressions";
import { extend } from "./build";
import type { AggregateCall, Node, WindowCall } from "./node";
import { mapCall, mapKeys, visited } from "./tree";

/**
 * A part of an expression that takes a node of its own to compute. The expression reads its `outputs`, and `provide`
 * later puts that node beneath it.
 */
export type Deferred = Readonly<{ outputs: readonly Attribute[]; span?: Span }> &
  Readonly<
    /** A selected expression, which later ones may name. */
    | { kind: "value"; args: readonly [Typed] }
    | { kind: "aggregate"; call: AggregateCall }
    /** `grouping` or `grouping_id`. */
    | { kind: "grouping"; name: string; args: readonly Typed[] }
    | { kind: "window"; call: WindowCall; partitionBy: readonly Typed[]; orderBy: readonly SortKey<Typed>[] }
    | {
        kind: "subquery" | "generator" | "timeWindow" | "sessionWindow";
        args: readonly Typed[];
        /** Adds `outputs` to those of the input. */
        attach(input: Node, args: readonly Typed[]): Node;
      }
  >;

/** By the id of each output. */
export type DeferredParts = ReadonlyMap<number, Deferred>;

export function mapDeferred(part: Deferred, f: (expr: Typed) => Typed): Deferred {
  switch (part.kind) {
    case "value":
      return { ...part, args: [f(part.args[0])] };
    case "aggregate":
      return { ...part, call: mapCall(part.call, f) };
    case "window": {
      const partitionBy = part.partitionBy.map((expr) => f(expr));
      return { ...part, call: mapCall(part.call, f), partitionBy, orderBy: mapKeys(part.orderBy, f) };
    }
    default:
      return { ...part, args: part.args.map((expr) => f(expr)) };
  }
}

export const argumentsOf = (part: Deferred) => visited((f) => mapDeferred(part, f));

/** The parts that the expressions need, directly or not, each after those that it needs. */
export function neededBy(exprs: readonly Typed[], parts: DeferredParts, given?: ReadonlySet<number>): Deferred[] {
  const found = new Set<Deferred>();
  const visit = (from: readonly Typed[]) => {
    for (const id of refsOf(from)) {
      const part = parts.get(id);
      if (!part || found.has(part) || given?.has(id)) continue;
      visit(argumentsOf(part));
      found.add(part);
    }
  };
  if (parts.size > 0) visit(exprs);
  return [...found];
}

export const orderKey = (keys: readonly SortKey<Typed>[] = []) =>
  keys.map(({ expr, descending, nullsFirst }) => [keyOf(expr), descending, nullsFirst]);

export const windowKey = ({
  partitionBy,
  orderBy,
}: Pick<Extract<Deferred, { kind: "window" }>, "partitionBy" | "orderBy">) =>
  JSON.stringify([partitionBy.map((expr) => keyOf(expr)), orderKey(orderBy)]);

/** Those that change the number of rows come first, so that windows and volatile calls see the rows that result. */
const TURN: readonly Deferred["kind"][] = ["timeWindow", "sessionWindow", "generator", "subquery", "window", "value"];

/** Extends `input` until it has all that the expressions read. Aggregates must be in it already. */
export function provide(input: Node, exprs: readonly Typed[], parts: DeferredParts): Node {
  let node = input;
  let waiting = neededBy(exprs, parts, idsOf(input.output));
  while (waiting.length > 0) {
    const missing = idsOf(waiting.flatMap(({ outputs }) => outputs));
    const ready = waiting.filter((part) => ![...refsOf(argumentsOf(part))].some((id) => missing.has(id)));
    const [next] = ready.toSorted((a, b) => TURN.indexOf(a.kind) - TURN.indexOf(b.kind));
    const step = attach(node, next, ready);
    const given = idsOf(step.output);
    waiting = waiting.filter((part) => !given.has(part.outputs[0].id));
    node = step;
  }
  return node;
}

/** Computes `part`, and those of the others that can share its node. */
function attach(input: Node, part: Deferred, others: readonly Deferred[]): Node {
  switch (part.kind) {
    case "value": {
      const values = others.filter((other) => other.kind === "value");
      return extend(
        input,
        values.flatMap(({ outputs }) => outputs),
        values.flatMap(({ args }) => args),
      );
    }
    case "window": {
      const alike = others.filter((other) => other.kind === "window").filter((w) => windowKey(w) === windowKey(part));
      const output = [...input.output, ...alike.flatMap(({ outputs }) => outputs)];
      const { partitionBy, orderBy } = part;
      return { kind: "window", input, partitionBy, orderBy, calls: alike.map(({ call }) => call), output };
    }
    case "aggregate":
    case "grouping":
      throw new Error("An aggregate was left outside its aggregation.");
    default:
      return part.attach(input, part.args);
  }
}
