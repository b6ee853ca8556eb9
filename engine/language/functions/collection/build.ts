import type { SubclassOf } from "../../../core/plan/error-codes";
import { BlimpError } from "../../../core/plan/errors";
import type { Typed } from "../../../core/plan/typed";
import { arrayOf, field, STRING, structOf, VOID } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { implicitCast, unifiedType, unify } from "../cast/convert";
import { defineScalar, type Entry } from "../entry";
import { differentTypes, unexpectedType } from "../errors";
import { intParam, textParam } from "../string/params";
import {
  ARRAY,
  arrayTypeOf,
  checkedSize,
  elementType,
  firstType,
  type Items,
  indexOfZero,
  TYPED_ARRAY,
  withItem,
} from "./shapes";

/** The name of the column or the field that an argument is, if it is one. */
export function nameOf(arg: Typed): string | undefined {
  if (arg.kind === "ref") return arg.name;
  return arg.kind === "field" && arg.input.type.kind === "struct" ? arg.input.type.fields[arg.index].name : undefined;
}

function concatText(...parts: string[]): string {
  let text = "";
  for (const part of parts) text += part;
  return text;
}

const defineAdd = (name: string, where: string, result: string, add: (items: Items, item: Value) => Items) =>
  defineScalar({
    name,
    params: [TYPED_ARRAY, { name: "item", type: "any", literal: true }],
    coerce: (call) => withItem(name, call),
    returns: (call) => arrayOf(elementType(call)),
    nulls: "own",
    nullable: ({ args }) => args[0].nullable,
    doc: `The array with one more item at its ${where}.`,
    example: { sql: `${name}(array(1, 2), 3)`, result },
    row: () => (items: Items | null, item: Value) => items && add(items, item),
  });

