import type { Frame, SortKey } from "../../../core/plan/expr";
import type { Settings } from "../../../core/plan/settings";
import type { Typed } from "../../../core/plan/typed";
import { type DataType, isNumeric } from "../../../core/plan/types";
import { comparator } from "../../../core/values/compare";
import { nullsOf } from "../../../core/vectors/flat";
import { inSteps, type Steps } from "../../../core/vectors/steps";
import { type Batch, type Vector, valueAt } from "../../../core/vectors/vector";
import { resolveCast } from "../../../language/functions/cast/convert";
import { resolveCall } from "../../../language/functions/resolve";
import type { Runs, WindowRows } from "../../../language/functions/window/rows";
import type { Word } from "../sort/radix";

type Side = "start" | "end";

export const NEW_PEERS = 1;
export const NEW_PARTITION = 2;

/** For each of `rows`, which are in order, how it differs from the one before. The first word is the partition's. */
export function* breaksIn([partition, ...order]: readonly Word[], rows: Uint32Array): Steps<Uint8Array> {
  const breaks = new Uint8Array(rows.length);
  for (const [{ values }, level] of [
    ...order.map((word) => [word, NEW_PEERS] as const),
    [partition, NEW_PARTITION] as const,
  ]) {
    yield* inSteps(rows.length, (start, end) => {
      let previous = values[rows[Math.max(0, start - 1)]];
      for (let i = start; i < end; i++) {
        const value = values[rows[i]];
        if (value !== previous) breaks[i] = level;
        previous = value;
      }
    });
  }
  return breaks;
}

/** The runs of rows between the breaks of at least this level. */
export function runsBetween(breaks: Uint8Array, level: number): Runs {
  const { length } = breaks;
  const starts = new Uint32Array(length);
  const ends = new Uint32Array(length);
  for (let row = 0, start = 0; row < length; row++) {
    if (breaks[row] >= level) start = row;
    starts[row] = start;
  }
  for (let row = length - 1, end = length; row >= 0; row--) {
    ends[row] = end;
    if (breaks[row] >= level) end = row;
  }
  return { starts, ends };
}

/** `byValue` gives a side of a RANGE frame that has an offset. A frame whose end is not after its start is empty. */
export function framesOf(frame: Frame<Typed>, rows: WindowRows, byValue: (side: Side) => Uint32Array): Runs {
  const edges = (side: Side): Uint32Array => {
    const bound = frame[side];
    if (bound.kind === "unbounded") return rows.partitions[`${side}s`];
    if (frame.unit === "range") return bound.kind === "current" ? rows.peers[`${side}s`] : byValue(side);
    const distance = bound.kind !== "current" && bound.offset.kind === "literal" ? Number(bound.offset.value) : 0;
    return byCount(rows.partitions, (bound.kind === "preceding" ? -distance : distance) + (side === "end" ? 1 : 0));
  };
  return { starts: edges("start"), ends: edges("end") };
}

function byCount({ starts, ends }: Runs, shift: number): Uint32Array {
  const edges = new Uint32Array(starts.length);
  for (let row = 0; row < edges.length; row++) edges[row] = Math.max(starts[row], Math.min(ends[row], row + shift));
  return edges;
}

type Reader = (batch: Batch) => Vector;
type FindEdges = (batch: Batch, rows: WindowRows) => Uint32Array;

/** Prepares the sides of a RANGE frame that have an offset. Each row's bound is its key plus or minus that. */
export function rangeBounds(
  frame: Frame<Typed>,
  [key]: readonly SortKey<Typed>[],
  settings: Settings,
  reader: (expr: Typed) => Reader,
): Record<Side, FindEdges> {
  const finder = (side: Side): FindEdges => {
    const bound = frame[side];
    if (frame.unit === "rows" || !("offset" in bound)) return (_, rows) => rows.peers[`${side}s`];
    const operator = (bound.kind === "preceding") === key.descending ? "+" : "-";
    const sum = resolveCall(operator, [key.expr, bound.offset], settings);
    const comparable = comparesWith(sum.type, key.expr.type) ? sum : resolveCast(sum, key.expr.type, settings);
    const [readKeys, readBounds] = [reader(key.expr), reader(comparable)];
    return (batch, { partitions }) => findEdges(side, key, readKeys(batch), readBounds(batch), partitions);
  };
  return { start: finder("start"), end: finder("end") };
}

/** Whether a bound's values can be compared with the key's as they are. Casting one back might overflow. */
function comparesWith(bound: DataType, key: DataType): boolean {
  return bound.kind === "decimal" ? key.kind === "decimal" && bound.scale === key.scale : isNumeric(bound);
}

/** Bounds rise with the keys, so one pointer that only moves forward finds them all. */
function findEdges(side: Side, key: SortKey<Typed>, keys: Vector, bounds: Vector, partitions: Runs): Uint32Array {
  const compare = boundOrder(key, keys, bounds);
  const edges = new Uint32Array(keys.length);
  for (let row = 0, edge = 0; row < edges.length; row++) {
    edge = Math.max(edge, partitions.starts[row]);
    const end = partitions.ends[row];
    while (edge < end && (side === "start" ? compare(edge, row) < 0 : compare(edge, row) <= 0)) edge++;
    edges[row] = edge;
  }
  return edges;
}

/** Orders the key of one row against the bound of another, as the window sorts. */
function boundOrder({ expr, descending, nullsFirst }: SortKey<Typed>, keys: Vector, bounds: Vector) {
  const compare = comparator(expr.type);
  const [keyNulls, boundNulls] = [nullsOf(keys), nullsOf(bounds)];
  return (keyRow: number, boundRow: number): number => {
    const keyIsNull = keyNulls?.[keyRow] === 1;
    const boundIsNull = boundNulls?.[boundRow] === 1;
    if (keyIsNull || boundIsNull) return keyIsNull === boundIsNull ? 0 : keyIsNull === nullsFirst ? -1 : 1;
    const order = compare(valueAt(keys, keyRow), valueAt(bounds, boundRow));
    return descending ? -order : order;
  };
}
