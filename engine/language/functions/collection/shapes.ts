import { BlimpError, type Span } from "../../../core/plan/errors";
import type { Typed } from "../../../core/plan/typed";
import {
  type ArrayType,
  arrayOf,
  type DataType,
  type MapType,
  mapOf,
  sameType,
  typeName,
  VOID,
} from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { isOrderable } from "../../../core/values/compare";
import { resolveCast } from "../cast/convert";
import { isInterval } from "../cast/rules";
import { commonTypeWithoutStrings, keepsDecimals } from "../cast/widen";
import type { Call, Param } from "../entry";
import { typeMismatch } from "../errors";

export type Items = readonly Value[];

export const ARRAY: Param = { name: "array", type: "array" };
export const TYPED_ARRAY: Param = { ...ARRAY, typed: true };
export const MAP: Param = { name: "map", type: "map" };
export const TYPED_MAP: Param = { ...MAP, typed: true };
export const TWO_ARRAYS: readonly Param[] = [
  { name: "left", type: "array", typed: true },
  { name: "right", type: "array", typed: true },
];

/** An argument of another type counts as empty, since a lambda is typed before the arguments are checked. */
export const arrayTypeOf = ({ type }: Typed): ArrayType => (type.kind === "array" ? type : arrayOf(VOID));
export const mapTypeOf = ({ type }: Typed): MapType => (type.kind === "map" ? type : mapOf(VOID, VOID));

export const firstType = ({ args }: Call): DataType => args[0].type;
export const elementType = ({ args }: Call): DataType => arrayTypeOf(args[0]).element;

/** A `coerce` for a function that compares the items of its first argument. */
export function comparable(name: string, call: Call): readonly Typed[] {
  const type = elementType(call);
  if (isOrderable(type)) return call.args;
  throw typeMismatch("INVALID_ORDERING_TYPE", `${name} cannot compare ${typeName(type)} values.`, call.span);
}

/** The type that values of `types` are compared or stored as. Unlike `array()`, it never turns a number into text. */
export function sharedType(name: string, types: readonly DataType[], call: Call): DataType {
  return commonTypeWithoutStrings(types, call.settings) ?? refuseMix(name, types, call);
}

/** As `sharedType`, for an item and the items that it is sought among: Spark never widens an interval there. */
export function soughtType(name: string, types: readonly DataType[], call: Call): DataType {
  const type = sharedType(name, types, call);
  return types.every((given) => !isInterval(given) || sameType(given, type)) ? type : refuseMix(name, types, call);
}

/** As `soughtType`, for the functions in which Spark never widens a decimal either. */
export function tightType(name: string, types: readonly DataType[], call: Call): DataType {
  const type = soughtType(name, types, call);
  return types.every((given) => keepsDecimals(given, type)) ? type : refuseMix(name, types, call);
}

function refuseMix(name: string, types: readonly DataType[], { span }: Call): never {
  const message = `${name} cannot mix ${types.map(typeName).join(" and ")}.`;
  throw typeMismatch("ARRAY_FUNCTION_DIFF_TYPES", message, span, "Convert them to one type with CAST.");
}

/** Converts an array, and the item at `index` of the arguments, to one element type. */
export function withItem(name: string, call: Call, index = 1, widen = tightType): readonly Typed[] {
  const { args, settings } = call;
  const { element, containsNull } = arrayTypeOf(args[0]);
  const type = widen(name, [element, args[index].type], call);
  return args
    .with(0, resolveCast(args[0], arrayOf(type, containsNull), settings))
    .with(index, resolveCast(args[index], type, settings));
}

export function refuseUntypedNull(name: string, { args, span }: Call): void {
  if (!args.some((arg) => arg.type.kind === "void")) return;
  throw typeMismatch("NULL_TYPE", `${name} cannot look for NULL.`, span, "Use exists(array, x -> x IS NULL).");
}

/** Spark allows 2^31 items, which would take the tab down. */
const MOST_ITEMS = 2 ** 24;

export function checkedSize(size: number, span?: Span): number {
  if (size <= MOST_ITEMS) return size;
  throw new BlimpError({
    code: "COLLECTION_SIZE_LIMIT_EXCEEDED",
    message: `This would make an array of more than ${MOST_ITEMS} items.`,
    hint: "For a long series of rows, use range().",
    span,
  });
}

export function indexOfZero(span?: Span): BlimpError {
  const hint = "The first item is 1, and the last is -1.";
  return new BlimpError({ code: "INVALID_INDEX_OF_ZERO", message: "There is no item 0.", hint, span });
}
