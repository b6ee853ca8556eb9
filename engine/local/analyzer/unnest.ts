import { unsupported } from "../../core/plan/errors";
import type { SortKey } from "../../core/plan/expr";
import { type Attribute, constant, ref, type Typed } from "../../core/plan/typed";
import { field, INT, sameType } from "../../core/plan/types";
import {
  bind,
  conjunctsOf,
  idsOf,
  isPure,
  isVolatile,
  predicate,
  readsAny,
  substitute,
} from "../../language/functions/expressions";
import { resolveCall } from "../../language/functions/resolve";
import { conditionsOf, extend, join, orNull, pick, where } from "./build";
import type { Node } from "./node";
import type { Env } from "./relation";
import { exprsOf, mapExprs, type NodeOf, someNode } from "./tree";
import { numberRows } from "./windows";

/** The rows of a subquery for every value of its parameters, which each row carries in `values`. */
type Unnested = Readonly<{ node: Node; values: readonly Attribute[] }>;

export const readsParams = (node: Node, params: ReadonlySet<number>) =>
  params.size > 0 && someNode(node, (part) => exprsOf(part).some((expr) => readsAny(expr, params)));

/**
 * Rewrites a correlated subquery so that it runs once, and not once for each outer row. The parameters become columns
 * at the bottom of the plan, and every operator above treats each of their values apart. This is the method of Neumann
 * and Kemper, "Unnesting Arbitrary Queries" (2015).
 */
export class Unnester {
  private readonly ids: ReadonlySet<number>;

  constructor(
    private readonly outer: Node,
    private readonly params: readonly Attribute[],
    private readonly env: Env,
  ) {
    this.ids = idsOf(params);
  }

  unnest(node: Node): Unnested {
    if (!readsParams(node, this.ids)) {
      const domain = this.domain();
      return { node: join(node, domain, "inner", []), values: domain.output };
    }
    switch (node.kind) {
      case "filter":
        return this.fromEqualities(node) ?? this.unary(node);
      case "aggregate": {
        if (node.keys.length > 0) return this.groups(node);
        const domain = this.domain();
        return { node: this.besideTotals(domain, domain.output, node), values: domain.output };
      }
      case "limit":
        return this.limit(node);
      case "join":
        return this.join(node);
      case "union":
        return this.union(node);
      case "sort":
      case "project":
      case "expand":
      case "window":
      case "generate":
        return this.unary(node);
      default:
        throw unsupported("a sample in a correlated subquery");
    }
  }

  /**
   * Puts the one row of an aggregation without keys beside each row of `rows`, whose `values` are the parameters. Where
   * the subquery has no rows there is no group, and yet count gives 0 and not null.
   */
  besideTotals(rows: Node, values: readonly Attribute[], totals: NodeOf<"aggregate">): Node {
    const found = totals.output.map(this.env.attribute);
    const groups = this.groups({ ...totals, output: found });
    const results = found.map((total) => {
      const value = ref(orNull(total));
      if (total.nullable) return value;
      const ofNoRows = constant(total.type.kind === "array" ? [] : 0, total.type);
      return resolveCall("coalesce", [value, ofNoRows], this.env.settings);
    });
    return extend(join(rows, groups.node, "left", same(values, groups.values)), totals.output, results);
  }

  private fresh = () => this.params.map(this.env.attribute);

  /** The distinct values of the parameters. This computes the outer rows a second time. */
  private domain(): Node {
    if (someNode(this.outer, (node) => exprsOf(node).some(isVolatile))) {
      throw unsupported("this correlated subquery over rows with random values", "Cache the outer rows first.");
    }
    return { kind: "aggregate", input: this.outer, keys: this.params.map(ref), aggregates: [], output: this.fresh() };
  }

  private bound<N extends Node>(node: N, values: readonly Attribute[]): N {
    const substitution = bind(this.params, values.map(ref));
    return mapExprs(node, (expr) => substitute(expr, substitution)) as N;
  }

