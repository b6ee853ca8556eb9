import { constant } from "../../../core/plan/typed";
import { arrayOf, BIGINT, BOOLEAN, type DataType, isFloating } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { comparator, type Key, keyer } from "../../../core/values/compare";
import { resolveCast } from "../cast/convert";
import { type Call, defineScalar, type Entry, type Param } from "../entry";
import { finder } from "./items";
import {
  ARRAY,
  arrayTypeOf,
  comparable,
  elementType,
  firstType,
  type Items,
  refuseUntypedNull,
  soughtType,
  TWO_ARRAYS,
  TYPED_ARRAY,
  tightType,
  withItem,
} from "./shapes";

const ARRAY_AND_ITEM: readonly Param[] = [TYPED_ARRAY, { name: "item", type: "any", literal: true }];

const comparableItem = (name: string) => (call: Call) => comparable(name, { ...call, args: withItem(name, call) });

const comparableArrays = (name: string) => (call: Call) => {
  const types = call.args.map(arrayTypeOf);
  const element = tightType(name, [types[0].element, types[1].element], call);
  const args = call.args.map((arg, i) => resolveCast(arg, arrayOf(element, types[i].containsNull), call.settings));
  return comparable(name, { ...call, args });
};

const holdsNull = ({ args }: Call, index: number) => arrayTypeOf(args[index]).containsNull;

/** As in Spark, 0.0 and -0.0 are different members of a set, unless they are nested. */
function memberKeyer(call: Call): (value: Value) => Key {
  const type = elementType(call);
  const keyOf = keyer(type);
  return isFloating(type) ? (value) => (Object.is(value, -0) ? "-0" : keyOf(value)) : keyOf;
}

/** The first of each set of equal items, without those whose key `keep` refuses. */
function distinct(items: Items, keyOf: (value: Value) => Key, keep?: (key: Key) => boolean): Value[] {
  const seen = new Set<Key>();
  return items.filter((item) => {
    const key = keyOf(item);
    return !seen.has(key) && seen.add(key) && (!keep || keep(key));
  });
}

function selecting(call: Call, shared: boolean) {
  const keyOf = memberKeyer(call);
  return (left: Items, right: Items) => {
    const keys = new Set(right.map(keyOf));
    return distinct(left, keyOf, (key) => keys.has(key) === shared);
  };
}

/** Gives the items that are not null in order, and the nulls apart. */
export function sorter(type: DataType): (items: Items) => [sorted: Value[], nulls: Value[]] {
  const compare = comparator(type);
  return (items) => [items.filter((item) => item !== null).sort(compare), items.filter((item) => item === null)];
}

const defineExtreme = (name: string, which: string, sign: 1 | -1, result: string) =>
  defineScalar({
    name,
    params: [ARRAY],
    coerce: (call) => comparable(name, call),
    returns: elementType,
    nullable: true,
    doc: `The ${which} item that is not null.`,
    example: { sql: `${name}(array(30, NULL, 10))`, result },
    row: ({ type }) => {
      const compare = comparator(type);
      return (items: Items) => {
        let best: Value = null;
        for (const item of items) if (item !== null && (best === null || sign * compare(item, best) > 0)) best = item;
        return best;
      };
    },
  });

