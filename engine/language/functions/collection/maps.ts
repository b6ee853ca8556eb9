import { BlimpError } from "../../../core/plan/errors";
import type { Typed } from "../../../core/plan/typed";
import { constant } from "../../../core/plan/typed";
import { arrayOf, BOOLEAN, field, mapOf, STRING, structOf, VOID } from "../../../core/plan/types";
import type { MapValue, Value } from "../../../core/plan/values";
import { resolveCast, unifiedType, unify } from "../cast/convert";
import type { ResolvingCall } from "../entry";
import { type Call, defineScalar, type Entry } from "../entry";
import { typeMismatch, unexpectedType, wrongArgumentCount } from "../errors";
import { literalOf } from "../options";
import { splittersFor } from "../regex/matching";
import { ONLY_TEXT, textDefault, textParam } from "../string/params";
import { nameOf } from "./build";
import { finder } from "./items";
import { keyType, mapBuilder } from "./map-builder";
import {
  ARRAY,
  arrayTypeOf,
  elementType,
  type Items,
  MAP,
  mapTypeOf,
  refuseUntypedNull,
  soughtType,
  TYPED_MAP,
} from "./shapes";

const evens = <T>(items: readonly T[]) => items.filter((_, i) => i % 2 === 0);
const odds = <T>(items: readonly T[]) => items.filter((_, i) => i % 2 === 1);

function inPairs(name: string, { args, span }: Call): readonly Typed[] {
  if (args.length % 2 === 0) return args;
  throw wrongArgumentCount(name, "an even number of", args.length, span, "Give each name or key, then its value.");
}

function fieldName(arg: Typed, { constantOf, span }: ResolvingCall): Typed {
  const name = arg.type.kind === "string" ? constantOf(arg) : null;
  if (typeof name === "string") return constant(name, arg.type);
  const message = "The names in named_struct must be string literals.";
  throw typeMismatch("CREATE_NAMED_STRUCT_WITHOUT_FOLDABLE_STRING", message, arg.span ?? span);
}

function entryFields(call: Call) {
  const type = elementType(call);
  if (type.kind === "struct" && type.fields.length === 2) return type.fields;
  throw unexpectedType("map_from_entries", "array", "an array of structs of two fields", call.args[0], call.span);
}