  /** With `WHERE inner = parameter` for every parameter, the rows already hold their values, and need no domain. */
  private fromEqualities(node: NodeOf<"filter">): Unnested | undefined {
    if (readsParams(node.input, this.ids)) return undefined;
    const conditions = conjunctsOf(node.condition);
    const equalTo = (param: Attribute) =>
      conditions.flatMap((condition) => {
        if (condition.kind !== "call" || (condition.name !== "=" && condition.name !== "<=>")) return [];
        const other = condition.args[1 - condition.args.findIndex((arg) => arg.kind === "ref" && arg.id === param.id)];
        const fits = other && sameType(other.type, param.type) && !readsAny(other, this.ids) && isPure(other);
        return fits ? [{ condition, other }] : [];
      })[0];
    const equalities = this.params.map(equalTo);
    if (!equalities.every(Boolean)) return undefined;
    const values = this.fresh();
    const substitution = bind(this.params, values.map(ref));
    const rest = conditions.flatMap((condition) => {
      const index = equalities.findIndex((equality) => equality.condition === condition);
      if (index < 0) return [substitute(condition, substitution)];
      return condition.kind === "call" && condition.name === "=" ? [predicate("isnotnull", ref(values[index]))] : [];
    });
    const others = equalities.map(({ other }) => other);
    return { node: where(extend(node.input, values, others), rest), values };
  }

  private unary(original: NodeOf<"filter" | "sort" | "project" | "expand" | "window" | "generate">): Unnested {
    const { node: input, values } = this.unnest(original.input);
    const node = { ...this.bound(original, values), input };
    const refs = values.map(ref);
    const output = [...values, ...node.output];
    switch (node.kind) {
      case "project":
        return { node: { ...node, exprs: [...refs, ...node.exprs], output }, values };
      case "expand":
        return { node: { ...node, projections: node.projections.map((exprs) => [...refs, ...exprs]), output }, values };
      case "generate":
        return { node: { ...node, output }, values };
      case "window": {
        const results = node.output.slice(-node.calls.length);
        const partitionBy = [...refs, ...node.partitionBy];
        return { node: { ...node, partitionBy, output: [...input.output, ...results] }, values };
      }
      default:
        return { node: { ...node, output: input.output }, values };
    }
  }

  private groups(original: NodeOf<"aggregate">): Unnested {
    const below = this.unnest(original.input);
    const node = this.bound(original, below.values);
    const values = this.fresh();
    const keys = [...below.values.map(ref), ...node.keys];
    return { node: { ...node, input: below.node, keys, output: [...values, ...node.output] }, values };
  }

  /** Numbers the rows of each value, in the order of the sort beneath if there is one. */
  private limit({ input, count, offset }: NodeOf<"limit">): Unnested {
    const { node, values } = this.unnest(input);
    const orderBy: readonly SortKey<Typed>[] = node.kind === "sort" ? node.keys : [];
    const number = this.env.attribute(field("row_number", INT, false));
    const numbered = numberRows(node.kind === "sort" ? node.input : node, values.map(ref), orderBy, number);
    const within = (name: string, bound: number) => predicate(name, ref(number), constant(bound, INT));
    const bounds = [within(">", offset), ...(count === undefined ? [] : [within("<=", offset + count)])];
    return { node: where(numbered, bounds), values };
  }

  private union(node: NodeOf<"union">): Unnested {
    const inputs = node.inputs.map((input) => {
      const below = this.unnest(input);
      return pick(below.node, [...below.values, ...input.output]);
    });
    const values = this.fresh();
    return { node: { ...node, inputs, output: [...values, ...node.output] }, values };
  }

  /** A side needs the parameters if it reads them, or if the join keeps its rows that have no match. */
  private join(node: NodeOf<"join">): Unnested {
    const { type } = node;
    const [leftReads, rightReads] = [node.left, node.right].map((side) => readsParams(side, this.ids));
    const needsRight = rightReads || type === "right" || type === "full";
    const needsLeft = leftReads || !needsRight || (type !== "inner" && type !== "right");
    const left = needsLeft ? this.unnest(node.left) : undefined;
    const right = needsRight ? this.unnest(node.right) : undefined;
    const values = (type === "right" ? right : (left ?? right))?.values ?? [];

    const bound = this.bound(node, values);
    const { mark, membership } = bound;
    const conditions = [...conditionsOf(bound), ...(left && right ? same(left.values, right.values) : [])];
    if (membership?.some((pair) => readsAny(pair.right, idsOf(values)))) {
      throw unsupported("an IN subquery that selects a column of a query further out");
    }
    const plain = join(left?.node ?? node.left, right?.node ?? node.right, type, conditions);
    const joined = { ...plain, mark, membership, output: mark ? [...plain.output, mark] : plain.output };
    if (type !== "full" || !left || !right) return { node: joined, values };
    const either = left.values.map((value, i) =>
      resolveCall("coalesce", [ref(value), ref(right.values[i])], this.env.settings),
    );
    const merged = this.fresh();
    return { node: extend(joined, merged, either), values: merged };
  }
}

const same = (left: readonly Attribute[], right: readonly Attribute[]) =>
  left.map((value, i) => predicate("<=>", ref(value), ref(right[i])));
