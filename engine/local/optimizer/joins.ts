import type { Settings } from "../../core/plan/settings";
import type { Typed } from "../../core/plan/typed";
import { allOf, conjunctsOf, FALSE, idsOf, isPure, readsOnly, TRUE } from "../../language/functions/expressions";
import { asJoinKey, conditionsOf, extend, join, pick, where } from "../analyzer/build";
import type { Join, Node } from "../analyzer/node";
import { exprsOf, type NodeOf } from "../analyzer/tree";
import type { Passage } from "./filters";
import { isSafeForAnyRow } from "./safety";

type Side = "left" | "right";
type Sides = Readonly<Record<Join["type"], readonly Side[]>>;

/** The sides that a WHERE above the join can filter: those that the join never pads with nulls. */
const FILTERED_FROM_ABOVE: Sides = {
  inner: ["left", "right"],
  left: ["left"],
  right: ["right"],
  full: [],
  semi: ["left"],
  anti: ["left"],
  single: ["left"],
  mark: ["left"],
};

/** The sides that the join's own condition can filter: those whose rows without a match are not wanted. */
const FILTERED_BY_CONDITION: Sides = {
  inner: ["left", "right"],
  left: ["right"],
  right: ["left"],
  full: [],
  semi: ["left", "right"],
  anti: ["right"],
  single: ["right"],
  mark: ["right"],
};

const isCross = (node: Node): node is NodeOf<"join"> =>
  node.kind === "join" && node.type === "inner" && node.keys.length === 0;

function holdsCross(node: Node): boolean {
  if (node.kind === "project" || node.kind === "filter") return holdsCross(node.input);
  return node.kind === "join" && (holdsCross(node.left) || holdsCross(node.right) || isCross(node));
}

/** As in Spark, a condition that could fail still sinks toward a cross join, which would otherwise take for ever. */
function sideFor(condition: Typed, node: Join, sides: Sides, settings: Settings): Side | undefined {
  const side = sides[node.type].find((candidate) => readsOnly(condition, idsOf(node[candidate].output)));
  return side && (isSafeForAnyRow(condition, settings) || (isPure(condition) && holdsCross(node[side])))
    ? side
    : undefined;
}

function sortOut(conditions: readonly Typed[], node: NodeOf<"join">, sides: Sides, settings: Settings) {
  const of = (side: Side | undefined) => conditions.filter((one) => sideFor(one, node, sides, settings) === side);
  return { left: where(node.left, of("left")), right: where(node.right, of("right")), rest: of(undefined) };
}

/** A condition above a join goes to the side that it reads, or into an inner join, where an equality becomes a key. */
export function filterJoin(node: NodeOf<"join">, settings: Settings): Passage {
  const joinsIn = (condition: Typed) =>
    isSafeForAnyRow(condition, settings) ||
    (isCross(node) && asJoinKey(condition, node.left, node.right) !== undefined);
  return {
    admits: (condition) =>
      sideFor(condition, node, FILTERED_FROM_ABOVE, settings) !== undefined ||
      (node.type === "inner" && joinsIn(condition)),
    with(conditions) {
      const { left, right, rest } = sortOut(conditions, node, FILTERED_FROM_ABOVE, settings);
      if (rest.length === 0) return { ...node, left, right };
      return { ...join(left, right, "inner", [...conditionsOf(node), ...rest]), output: node.output };
    },
  };
}

/** A part of ON that reads one side filters that side before the join. */
export function pushJoinCondition(node: Node, settings: Settings): Node {
  if (node.kind !== "join" || !node.condition || !isPure(node.condition)) return node;
  const conditions = conjunctsOf(node.condition);
  const { left, right, rest } = sortOut(conditions, node, FILTERED_BY_CONDITION, settings);
  return rest.length === conditions.length ? node : { ...node, left, right, condition: allOf(rest) };
}

/** In `FROM a, b, c WHERE a.x = c.x AND b.y = c.y`, joining c before b spares pairing all of a with all of b. */
export function avoidCrossJoin(node: Node): Node {
  if (node.kind !== "join" || node.type !== "inner" || !isCross(node.left)) return node;
  const { left: cross, right: third } = node;
  if (![...exprsOf(node), ...exprsOf(cross)].every(isPure)) return node;
  const isKeyed = (side: Node) => node.keys.some((key) => readsOnly(key.left, idsOf(side.output)));
  const first = [cross.left, cross.right].find(isKeyed);
  if (!first) return node;
  const second = first === cross.left ? cross.right : cross.left;
  const conditions = [...conditionsOf(cross), ...conditionsOf(node)];
  const early = conditions.filter((condition) => readsOnly(condition, idsOf([...first.output, ...third.output])));
  const late = conditions.filter((condition) => !early.includes(condition));
  const reordered = join(join(first, third, "inner", early), second, "inner", late);
  return reordered.keys.length > 0 ? { ...reordered, output: node.output } : node;
}

/** `WHERE EXISTS (...)` and `WHERE x IN (...)` need only the rows that match, and not a column that says which do. */
export function markToSemiJoin(node: Node): Node {
  if (node.kind !== "filter" || node.input.kind !== "join" || !node.input.mark || node.input.membership) return node;
  const { left, right, mark } = node.input;
  const isMark = (expr: Typed) => expr.kind === "ref" && expr.id === mark.id;
  const isNegated = (expr: Typed) => expr.kind === "call" && expr.name === "not" && isMark(expr.args[0]);
  const conditions = conjunctsOf(node.condition);
  const test = conditions.find((condition) => isMark(condition) || isNegated(condition));
  if (!test) return node;
  const matched = join(left, right, isMark(test) ? "semi" : "anti", conditionsOf(node.input));
  const joined = extend(matched, [mark], [isMark(test) ? TRUE : FALSE]);
  return where(
    pick(joined, node.output),
    conditions.filter((condition) => condition !== test),
  );
}
