import { DEFAULT_SETTINGS } from "../../../core/plan/settings";
import type { Typed } from "../../../core/plan/typed";
import { BOOLEAN, mapOf } from "../../../core/plan/types";
import type { MapValue, Value } from "../../../core/plan/values";
import { type Key, keyer } from "../../../core/values/compare";
import { resolveCast } from "../cast/convert";
import { keyType, mapBuilder } from "../collection/map-builder";
import { firstType, mapTypeOf, sharedType, TYPED_MAP } from "../collection/shapes";
import { type Call, defineScalar, type Entry, type Lambda } from "../entry";
import { checkLambda, lambdaParam } from "./params";

const keyAndValue = ([map]: readonly Typed[]) => [mapTypeOf(map).key, mapTypeOf(map).value];
const mapIsNullable = ({ args }: Call) => args[0].nullable;
const mapEntries = ({ keys, values }: MapValue, change: Lambda) => keys.map((key, i) => change(key, values[i]));

function sharedKey(args: readonly Typed[]) {
  const keys = args.slice(0, 2).map((map) => mapTypeOf(map).key);
  return sharedType("map_zip_with", keys, { args, settings: DEFAULT_SETTINGS });
}

export const mapLambdaFunctions: readonly Entry[] = [
  defineScalar({
    name: "map_filter",
    params: [TYPED_MAP, lambdaParam("test")],
    lambdaParams: keyAndValue,
    coerce: (call) => checkLambda("map_filter", call, 1, 2, BOOLEAN),
    returns: firstType,
    nullable: mapIsNullable,
    doc: "The entries for whose key and value a lambda is true.",
    example: { sql: "map_filter(map('a', 1, 'b', 2), (k, v) -> v > 1)", result: "{b -> 2}" },
    row: () => (map: MapValue, test: Lambda) => {
      const kept = mapEntries(map, test);
      return { keys: map.keys.filter((_, i) => kept[i]), values: map.values.filter((_, i) => kept[i]) };
    },
  }),
  defineScalar({
    name: "transform_keys",
    params: [TYPED_MAP, lambdaParam("change")],
    lambdaParams: keyAndValue,
    coerce: (call) => checkLambda("transform_keys", call, 1, 2),
    returns: (call) => ({ ...mapTypeOf(call.args[0]), key: keyType(call.args[1].type, call) }),
    nullable: mapIsNullable,
    doc: "The map with each key replaced by what a lambda gives for that key and its value.",
    example: { sql: "transform_keys(map('Host', 1), (k, v) -> lower(k))", result: "{host -> 1}" },
    row: (call) => {
      const build = mapBuilder(call);
      return (map: MapValue, change: Lambda) => build(mapEntries(map, change), map.values);
    },
  }),
  defineScalar({
    name: "transform_values",
    params: [TYPED_MAP, lambdaParam("change")],
    lambdaParams: keyAndValue,
    coerce: (call) => checkLambda("transform_values", call, 1, 2),
    returns: ({ args }) => mapOf(mapTypeOf(args[0]).key, args[1].type, args[1].nullable),
    nullable: mapIsNullable,
    doc: "The map with each value replaced by what a lambda gives for its key and that value.",
    example: { sql: "transform_values(map('q', 'a+b'), (k, v) -> url_decode(v))", result: "{q -> a b}" },
    row: () => (map: MapValue, change: Lambda) => ({ keys: map.keys, values: mapEntries(map, change) }),
  }),
  defineScalar({
    name: "map_zip_with",
    params: [
      { name: "left", type: "map", typed: true },
      { name: "right", type: "map", typed: true },
      lambdaParam("merge"),
    ],
    lambdaParams: (before) => [sharedKey(before), ...before.map((map) => mapTypeOf(map).value)],
    coerce: (call) => {
      const key = sharedKey(call.args);
      const args = checkLambda("map_zip_with", call, 2, 3);
      return args.map((arg, i) => (i < 2 ? resolveCast(arg, { ...mapTypeOf(arg), key }, call.settings) : arg));
    },
    returns: ({ args }) => mapOf(mapTypeOf(args[0]).key, args[2].type, args[2].nullable),
    nullable: ({ args }) => args[0].nullable || args[1].nullable,
    doc: "A map with the keys of both, and for each what a lambda gives for the key and its two values. A missing value is null.",
    example: { sql: "map_zip_with(map('a', 1), map('a', 2), (k, x, y) -> x + y)", result: "{a -> 3}" },
    row: ({ args }) => {
      const keyOf = keyer(mapTypeOf(args[0]).key);
      return (left: MapValue, right: MapValue, merge: Lambda) => {
        const triples = new Map<Key, Value[]>();
        [left, right].forEach(({ keys, values }, side) => {
          keys.forEach((key, i) => {
            const triple = triples.get(keyOf(key)) ?? [key, null, null];
            triple[side + 1] = values[i];
            triples.set(keyOf(key), triple);
          });
        });
        const merged = [...triples.values()];
        return { keys: merged.map(([key]) => key), values: merged.map((triple) => merge(...triple)) };
      };
    },
  }),
];