export const mapFunctions: readonly Entry[] = [
  defineScalar({
    name: "map",
    params: [{ name: "keysAndValues", type: "any", rest: true }],
    coerce: (call) => {
      if (inPairs("map", call).length === 0) return [];
      const keys = unify({ ...call, args: evens(call.args) }, "The keys of this map");
      const values = unify({ ...call, args: odds(call.args) }, "The values of this map");
      return keys.flatMap((key, i) => [key, values[i]]);
    },
    returns: (call) => {
      const [key, value] = [evens(call.args), odds(call.args)].map((args) =>
        args.length > 0 ? unifiedType({ ...call, args }) : VOID,
      );
      const holdsNull = odds(call.args).some((arg) => arg.nullable);
      return mapOf(keyType(key, call), value, holdsNull);
    },
    nulls: "own",
    nullable: false,
    doc: "A map, from each key followed by its value.",
    example: { sql: "map(200, 'OK', 404, 'Not Found')[404]", result: "Not Found" },
    row: (call) => {
      const build = mapBuilder(call);
      return (...items: Value[]) => build(evens(items), odds(items));
    },
  }),
  defineScalar({
    name: "map_from_arrays",
    params: [
      { name: "keys", type: "array" },
      { name: "values", type: "array" },
    ],
    returns: (call) => {
      const { element, containsNull } = arrayTypeOf(call.args[1]);
      return mapOf(keyType(elementType(call), call), element, containsNull);
    },
    doc: "A map, from an array of keys and one of as many values.",
    example: { sql: "map_from_arrays(array('a', 'b'), array(1, 2))", result: "{a -> 1, b -> 2}" },
    row: (call) => {
      const build = mapBuilder(call);
      return (keys: Items, values: Items) => {
        if (keys.length === values.length) return build(keys, values);
        const message = `A map cannot have ${keys.length} keys and ${values.length} values.`;
        throw new BlimpError({ code: "MAP_KEY_VALUE_DIFF_SIZES", message, span: call.span });
      };
    },
  }),
  defineScalar({
    name: "map_from_entries",
    params: [ARRAY],
    returns: (call) => {
      const [key, value] = entryFields(call);
      return mapOf(keyType(key.type, call), value.type, value.nullable);
    },
    nullable: ({ args }) => args[0].nullable || arrayTypeOf(args[0]).containsNull,
    doc: "A map, from an array of structs that each hold a key and a value.",
    example: { sql: "map_from_entries(array(('a', 1), ('b', 2)))", result: "{a -> 1, b -> 2}" },
    row: (call) => {
      const build = mapBuilder(call);
      return (entries: readonly (Items | null)[]) => {
        const column = (index: number) => entries.map((entry) => (entry as Items)[index]);
        return entries.includes(null) ? null : build(column(0), column(1));
      };
    },
  }),
  defineScalar({
    name: "map_concat",
    params: [{ name: "maps", type: "map", rest: true, typed: true }],
    coerce: (call) => (call.args.length > 0 ? unify(call, "The arguments of map_concat") : []),
    returns: (call) => (call.args.length > 0 ? unifiedType(call) : mapOf(STRING, STRING)),
    doc: "One map with the entries of them all.",
    example: { sql: "map_concat(map('a', 1), map('b', 2))", result: "{a -> 1, b -> 2}" },
    row: (call) => {
      const build = mapBuilder(call);
      return (...maps: MapValue[]) =>
        build(
          maps.flatMap((map) => map.keys),
          maps.flatMap((map) => map.values),
        );
    },
  }),
  defineScalar({
    name: "str_to_map",
    params: [
      ONLY_TEXT,
      textParam("pairDelim", { ...textDefault(","), exact: true }),
      textParam("keyValueDelim", { ...textDefault(":"), exact: true }),
    ],
    returns: mapOf(STRING, STRING),
    doc: "A map, from text that is cut into pairs and each pair into key and value. Both delimiters are regular expressions.",
    example: { sql: "str_to_map('q=boots&page=2', '&', '=')['page']", result: "2" },
    row: (call) => {
      const build = mapBuilder(call);
      const [pairSplitters, keySplitters] = [splittersFor(call.span), splittersFor(call.span)];
      return (text: string, pairDelimiter: string, keyDelimiter: string) => {
        const pairs = pairSplitters(pairDelimiter)(text, -1).map((pair) => keySplitters(keyDelimiter)(pair, 2));
        const column = (index: number) => pairs.map((pair) => pair[index] ?? null);
        return build(column(0), column(1));
      };
    },
  }),
  defineScalar({
    name: "map_keys",
    params: [MAP],
    returns: ({ args }) => arrayOf(mapTypeOf(args[0]).key),
    doc: "The keys of a map, as an array.",
    example: { sql: "map_keys(map('a', 1, 'b', 2))", result: "[a, b]" },
    row: () => (map: MapValue) => map.keys,
  }),
  defineScalar({
    name: "map_values",
    params: [MAP],
    returns: ({ args }) => arrayOf(mapTypeOf(args[0]).value),
    doc: "The values of a map, as an array.",
    example: { sql: "map_values(map('a', 1, 'b', 2))", result: "[1, 2]" },
    row: () => (map: MapValue) => map.values,
  }),
  defineScalar({
    name: "map_entries",
    params: [MAP],
    returns: ({ args }) => {
      const { key, value, valueContainsNull } = mapTypeOf(args[0]);
      return arrayOf(structOf([field("key", key, false), field("value", value, valueContainsNull)]), false);
    },
    doc: "The entries of a map, as an array of structs with the fields `key` and `value`.",
    example: { sql: "map_entries(map('a', 1))", result: "[{a, 1}]" },
    row: () => (map: MapValue) => map.keys.map((key, i) => [key, map.values[i]]),
  }),
  defineScalar({
    name: "map_contains_key",
    params: [TYPED_MAP, { name: "key", type: "any", literal: true }],
    coerce: (call) => {
      refuseUntypedNull("map_contains_key", call);
      const [map, key] = call.args;
      const type = soughtType("map_contains_key", [mapTypeOf(map).key, key.type], call);
      return [resolveCast(map, { ...mapTypeOf(map), key: type }, call.settings), resolveCast(key, type, call.settings)];
    },
    returns: BOOLEAN,
    doc: "Whether the map has the key.",
    example: { sql: "map_contains_key(map('q', NULL), 'q')", result: "true" },
    row: ({ args }) => {
      const find = finder(args[1].type);
      return (map: MapValue, key: Value) => find(map.keys, key) >= 0;
    },
  }),
  defineScalar({
    name: "struct",
    params: [{ name: "fields", type: "any", rest: true }],
    returns: ({ args }) => structOf(args.map((arg, i) => field(nameOf(arg) ?? `col${i + 1}`, arg.type, arg.nullable))),
    nulls: "own",
    nullable: false,
    doc: "A struct of the values. Each field is named for its column or alias, or else `col1`, `col2` and so on.",
    example: { sql: "struct(404 AS status, '/' AS path).status", result: "404" },
    row:
      () =>
      (...values: Value[]) =>
        values,
  }),
  defineScalar({
    name: "named_struct",
    params: [{ name: "namesAndValues", type: "any", rest: true }],
    coerce: (call) => inPairs("named_struct", call).map((arg, i) => (i % 2 === 0 ? fieldName(arg, call) : arg)),
    returns: ({ args }) =>
      structOf(odds(args).map((arg, i) => field(literalOf(args[2 * i]) as string, arg.type, arg.nullable))),
    nulls: "own",
    nullable: false,
    doc: "A struct, from each field's name followed by its value.",
    example: { sql: "named_struct('status', 404, 'path', '/').path", result: "/" },
    row:
      () =>
      (...items: Value[]) =>
        odds(items),
  }),
];
