import type { Span } from "../../core/plan/errors";
import { type Attribute, constant, ref, type Typed } from "../../core/plan/typed";
import { BIGINT, field, INT, TINYINT } from "../../core/plan/types";
import { resolveCast } from "../../language/functions/cast/convert";
import { idsOf, keyOf, mapChildren } from "../../language/functions/expressions";
import { resolveCall } from "../../language/functions/resolve";
import { extend, where } from "./build";
import { argumentsOf, type Deferred, mapDeferred, neededBy, provide } from "./deferred";
import { fail } from "./errors";
import type { Node } from "./node";
import { type Env, type Relation, relationOf } from "./relation";
import type { Selection } from "./select";

type Groups = Readonly<{
  input: Node;
  /** What the aggregate node groups by. Under grouping sets, that is more than the query's keys. */
  keys: readonly Typed[];
  output: readonly Attribute[];
  /** A bit for each key, set when the row's grouping set lacks it. */
  groupingId?: Attribute;
}>;

/** Builds the nodes of an aggregation. The result also gives all that `extras` read, once they are rewritten too. */
export function aggregate(
  selection: Selection,
  extras: readonly Typed[] = [],
): { relation: Relation; extras: Typed[] } {
  const { input, resolver, items } = selection;
  const parts = new Map(resolver.parts);
  const { keys, sets } = distinctKeys(selection, parts);
  const attributes = keys.map((key) => keyAttribute(key, selection));
  const below = provide(input.node, keys, parts);
  const groups = sets
    ? groupingSets(below, keys, attributes, sets, resolver.env)
    : { input: below, keys, output: attributes };

  const lifter = new Lifter(selection, parts, keys, groups);
  const results = items.map(({ column, span }) => lifter.lift(ref(column.attribute), span));
  const having = selection.having ? [lifter.lift(selection.having, undefined, "having")] : [];
  const liftedExtras = extras.map((expr) => lifter.lift(expr, undefined, "above"));

  const calls = [...lifter.aggregates];
  const grouped: Node = {
    kind: "aggregate",
    input: provide(groups.input, calls.flatMap(argumentsOf), parts),
    keys: groups.keys,
    aggregates: calls.map(({ call }) => call),
    output: [...groups.output, ...calls.flatMap(({ outputs }) => outputs)],
  };
  const kept = where(provide(grouped, having, lifter.parts), having);
  const node = provide(kept, [...results, ...liftedExtras], lifter.parts);
  const byId = new Map(node.output.map((attribute) => [attribute.id, attribute]));
  const attributeOf = (result: Typed) => (result.kind === "ref" ? byId.get(result.id) : undefined);
  const columns = items.map(({ column }, i) => ({ ...column, attribute: attributeOf(results[i]) ?? column.attribute }));
  const behind = input.columns.flatMap((column) => {
    const index = keys.findIndex((key) => key.kind === "ref" && key.id === column.attribute.id);
    return index < 0 ? [] : [{ ...column, attribute: groups.output[index] }];
  });
  return { relation: { ...relationOf(node, columns), behind: [behind], selection }, extras: liftedExtras };
}

function keyAttribute(key: Typed, { items, resolver, sets }: Selection): Attribute {
  const name = key.kind === "ref" ? key.name : items.find(({ expr }) => keyOf(expr) === keyOf(key))?.column.name;
  return resolver.env.attribute({ name: name ?? "key", type: key.type, nullable: key.nullable || sets !== undefined });
}

/** Each key once. A time window is known by its start, which is far cheaper to hash than a struct. */
function distinctKeys({ keys: given, sets }: Selection, parts: Map<number, Deferred>) {
  const startOf = (key: Typed) => {
    const start = key.kind === "call" && key.name === "named_struct" && key.args.length === 4 ? key.args[1] : undefined;
    const kind = start?.kind === "ref" ? parts.get(start.id)?.kind : undefined;
    return start && (kind === "sessionWindow" || (kind === "timeWindow" && !sets)) ? start : key;
  };
  const all = given.map(startOf);
  const keys = [...new Map(all.map((key) => [keyOf(key), key])).values()];
  for (const key of keys) {
    const part = key.kind === "ref" ? parts.get(key.id) : undefined;
    if (part?.kind !== "sessionWindow") continue;
    parts.set(part.outputs[0].id, { ...part, args: [...part.args, ...keys.filter((other) => other !== key)] });
  }
  const positions = all.map((key) => keys.findIndex((other) => keyOf(other) === keyOf(key)));
  return { keys, sets: sets?.map((set) => set.map((index) => positions[index])) };
}

