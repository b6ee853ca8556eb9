import type { SubclassOf } from "../../core/plan/error-codes";
import type { ExprOf, Frame, FrameBound, SortKey } from "../../core/plan/expr";
import { withoutAlias } from "../../core/plan/expr-walk";
import type { Settings } from "../../core/plan/settings";
import { type Attribute, constant, ref, type Typed } from "../../core/plan/typed";
import { type DataType, INT, isAnyTimestamp, isIntegral, isNumeric, typeName } from "../../core/plan/types";
import { resolveCast } from "../../language/functions/cast/convert";
import { isDatetime } from "../../language/functions/cast/rules";
import type { Entry } from "../../language/functions/entry";
import { keyOf } from "../../language/functions/expressions";
import { constantValue, isConstant } from "../../language/functions/row";
import { callKey, entryOf, typedCall } from "./calls";
import { windowKey } from "./deferred";
import { frameText } from "./describe";
import { fail } from "./errors";
import { defaultFrame, ignoresFrame, RUNNING, WHOLE } from "./frames";
import type { Node } from "./node";
import type { Resolver } from "./resolver";
import type { Scope } from "./scope";

/** Spark lets none of the aggregates that sort their own input move with a frame, except `mode`. */
const needsWholePartition = ({ name }: Entry, { withinGroup }: ExprOf<"call">) =>
  name === "median" || (withinGroup !== undefined && name !== "mode");

/** Adds `row_number`. Without an order, the rows of a partition keep the one that they came in. */
export function numberRows(
  input: Node,
  partitionBy: readonly Typed[],
  orderBy: readonly SortKey<Typed>[],
  number: Attribute,
): Node {
  const call = { name: "row_number", args: [], type: INT, distinct: false, ignoreNulls: false, frame: RUNNING };
  return { kind: "window", input, partitionBy, orderBy, calls: [call], output: [...input.output, number] };
}

export function resolveWindow(expr: ExprOf<"over">, scope: Scope, resolver: Resolver): Typed {
  const { span } = expr;
  const input = withoutAlias(expr.input);
  const entry = input.kind === "call" ? entryOf(input) : undefined;
  if (input.kind !== "call" || (entry?.kind !== "aggregate" && entry?.kind !== "window")) {
    const hint = "Put the window on the aggregate itself, as in round(sum(x) OVER (...)).";
    fail("UNSUPPORTED_EXPR_FOR_WINDOW", "Only an aggregate or a window function can take a window.", span, hint);
  }
  if (input.distinct) {
    const hint = "For a count of distinct values, write size(collect_set(x) OVER (...)).";
    fail("DISTINCT_WINDOW_FUNCTION_UNSUPPORTED", "A function over a window cannot take DISTINCT.", span, hint);
  }
  const { call, nullable } = typedCall(input, entry, scope, resolver);
  const partitionBy = resolver.resolveAll(expr.partitionBy, scope);
  const orderBy = resolver.resolveOrder(expr.orderBy, scope);
  if (entry.kind === "window" && orderBy.length === 0) {
    const hint = "Add ORDER BY to the window, or use Window.orderBy(...).";
    fail("WINDOW_FUNCTION_FRAME_NOT_ORDERED", `${input.name} needs a window with an order.`, span, hint);
  }
  const standard = defaultFrame(entry, orderBy.length > 0);
  const frame = expr.frame ? resolveFrame(expr.frame, orderBy, scope, resolver) : standard;
  const frameKey = frameText(frame, keyOf);
  if (ignoresFrame(entry) && frameKey !== frameText(standard, keyOf)) {
    fail("WINDOW_FUNCTION_AND_FRAME_MISMATCH", `${input.name} does not take a frame.`, span, "Leave the frame out.");
  }
  if (needsWholePartition(entry, input) && (orderBy.length > 0 || frameKey !== frameText(WHOLE, keyOf))) {
    const message = `${input.name} takes a window with neither an order nor a frame.`;
    const hint = entry.name === "median" ? "For a moving median, write percentile(x, 0.5)." : "Leave them out.";
    fail("INVALID_WINDOW_SPEC_FOR_AGGREGATION_FUNC", message, span, hint);
  }
  const outputs = [resolver.env.attribute({ name: resolver.nameOf(input), type: call.type, nullable })];
  const part = { kind: "window", call: { ...call, frame }, partitionBy, orderBy, outputs, span } as const;
  return ref(resolver.defer(part, `${callKey(call)} over ${windowKey(part)} ${frameKey}`)[0]);
}

const mismatch = (subclass: SubclassOf<"DATATYPE_MISMATCH">, message: string, hint?: string) =>
  fail(`DATATYPE_MISMATCH.${subclass}`, message, undefined, hint);

function resolveFrame(
  frame: Frame,
  orderBy: readonly SortKey<Typed>[],
  scope: Scope,
  resolver: Resolver,
): Frame<Typed> {
  const { settings } = resolver.env;
  const isWhole = frame.start.kind === "unbounded" && frame.end.kind === "unbounded";
  if (frame.unit === "range" && orderBy.length === 0 && !isWhole) {
    mismatch("RANGE_FRAME_WITHOUT_ORDER", "A RANGE frame needs a window with an order.");
  }
  const resolveBound = (bound: FrameBound): FrameBound<Typed> => {
    if (!("offset" in bound)) return bound;
    const offset = resolver.resolve(bound.offset, scope);
    if (!isConstant(offset)) mismatch("SPECIFIED_WINDOW_FRAME_WITHOUT_FOLDABLE", "A frame's bound must be a constant.");
    const type = frame.unit === "rows" ? rowsOffsetType(offset.type) : rangeOffsetType(offset.type, orderBy);
    const value = constantValue(resolveCast(offset, type, settings), settings);
    if (value === null) mismatch("SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE", "A frame's bound cannot be null.");
    return { kind: bound.kind, offset: constant(value, type) };
  };
  const resolved = { unit: frame.unit, start: resolveBound(frame.start), end: resolveBound(frame.end) };
  checkBounds(resolved, settings);
  return resolved;
}

function rowsOffsetType(offset: DataType): DataType {
  if (isIntegral(offset)) return INT;
  return mismatch("SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE", `ROWS counts rows, and cannot take ${typeName(offset)}.`);
}

function rangeOffsetType(offset: DataType, orderBy: readonly SortKey<Typed>[]): DataType {
  if (orderBy.length > 1) {
    mismatch("RANGE_FRAME_MULTI_ORDER", "A RANGE frame with a distance needs a window that is ordered by one value.");
  }
  const key = orderBy[0].expr.type;
  const isInterval = offset.kind.endsWith("Interval");
  if (isNumeric(key) && !isInterval) return key;
  if (key.kind === "date" && isIntegral(offset)) return INT;
  if (isInterval && (isDatetime(key) || key.kind === offset.kind)) return offset;
  return mismatch(
    isNumeric(offset) && key.kind === "string" ? "SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE" : "RANGE_FRAME_INVALID_TYPE",
    `A distance of type ${typeName(offset)} does not suit a window that is ordered by ${typeName(key)}.`,
    isAnyTimestamp(key) ? "Use an interval, or order by unix_timestamp(...) and give seconds." : undefined,
  );
}

function checkBounds({ start, end }: Frame<Typed>, settings: Settings): void {
  if (!("offset" in start && "offset" in end) || start.offset.type.kind !== end.offset.type.kind) return;
  const [from, to] = [start, end].map(
    ({ kind, offset }) => Number(constantValue(offset, settings)) * (kind === "preceding" ? -1 : 1),
  );
  if (from > to) mismatch("SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON", "This frame starts after it ends.");
}
