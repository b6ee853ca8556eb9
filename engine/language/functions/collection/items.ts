import type { ErrorCode } from "../../../core/plan/error-codes";
import { isAnsi } from "../../../core/plan/settings";
import { type DataType, INT, isIntegral } from "../../../core/plan/types";
import type { MapValue, Value } from "../../../core/plan/values";
import { comparator } from "../../../core/values/compare";
import { implicitCast, resolveCast } from "../cast/convert";
import { type Call, defineScalar, type Entry, type Param, type RowFunction } from "../entry";
import { ansiError, unexpectedType } from "../errors";
import { intParam } from "../string/params";
import {
  ARRAY,
  arrayTypeOf,
  elementType,
  type Items,
  indexOfZero,
  mapTypeOf,
  sharedType,
  TYPED_ARRAY,
  tightType,
} from "./shapes";

const COLLECTION: Param = { name: "collection", type: "any" };

/** The index of a value among others of its type, or -1. NaN equals itself. */
export function finder(type: DataType): (items: Items, value: Value) => number {
  if (["string", "int", "bigint", "boolean"].includes(type.kind)) return (items, value) => items.indexOf(value);
  const compare = comparator(type);
  return (items, value) => items.findIndex((item) => item !== null && compare(item, value) === 0);
}

function collectionOf(name: string, { args, span }: Call) {
  const { kind } = args[0].type;
  if (kind === "array" || kind === "map" || kind === "void") return args;
  throw unexpectedType(name, "collection", "an array or a map", args[0], span);
}

const itemType = ({ args }: Call) => (args[0].type.kind === "map" ? args[0].type.value : arrayTypeOf(args[0]).element);

function mapLookup({ args }: Call): RowFunction {
  const find = finder(mapTypeOf(args[0]).key);
  return ({ keys, values }: MapValue, key: Value) => values[find(keys, key)] ?? null;
}

function outOfBounds(call: Call, code: ErrorCode, instead: string, index: number, items: Items): null {
  if (!isAnsi(call.settings)) return null;
  throw ansiError(code, `There is no item ${index} in an array of ${items.length}.`, instead, call.span);
}

const defineElementAt = (name: string, doc: string, example: Entry["example"], literal?: true) =>
  defineScalar({
    name,
    params: [
      { ...COLLECTION, typed: true },
      { name: "key", type: "any", literal },
    ],
    coerce: (call) => {
      const [collection, key] = collectionOf(name, call);
      if (collection.type.kind === "map") {
        const type = tightType(name, [collection.type.key, key.type], call);
        const map = resolveCast(collection, { ...collection.type, key: type }, call.settings);
        return [map, resolveCast(key, type, call.settings)];
      }
      if (key.type.kind !== "void" && sharedType(name, [INT, key.type], call).kind === "int")
        return [collection, resolveCast(key, INT, call.settings)];
      throw unexpectedType(name, "key", "int", key, call.span);
    },
    returns: itemType,
    nullable: true,
    doc,
    example,
    row: (call) => {
      if (call.args[0].type.kind === "map") return mapLookup(call);
      return (items: Items, index: number) => {
        if (index === 0) throw indexOfZero(call.span);
        if (Math.abs(index) <= items.length) return items[index > 0 ? index - 1 : items.length + index];
        if (name !== "element_at") return null;
        return outOfBounds(call, "INVALID_ARRAY_INDEX_IN_ELEMENT_AT", "try_element_at", index, items);
      };
    },
  });

export const itemFunctions: readonly Entry[] = [
  defineScalar({
    name: "[]",
    internal: true,
    params: [COLLECTION, { name: "key", type: "any" }],
    coerce: (call) => {
      const [collection, key] = collectionOf("[]", call);
      if (collection.type.kind === "map")
        return [collection, implicitCast(key, collection.type.key, call, "[]", "key")];
      if (isIntegral(key.type) || key.type.kind === "void") return [collection, resolveCast(key, INT, call.settings)];
      throw unexpectedType("[]", "index", "a whole number", key, call.span);
    },
    returns: itemType,
    nullable: true,
    doc: "The item of an array at an index, from 0, or the value of a map for a key.",
    display: ([collection, key]) => `${collection}[${key}]`,
    row: (call) => {
      if (call.args[0].type.kind === "map") return mapLookup(call);
      return (items: Items, index: number) =>
        index >= 0 && index < items.length
          ? items[index]
          : outOfBounds(call, "INVALID_ARRAY_INDEX", "get", index, items);
    },
  }),
  defineScalar({
    name: "get",
    params: [TYPED_ARRAY, intParam("index")],
    returns: elementType,
    nullable: true,
    doc: "The item at an index, from 0, or null if there is none, in ANSI mode too.",
    example: { sql: "get(array('a', 'b'), 1)", result: "b" },
    row: () => (items: Items, index: number) => items[index] ?? null,
  }),
  defineElementAt(
    "element_at",
    "The item of an array at a position (from 1, or from the end if negative), or the value of a map for a key.",
    { sql: "element_at(split('/img/logo.png', '/'), -1)", result: "logo.png" },
    true,
  ),
  defineElementAt("try_element_at", "As `element_at`, but a position past the end gives null in ANSI mode too.", {
    sql: "try_element_at(array(1, 2), 3)",
    result: null,
  }),
  defineScalar({
    name: "size",
    aliases: ["cardinality"],
    params: [COLLECTION],
    coerce: (call) => collectionOf("size", call),
    returns: INT,
    nulls: "own",
    nullable: ({ args, settings }) => isAnsi(settings) && args[0].nullable,
    doc: "The number of items in an array or a map. For null it is -1, or null in ANSI mode.",
    example: { sql: "size(split('/a/b', '/'))", result: "3" },
    row: ({ args, settings }) => {
      const ofNull = isAnsi(settings) ? null : -1;
      if (args[0].type.kind === "map") return (map: MapValue | null) => map?.keys.length ?? ofNull;
      return (items: Items | null) => items?.length ?? ofNull;
    },
  }),
  defineScalar({
    name: "array_size",
    params: [ARRAY],
    returns: INT,
    doc: "The number of items in an array, or null for null.",
    example: { sql: "array_size(array(200, 404))", result: "2" },
    row: () => (items: Items) => items.length,
  }),
];