/** Repeats each row once for each set, with null for the keys that the set lacks. */
function groupingSets(
  below: Node,
  keys: readonly Typed[],
  output: readonly Attribute[],
  sets: readonly (readonly number[])[],
  env: Env,
): Groups {
  const computed = output.map(env.attribute);
  const input = extend(below, computed, keys);
  const groupingId = env.attribute(field("grouping_id", BIGINT, false));
  // The same set may be listed twice, and then gives its groups twice.
  const added = [...output.map(env.attribute), groupingId, env.attribute(field("grouping_set", INT, false))];
  const projections = sets.map((set, position) => [
    ...below.output.map(ref),
    ...computed.map((key, i) => (set.includes(i) ? ref(key) : constant(null, key.type))),
    constant(
      keys.reduce((bits, _, i) => bits * 2 + (set.includes(i) ? 0 : 1), 0),
      BIGINT,
    ),
    constant(position, INT),
  ]);
  const extra = added.slice(keys.length).map(env.attribute);
  return {
    input: { kind: "expand", input, projections, output: [...below.output, ...added] },
    keys: added.map(ref),
    output: [...output, ...extra],
    groupingId: extra[0],
  };
}

type Place = "select" | "having" | "above";

/** Turns expressions of the input's rows into expressions of its groups. */
class Lifter {
  /** The parts to compute above the aggregate node, and those that it computes itself. */
  readonly parts = new Map<number, Deferred>();
  readonly aggregates = new Set<Extract<Deferred, { kind: "aggregate" }>>();
  private readonly keys: readonly string[];
  private readonly ungrouped: ReadonlySet<number>;

  constructor(
    private readonly selection: Selection,
    private readonly below: ReadonlyMap<number, Deferred>,
    keys: readonly Typed[],
    private readonly groups: Groups,
  ) {
    this.keys = keys.map((key) => keyOf(key));
    this.ungrouped = idsOf(selection.input.node.output);
  }

  lift(expr: Typed, span?: Span, place: Place = "select"): Typed {
    if (expr.kind === "literal") return expr;
    const index = this.keys.indexOf(keyOf(expr));
    if (index >= 0) return ref(this.groups.output[index]);
    const again = (inner: Typed) => this.lift(inner, span, place);
    if (expr.kind !== "ref") return mapChildren(expr, again);

    const part = this.below.get(expr.id);
    const isOfRows = part ? part.kind === "timeWindow" || part.kind === "sessionWindow" : this.ungrouped.has(expr.id);
    if (isOfRows) this.refuse(expr.name, expr.span ?? span, place);
    if (!part) return expr;
    if (part.kind === "aggregate") {
      this.aggregates.add(part);
      return expr;
    }
    if (part.kind === "grouping") return this.grouping(part);
    const { outputs } = this.parts.get(expr.id) ?? this.keep(mapDeferred(part, again));
    return ref(outputs.find(({ id }) => id === expr.id) ?? outputs[0]);
  }

  private keep(part: Deferred): Deferred {
    const kept =
      part.kind === "value" ? { ...part, outputs: [{ ...part.outputs[0], nullable: part.args[0].nullable }] } : part;
    for (const { id } of kept.outputs) this.parts.set(id, kept);
    return kept;
  }

  private grouping({ name, args, span }: Extract<Deferred, { kind: "grouping" }>): Typed {
    const { groupingId } = this.groups;
    const { settings } = this.selection.resolver.env;
    if (!groupingId) fail("UNSUPPORTED_GROUPING_EXPRESSION", `${name} needs ROLLUP, CUBE or GROUPING SETS.`, span);
    const positions = args.map((arg) => {
      const [aliased] = neededBy([arg], this.below).filter((part) => part.kind === "value");
      return this.keys.indexOf(keyOf(arg.kind === "ref" && aliased ? aliased.args[0] : arg));
    });
    if (name === "grouping_id") {
      const isAll = positions.length === this.keys.length && positions.every((position, i) => position === i);
      if (args.length === 0 || isAll) return ref(groupingId);
      fail("GROUPING_ID_COLUMN_MISMATCH", "grouping_id takes all the grouping keys, in order, or none.", span);
    }
    if (positions[0] < 0) fail("GROUPING_COLUMN_MISMATCH", "grouping takes one of the grouping keys.", span);
    const distance = constant(this.keys.length - 1 - positions[0], INT);
    const shifted = resolveCall("shiftright", [ref(groupingId), distance], settings);
    const bit = resolveCall("&", [shifted, constant(1, BIGINT)], settings);
    return { ...resolveCast(bit, TINYINT, settings), nullable: false };
  }

  private refuse(name: string, span: Span | undefined, place: Place): never {
    const message = `"${name}" is neither a grouping key nor inside an aggregate function.`;
    const hint = `Group by it, or take one value from each group with max(${name}) or any_value(${name}).`;
    const code = this.keys.length > 0 ? "MISSING_AGGREGATION" : "MISSING_GROUP_BY";
    return fail(place === "select" ? code : "UNRESOLVED_COLUMN.WITH_SUGGESTION", message, span, hint);
  }
}