export const compareFunctions: readonly Entry[] = [
  defineScalar({
    name: "array_contains",
    params: ARRAY_AND_ITEM,
    coerce: (call) => {
      refuseUntypedNull("array_contains", call);
      return comparable("array_contains", { ...call, args: withItem("array_contains", call, 1, soughtType) });
    },
    returns: BOOLEAN,
    nullable: (call) => call.args.some((arg) => arg.nullable) || holdsNull(call, 0),
    doc: "Whether the array holds the item. If it does not, but holds a null, the answer is null.",
    example: { sql: "array_contains(array('GET', 'HEAD'), 'HEAD')", result: "true" },
    row: (call) => {
      const find = finder(elementType(call));
      return (items: Items, item: Value) => find(items, item) >= 0 || (items.includes(null) ? null : false);
    },
  }),
  defineScalar({
    name: "array_position",
    params: ARRAY_AND_ITEM,
    coerce: comparableItem("array_position"),
    returns: BIGINT,
    doc: "Where the item first is, from 1, or 0 if it is not there.",
    example: { sql: "array_position(array('a', 'b'), 'b')", result: "2" },
    row: (call) => {
      const find = finder(elementType(call));
      return (items: Items, item: Value) => find(items, item) + 1;
    },
  }),
  defineScalar({
    name: "array_remove",
    params: ARRAY_AND_ITEM,
    coerce: comparableItem("array_remove"),
    returns: firstType,
    doc: "The array without the items that equal one.",
    example: { sql: "array_remove(split('/a/b/', '/'), '')", result: "[a, b]" },
    row: (call) => {
      const compare = comparator(elementType(call));
      return (items: Items, unwanted: Value) => items.filter((item) => item === null || compare(item, unwanted) !== 0);
    },
  }),
  defineScalar({
    name: "array_compact",
    params: [ARRAY],
    returns: (call) => arrayOf(elementType(call), false),
    doc: "The array without its nulls.",
    example: { sql: "array_compact(array(1, NULL, 2))", result: "[1, 2]" },
    row: () => (items: Items) => items.filter((item) => item !== null),
  }),
  defineScalar({
    name: "array_distinct",
    params: [ARRAY],
    coerce: (call) => comparable("array_distinct", call),
    returns: firstType,
    doc: "The array without repeats, in the order of first occurrence.",
    example: { sql: "array_distinct(array(2, 1, 2))", result: "[2, 1]" },
    row: (call) => {
      const keyOf = memberKeyer(call);
      return (items: Items) => distinct(items, keyOf);
    },
  }),
  defineScalar({
    name: "array_union",
    params: TWO_ARRAYS,
    coerce: comparableArrays("array_union"),
    returns: (call) => arrayOf(elementType(call), holdsNull(call, 0) || holdsNull(call, 1)),
    doc: "The items that are in either array, without repeats.",
    example: { sql: "array_union(array(1, 2), array(2, 3))", result: "[1, 2, 3]" },
    row: (call) => {
      const keyOf = memberKeyer(call);
      return (left: Items, right: Items) => distinct([...left, ...right], keyOf);
    },
  }),
  defineScalar({
    name: "array_intersect",
    params: TWO_ARRAYS,
    coerce: comparableArrays("array_intersect"),
    returns: (call) => arrayOf(elementType(call), holdsNull(call, 0) && holdsNull(call, 1)),
    doc: "The items that are in both arrays, without repeats.",
    example: { sql: "array_intersect(array(1, 2), array(2, 3))", result: "[2]" },
    row: (call) => selecting(call, true),
  }),
  defineScalar({
    name: "array_except",
    params: TWO_ARRAYS,
    coerce: comparableArrays("array_except"),
    returns: firstType,
    doc: "The items of the first array that are not in the second, without repeats.",
    example: { sql: "array_except(array(1, 2), array(2, 3))", result: "[1]" },
    row: (call) => selecting(call, false),
  }),
  defineScalar({
    name: "arrays_overlap",
    params: TWO_ARRAYS,
    coerce: comparableArrays("arrays_overlap"),
    returns: BOOLEAN,
    nullable: (call) => call.args.some((arg, i) => arg.nullable || holdsNull(call, i)),
    doc: "Whether the arrays share an item. If they do not, but neither is empty and one holds a null, the answer is null.",
    example: { sql: "arrays_overlap(array(1, 2), array(2, 3))", result: "true" },
    row: (call) => {
      const shared = selecting(call, true);
      return (left: Items, right: Items) => {
        if (shared(left, right).some((item) => item !== null)) return true;
        return left.length > 0 && right.length > 0 && (left.includes(null) || right.includes(null)) ? null : false;
      };
    },
  }),
  defineExtreme("array_min", "least", -1, "10"),
  defineExtreme("array_max", "greatest", 1, "30"),
  defineScalar({
    name: "sort_array",
    params: [ARRAY, { name: "asc", type: BOOLEAN, default: constant(true, BOOLEAN), constant: true }],
    coerce: (call) => comparable("sort_array", call),
    returns: firstType,
    doc: "The items in order. Nulls come first, or last when it descends.",
    example: { sql: "sort_array(array(2, 3, 1), false)", result: "[3, 2, 1]" },
    row: (call) => {
      const sort = sorter(elementType(call));
      return (items: Items, ascending: boolean) => {
        const [sorted, nulls] = sort(items);
        return ascending ? nulls.concat(sorted) : sorted.reverse().concat(nulls);
      };
    },
  }),
];
