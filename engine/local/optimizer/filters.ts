import type { Settings } from "../../core/plan/settings";
import { ref, type Typed } from "../../core/plan/typed";
import { type DataType, isFloating } from "../../core/plan/types";
import { bind, conjunctsOf, isPure, isVolatile, refsOf, substitute } from "../../language/functions/expressions";
import { where } from "../analyzer/build";
import type { Node } from "../analyzer/node";
import { exprsOf, type NodeOf } from "../analyzer/tree";
import { filterJoin } from "./joins";
import { isTrivial } from "./projects";
import { isSafeForAnyRow } from "./safety";

/** How conditions get past one node: which of them may, and the node once it has them. */
export type Passage = Readonly<{ admits(condition: Typed): boolean; with(conditions: readonly Typed[]): Node }>;

/**
 * Moves a filter's conditions below the node beneath it, so that it works on fewer rows.
 * A UDF or a volatile call stays put. A condition that could fail never overtakes one that may be guarding it.
 */
export function pushFilter(node: Node, settings: Settings): Node {
  if (node.kind !== "filter") return node;
  if (node.input.kind === "scan") return informScan(node, node.input);
  // A volatile call gives each row a value that depends on which rows came before.
  if ([node.condition, ...exprsOf(node.input)].some(isVolatile)) return node;
  const passage = passageOf(node.input, settings);
  if (!passage) return node;
  const moved: Typed[] = [];
  const left: Typed[] = [];
  for (const condition of conjunctsOf(node.condition)) {
    const mayMove = isPure(condition) && (left.length === 0 || isSafeForAnyRow(condition, settings));
    (mayMove && passage.admits(condition) ? moved : left).push(condition);
  }
  return moved.length > 0 ? where(passage.with(moved), left) : node;
}

/** The table may skip rows by these conditions, which name its columns. The filter stays, since it also may not. */
function informScan(node: NodeOf<"filter">, scan: NodeOf<"scan">): Node {
  const conditions = isVolatile(node.condition) ? [] : conjunctsOf(node.condition).filter(isPure);
  if (conditions.length === scan.filters.length) return node;
  const columns = bind(scan.output, scan.output.map(ref));
  return { ...node, input: { ...scan, filters: conditions.map((condition) => substitute(condition, columns)) } };
}

/** 0.0 and -0.0 are one group, and yet a condition can tell them apart. */
function mayHoldFloat(type: DataType): boolean {
  return isFloating(type) || type.kind === "array" || type.kind === "struct" || type.kind === "map";
}

function passageOf(node: Node, settings: Settings): Passage | undefined {
  const through = <N extends Node & { input: Node }>(parent: N, values: ReadonlyMap<number, Typed>): Passage => ({
    admits: (condition) => [...refsOf([condition])].every((id) => values.has(id)),
    with: (conditions) => ({
      ...parent,
      input: where(
        parent.input,
        conditions.map((condition) => substitute(condition, values)),
      ),
    }),
  });
  const only = (values: ReadonlyMap<number, Typed>, test: (value: Typed) => boolean) =>
    new Map([...values].filter(([, value]) => test(value)));
  const handedOn = (input: Node) => bind(input.output, input.output.map(ref));

  switch (node.kind) {
    case "filter":
      return {
        // AND stops at false but not at null, so only a safe condition can share a filter with its guard.
        admits: (condition) => isSafeForAnyRow(condition, settings),
        with: (conditions) => where(node.input, [node.condition, ...conditions]),
      };
    case "project":
      return through(node, only(bind(node.output, node.exprs), isTrivial));
    case "sort":
      return node.limit === undefined ? through(node, handedOn(node.input)) : undefined;
    case "aggregate": {
      if (node.keys.length === 0) return undefined;
      const keys = bind(node.output.slice(0, node.keys.length), node.keys);
      return through(
        node,
        only(keys, (key) => isTrivial(key) && !mayHoldFloat(key.type)),
      );
    }
    case "window": {
      const keys = refsOf(node.partitionBy.filter((key) => key.kind === "ref" && !mayHoldFloat(key.type)));
      return through(node, new Map([...handedOn(node.input)].filter(([id]) => keys.has(id))));
    }
    case "generate": {
      const passage = through(node, handedOn(node.input));
      return { ...passage, admits: (condition) => passage.admits(condition) && isSafeForAnyRow(condition, settings) };
    }
    case "union":
      return {
        admits: () => true,
        with(conditions) {
          const filtered = (input: Node) => {
            const columns = bind(node.output, input.output.map(ref));
            return where(
              input,
              conditions.map((condition) => substitute(condition, columns)),
            );
          };
          return { ...node, inputs: node.inputs.map(filtered) };
        },
      };
    case "join":
      return filterJoin(node, settings);
    default:
      return undefined;
  }
}