export const buildFunctions: readonly Entry[] = [
  defineScalar({
    name: "array",
    params: [{ name: "items", type: "any", rest: true }],
    coerce: (call) => (call.args.length > 0 ? unify(call, "The items of this array") : []),
    returns: (call) =>
      arrayOf(
        call.args.length > 0 ? unifiedType(call) : VOID,
        call.args.some((arg) => arg.nullable),
      ),
    nulls: "own",
    nullable: false,
    doc: "An array of the values, converted to one type.",
    example: { sql: "array(200, 304)", result: "[200, 304]" },
    row:
      () =>
      (...items: Value[]) =>
        items,
  }),
  defineScalar({
    name: "concat",
    params: [{ name: "values", type: "any", rest: true }],
    coerce: (call) => {
      const kinds = call.args.map((arg) => arg.type.kind);
      if (kinds.every((kind) => kind === "array")) return unify(call, "The arguments of concat");
      if (kinds.includes("array")) throw differentTypes("The arguments of concat", call.args, call.span);
      if (kinds.every((kind) => kind === "binary")) return call.args;
      return call.args.map((arg) => implicitCast(arg, STRING, call, "concat", "values"));
    },
    returns: (call) => (call.args.length > 0 ? unifiedType(call) : STRING),
    doc: "Joins strings, or arrays, end to end; `a || b` is the same. It is null if any of them is.",
    example: { sql: "concat(404 div 100, 'xx')", result: "4xx" },
    row: ({ type }) => {
      if (type.kind === "array") return (...arrays: Items[]) => arrays.flat();
      if (type.kind === "binary")
        return (...parts: Uint8Array[]) => Uint8Array.from(parts.flatMap((part) => [...part]));
      return concatText;
    },
  }),
  defineScalar({
    name: "reverse",
    params: [{ name: "value", type: "any" }],
    coerce: (call) =>
      firstType(call).kind === "array" ? call.args : [implicitCast(call.args[0], STRING, call, "reverse", "value")],
    returns: firstType,
    doc: "The items of an array, or the characters of a string, in the opposite order.",
    example: { sql: "reverse(split('www.example.com', '[.]'))", result: "[com, example, www]" },
    row: () => (value: string | Items) =>
      typeof value === "string" ? Array.from(value).reverse().join("") : value.toReversed(),
  }),
  defineAdd("array_append", "end", "[1, 2, 3]", (items, item) => [...items, item]),
  defineAdd("array_prepend", "start", "[3, 1, 2]", (items, item) => [item, ...items]),
  defineScalar({
    name: "array_insert",
    params: [
      TYPED_ARRAY,
      intParam("position", { exact: true, typed: true }),
      { name: "item", type: "any", literal: true },
    ],
    coerce: (call) => withItem("array_insert", call, 2),
    returns: (call) => arrayOf(elementType(call)),
    nulls: "own",
    nullable: ({ args }) => args[0].nullable || args[1].nullable,
    doc: "Adds an item so that it is at a position: from 1, or from the end if negative. Nulls fill any gap.",
    example: { sql: "array_insert(array('a', 'c'), 2, 'b')", result: "[a, b, c]" },
    row:
      ({ span }) =>
      (items: Items | null, position: number | null, item: Value) => {
        if (items === null || position === null) return null;
        if (position === 0) throw indexOfZero(span);
        const gap = new Array<Value>(checkedSize(Math.max(0, Math.abs(position) - 1 - items.length), span)).fill(null);
        const padded = position > 0 ? items.concat(gap) : gap.concat(items);
        return padded.toSpliced(position > 0 ? position - 1 : padded.length + position + 1, 0, item);
      },
  }),
  defineScalar({
    name: "array_repeat",
    params: [{ name: "item", type: "any" }, intParam("count", { exact: true })],
    returns: ({ args }) => arrayOf(args[0].type, args[0].nullable),
    nulls: "own",
    nullable: ({ args }) => args[1].nullable,
    doc: "An array that holds the item a number of times.",
    example: { sql: "array_repeat(0, 3)", result: "[0, 0, 0]" },
    row:
      ({ span }) =>
      (item: Value, count: number | null) =>
        count === null ? null : new Array<Value>(checkedSize(Math.max(0, count), span)).fill(item),
  }),
  defineScalar({
    name: "slice",
    params: [ARRAY, intParam("start"), intParam("length")],
    returns: firstType,
    doc: "Up to `length` items from a position on: from 1, or from the end if negative.",
    example: { sql: "slice(array(1, 2, 3, 4), 2, 2)", result: "[2, 3]" },
    row:
      ({ span }) =>
      (items: Items, start: number, length: number) => {
        if (start === 0 || length < 0) {
          const [what, message]: [SubclassOf<"INVALID_PARAMETER_VALUE">, string] =
            start === 0
              ? ["START", "A slice cannot start at 0: the first item is 1."]
              : ["LENGTH", `A slice cannot have ${length} items.`];
          throw new BlimpError({ code: `INVALID_PARAMETER_VALUE.${what}`, message, span });
        }
        const first = start > 0 ? start - 1 : items.length + start;
        return first < 0 ? [] : items.slice(first, first + length);
      },
  }),
  defineScalar({
    name: "flatten",
    params: [ARRAY],
    coerce: (call) => {
      if (elementType(call).kind === "array") return call.args;
      throw unexpectedType("flatten", "array", "an array of arrays", call.args[0], call.span);
    },
    returns: elementType,
    nullable: ({ args }) => args[0].nullable || arrayTypeOf(args[0]).containsNull,
    doc: "Joins an array of arrays into one. It is null if any of them is.",
    example: { sql: "flatten(array(array(1), array(2, 3)))", result: "[1, 2, 3]" },
    row: () => (arrays: readonly (Items | null)[]) => (arrays.includes(null) ? null : arrays.flat()),
  }),
  defineScalar({
    name: "arrays_zip",
    params: [{ name: "arrays", type: "array", rest: true }],
    returns: ({ args }) =>
      arrayOf(structOf(args.map((arg, i) => field(nameOf(arg) ?? String(i), arrayTypeOf(arg).element))), false),
    doc: "An array of structs, the first of which holds each array's first item, and so on. Nulls fill out the shorter ones.",
    example: { sql: "arrays_zip(array(1, 2), array('a'))", result: "[{1, a}, {2, null}]" },
    row:
      () =>
      (...arrays: Items[]) => {
        const length = Math.max(0, ...arrays.map((items) => items.length));
        return Array.from({ length }, (_, i) => arrays.map((items) => items[i] ?? null));
      },
  }),
  defineScalar({
    name: "array_join",
    params: [
      { name: "array", type: arrayOf(STRING) },
      textParam("delimiter", { literal: true, exact: true }),
      textParam("null_replacement", { optional: true, literal: true, exact: true }),
    ],
    returns: STRING,
    doc: "Joins the items into a string. Nulls are left out, unless there is a text for them.",
    example: { sql: "array_join(array('a', NULL, 'b'), '/')", result: "a/b" },
    row: () => (items: Items, separator: string, nullText?: string) =>
      (nullText === undefined ? items.filter((item) => item !== null) : items.map((item) => item ?? nullText)).join(
        separator,
      ),
  }),
];
