import { BlimpError } from "../../../core/plan/errors";
import type { Typed } from "../../../core/plan/typed";
import { arrayOf, BOOLEAN, INT } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { sorter } from "../collection/compare";
import {
  arrayTypeOf,
  comparable,
  elementType,
  firstType,
  type Items,
  TWO_ARRAYS,
  TYPED_ARRAY,
} from "../collection/shapes";
import { defineScalar, type Entry, type Lambda } from "../entry";
import { checkLambda, lambdaParam } from "./params";

const itemOf = (array: Typed) => arrayTypeOf(array).element;
const itemAndIndex = ([array]: readonly Typed[]) => [itemOf(array), INT];

/** What `array_sort` without a lambda has in its column's name in Spark. */
const VARIABLE = "namedlambdavariable()";
const DEFAULT_ORDER =
  `lambdafunction((IF(((x IS NULL) AND (x IS NULL)), 0, (IF((x IS NULL), 1, (IF((x IS NULL), -1, (IF((x < x), -1, (IF((x > x), 1, 0)))))))))), x, x)`.replaceAll(
    "x",
    VARIABLE,
  );

/** `decisive` is the answer of the lambda that settles the matter: true for `exists`, false for `forall`. */
const defineQuantifier = (name: string, decisive: boolean, doc: string) =>
  defineScalar({
    name,
    params: [TYPED_ARRAY, lambdaParam("test")],
    lambdaParams: ([array]) => [itemOf(array)],
    coerce: (call) => checkLambda(name, call, 1, 1, BOOLEAN),
    returns: BOOLEAN,
    doc,
    example: { sql: `${name}(array(200, 503), code -> code >= 500)`, result: String(decisive) },
    row: () => (items: Items, test: Lambda) => {
      let answer: boolean | null = !decisive;
      for (const item of items) {
        const result = test(item);
        if (result === decisive) return decisive;
        if (result === null) answer = null;
      }
      return answer;
    },
  });

export const arrayLambdaFunctions: readonly Entry[] = [
  defineScalar({
    name: "transform",
    params: [TYPED_ARRAY, lambdaParam("change")],
    lambdaParams: itemAndIndex,
    returns: ({ args }) => arrayOf(args[1].type, args[1].nullable),
    nullable: ({ args }) => args[0].nullable,
    doc: "What a lambda gives for each item. A second parameter is the item's index, from 0.",
    example: { sql: "transform(array(200, 404), code -> code div 100)", result: "[2, 4]" },
    row: () => (items: Items, change: Lambda) => items.map((item, i) => change(item, i)),
  }),
  defineScalar({
    name: "filter",
    params: [TYPED_ARRAY, lambdaParam("test")],
    lambdaParams: itemAndIndex,
    coerce: (call) => checkLambda("filter", call, 1, 1, BOOLEAN),
    returns: firstType,
    nullable: ({ args }) => args[0].nullable,
    doc: "The items for which a lambda is true. A second parameter is the item's index, from 0.",
    example: { sql: "filter(split('/a//b', '/'), part -> part <> '')", result: "[a, b]" },
    row: () => (items: Items, test: Lambda) => items.filter((item, i) => test(item, i)),
  }),
  defineQuantifier(
    "exists",
    true,
    "Whether a lambda is true for any item. If for none, but null for some, it is null.",
  ),
  defineQuantifier(
    "forall",
    false,
    "Whether a lambda is true for every item. If false for none, but null for some, it is null.",
  ),
  defineScalar({
    name: "aggregate",
    aliases: ["reduce"],
    params: [
      TYPED_ARRAY,
      { name: "initial", type: "any" },
      lambdaParam("merge"),
      lambdaParam("finish", { optional: true }),
    ],
    lambdaParams: ([array, initial], index) => (index === 2 ? [initial.type, itemOf(array)] : [initial.type]),
    coerce: (call) => checkLambda("aggregate", call, 2, 2, call.args[1].type),
    returns: ({ args }) => (args[3] ?? args[1]).type,
    nulls: "own",
    doc: "Folds the items into one value of the type of `initial`, with `merge(soFar, item)`, then applies `finish` if given.",
    example: { sql: "aggregate(array(1, 2, 3), 0, (total, n) -> total + n)", result: "6" },
    display: ([array, initial, merge, finish = `lambdafunction(${VARIABLE}, ${VARIABLE})`], name) =>
      `${name}(${array}, ${initial}, ${merge}, ${finish})`,
    row: () => (items: Items | null, initial: Value, merge: Lambda, finish?: Lambda) => {
      if (items === null) return null;
      let result = initial;
      for (const item of items) result = merge(result, item);
      return finish ? finish(result) : result;
    },
  }),
  defineScalar({
    name: "zip_with",
    params: [...TWO_ARRAYS, lambdaParam("merge")],
    lambdaParams: (before) => before.map(itemOf),
    coerce: (call) => checkLambda("zip_with", call, 2, 2),
    returns: ({ args }) => arrayOf(args[2].type, args[2].nullable),
    nullable: ({ args }) => args[0].nullable || args[1].nullable,
    doc: "What a lambda gives for the items at each index of two arrays. Nulls fill out the shorter one.",
    example: { sql: "zip_with(array(1, 2), array(10, 20), (a, b) -> a + b)", result: "[11, 22]" },
    row: () => (left: Items, right: Items, merge: Lambda) =>
      Array.from({ length: Math.max(left.length, right.length) }, (_, i) => merge(left[i] ?? null, right[i] ?? null)),
  }),
  defineScalar({
    name: "array_sort",
    params: [TYPED_ARRAY, lambdaParam("comparator", { optional: true })],
    lambdaParams: ([array]) => [itemOf(array), itemOf(array)],
    coerce: (call) => (call.args[1] ? checkLambda("array_sort", call, 1, 2, INT) : comparable("array_sort", call)),
    returns: firstType,
    nullable: ({ args }) => args[0].nullable,
    doc: "The items in order, nulls last; or in the order of a lambda that gives a negative int when its first item comes first.",
    example: { sql: "array_sort(array('bb', 'c'), (a, b) -> length(a) - length(b))", result: "[c, bb]" },
    display: ([array, compare = DEFAULT_ORDER]) => `array_sort(${array}, ${compare})`,
    row: (call) => {
      if (!call.args[1]) {
        const sort = sorter(elementType(call));
        return (items: Items) => sort(items).flat();
      }
      const refuse = (): never => {
        const message = "The lambda of array_sort gave null.";
        const hint = "Make it give an int for null items too.";
        throw new BlimpError({ code: "COMPARATOR_RETURNS_NULL", message, hint, span: call.span });
      };
      return (items: Items, compare: Lambda) => items.toSorted((a, b) => (compare(a, b) as number | null) ?? refuse());
    },
  }),
];
