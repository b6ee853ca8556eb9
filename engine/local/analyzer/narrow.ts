import { unreachable } from "../../core/plan/errors";
import type { Attribute } from "../../core/plan/typed";
import { idsOf, refsOf } from "../../language/functions/expressions";
import { pick } from "./build";
import type { Node } from "./node";
import { exprsOf, type NodeOf } from "./tree";

/**
 * What may go when nothing above reads it. The analyzer hands every column upward, in case a later step names it, and
 * then takes out the `carried` ones, hidden columns among them. The optimizer takes out `all`, and the work behind them.
 */
export type Unused = "carried" | "all";

/** The same rows and the same output, with no unused columns on the way. It does not enter a cache. */
export function narrow(node: Node, unused: Unused): Node {
  return pick(narrowTo(node, idsOf(node.output), unused), node.output);
}

/** The result has at least the attributes that are `needed`. */
function narrowTo(node: Node, needed: ReadonlySet<number>, unused: Unused): Node {
  const isNeeded = ({ id }: Attribute) => needed.has(id);
  const stays = (attribute: Attribute) => unused === "carried" || isNeeded(attribute);
  const below = (input: Node, reader: Node, handedOn: Iterable<number> = []) =>
    narrowTo(input, refsOf(exprsOf(reader), new Set(handedOn)), unused);
  const staying = <T>(items: readonly T[], outputs = node.output) => items.filter((_, i) => stays(outputs[i]));

  switch (node.kind) {
    case "scan": {
      const isHidden = ({ name }: Attribute) => !node.table.schema.some((field) => field.name === name);
      const filtered = refsOf(node.filters);
      const isRead = (a: Attribute) => isNeeded(a) || filtered.has(a.id) || (stays(a) && !isHidden(a));
      return { ...node, output: node.output.filter(isRead) };
    }
    case "local":
      if (node.output.every(stays)) return node;
      return { ...node, rows: node.rows.map((row) => staying(row)), output: staying(node.output) };
    case "range":
    case "kernelRows":
      return node;
    case "cache": {
      const raw = node.raw && isNeeded(node.raw.attribute) ? node.raw : undefined;
      return { ...node, raw, output: node.output.filter(isNeeded) };
    }
    case "project": {
      const keep = node.exprs.map((expr, i) => {
        const isCarried = expr.kind === "ref" && expr.id === node.output[i].id;
        return isCarried ? isNeeded(node.output[i]) : stays(node.output[i]);
      });
      const kept = {
        ...node,
        exprs: node.exprs.filter((_, i) => keep[i]),
        output: node.output.filter((_, i) => keep[i]),
      };
      return { ...kept, input: below(node.input, kept) };
    }
    case "filter":
    case "limit":
    case "sample": {
      const input = below(node.input, node, needed);
      return { ...node, input, output: input.output };
    }
    case "sort": {
      const input = exactly(node.input, refsOf(exprsOf(node), new Set(needed)), unused);
      return { ...node, input, output: input.output };
    }
    case "aggregate": {
      const results = node.output.slice(node.keys.length);
      const output = [...node.output.slice(0, node.keys.length), ...results.filter(stays)];
      if (output.length === 0) return { kind: "local", rows: [[]], output };
      const kept = { ...node, aggregates: staying(node.aggregates, results), output };
      return { ...kept, input: below(node.input, kept) };
    }
    case "expand": {
      const wanted = <T>(items: readonly T[]) => items.filter((_, i) => isNeeded(node.output[i]));
      const kept = { ...node, projections: node.projections.map(wanted), output: wanted(node.output) };
      return { ...kept, input: below(node.input, kept) };
    }
    case "window": {
      const results = node.output.slice(node.input.output.length);
      const kept = { ...node, calls: staying(node.calls, results) };
      if (kept.calls.length === 0) return narrowTo(node.input, needed, unused);
      const input = exactly(node.input, refsOf(exprsOf(kept), new Set(needed)), unused);
      return { ...kept, input, output: [...input.output, ...results.filter(stays)] };
    }
    case "join":
      return narrowJoin(node, needed, unused);
    case "union": {
      const inputs = node.inputs.map((input) => {
        const wanted = staying(input.output);
        return pick(narrowTo(input, idsOf(wanted), unused), wanted);
      });
      return { ...node, inputs, output: staying(node.output) };
    }
    case "generate": {
      const handedOn = node.output.slice(0, node.output.length - node.generated.length).filter(isNeeded);
      return { ...node, input: below(node.input, node, idsOf(handedOn)), output: [...handedOn, ...node.generated] };
    }
    default:
      return unreachable(node);
  }
}

/** For the input of a node that holds its rows in memory, where a column that only a filter read is a waste. */
function exactly(node: Node, needed: ReadonlySet<number>, unused: Unused): Node {
  const narrowed = narrowTo(node, needed, unused);
  if (unused === "carried") return narrowed;
  return pick(
    narrowed,
    narrowed.output.filter(({ id }) => needed.has(id)),
  );
}

function narrowJoin(node: NodeOf<"join">, needed: ReadonlySet<number>, unused: Unused): Node {
  if (unused === "all" && node.mark && !needed.has(node.mark.id)) return narrowTo(node.left, needed, unused);
  const read = refsOf(exprsOf(node), new Set(needed));
  const [left, right] = [node.left, node.right].map((side) => exactly(side, read, unused));
  return { ...node, left, right, output: node.output.filter(({ id }) => needed.has(id) || id === node.mark?.id) };
}
