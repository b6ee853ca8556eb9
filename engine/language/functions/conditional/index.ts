import { BlimpError } from "../../../core/plan/errors";
import { constant, type Typed } from "../../../core/plan/typed";
import { BOOLEAN, DOUBLE, INT, isFloating, STRING, VOID } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { implicitCast, resolveCast, unifiedType, unify } from "../cast/convert";
import type { ResolvingCall } from "../entry";
import { type Call, defineMacro, defineScalar, type Entry, type Param } from "../entry";
import { nullTests } from "../operator/logic";
import { resolveCase } from "./case";

const anything = (...names: string[]): Param[] => names.map((name) => ({ name, type: "any" }));

/** Unlike CASE, it takes a bare NULL as its condition. */
function choose(condition: Typed, value: Typed, otherwise: Typed, { settings, span }: Call) {
  const when = condition.type.kind === "void" ? resolveCast(condition, BOOLEAN, settings) : condition;
  return resolveCase([{ when, value }], otherwise, settings, span);
}

const nullIf = (value: Typed, unwanted: Typed, call: ResolvingCall) =>
  choose(call.apply("=", value, unwanted), constant(null, value.type), value, call);

const ZERO = constant(0, INT);

export const conditionalFunctions: readonly Entry[] = [
  defineScalar({
    name: "coalesce",
    params: [...anything("value"), { name: "others", type: "any", rest: true }],
    doc: "The first argument that is not null.",
    example: { sql: "coalesce(NULL, 2, 3)", result: "2" },
    coerce: (call) => unify(call, "The arguments of coalesce"),
    returns: unifiedType,
    nulls: "own",
    nullable: ({ args }) => args.every((arg) => arg.nullable),
    row:
      () =>
      (...values: Value[]) =>
        values.find((value) => value !== null) ?? null,
  }),
  defineMacro({
    name: "if",
    params: anything("condition", "ifTrue", "otherwise"),
    doc: "One of two values, by a condition. A null condition counts as false.",
    example: { sql: "if(503 >= 500, 'error', 'fine')", result: "error" },
    display: (args) => `(IF(${args.join(", ")}))`,
    expand: (call) => choose(call.args[0], call.args[1], call.args[2], call),
  }),
  defineMacro({
    name: "ifnull",
    aliases: ["nvl"],
    params: anything("value", "fallback"),
    doc: "The value, or the fallback if it is null.",
    example: { sql: "ifnull(NULL, 'none')", result: "none" },
    expand: (call) => call.apply("coalesce", ...call.args),
  }),
  defineMacro({
    name: "nvl2",
    params: anything("value", "ifPresent", "ifNull"),
    doc: "One of two results, by whether a value is null.",
    example: { sql: "nvl2('alice', 'signed in', 'guest')", result: "signed in" },
    expand: (call) => choose(call.apply("isnotnull", call.args[0]), call.args[1], call.args[2], call),
  }),
  defineMacro({
    name: "nullif",
    params: anything("value", "unwanted"),
    doc: "The value, or null if it equals the second argument.",
    example: { sql: "nullif('-', '-')", result: null },
    expand: (call) => nullIf(call.args[0], call.args[1], call),
  }),
  defineMacro({
    name: "nullifzero",
    params: anything("value"),
    doc: "The value, or null if it is zero.",
    example: { sql: "nullifzero(0)", result: null },
    expand: (call) => nullIf(call.args[0], ZERO, call),
  }),
  defineMacro({
    name: "zeroifnull",
    params: anything("value"),
    doc: "The value, or zero if it is null.",
    example: { sql: "zeroifnull(NULL)", result: "0" },
    expand: (call) => call.apply("coalesce", call.args[0], ZERO),
  }),
  defineMacro({
    name: "equal_null",
    params: anything("left", "right"),
    doc: "Whether two values are equal, or both null: `left <=> right`.",
    example: { sql: "equal_null(1, NULL)", result: "false" },
    expand: (call) => call.apply("<=>", ...call.args),
  }),
  ...nullTests,
  defineScalar({
    name: "isnan",
    params: [{ name: "value", type: DOUBLE }],
    doc: "Whether a number is NaN. Null is not.",
    example: { sql: "isnan(sqrt(-1))", result: "true" },
    returns: BOOLEAN,
    nulls: "own",
    nullable: false,
    row: () => Number.isNaN,
  }),
  defineScalar({
    name: "nanvl",
    params: anything("value", "fallback"),
    doc: "The number, or the fallback if it is NaN.",
    example: { sql: "nanvl(sqrt(-1), 0)", result: "0.0" },
    coerce(call) {
      const floating = (arg: Typed) =>
        isFloating(arg.type) || (arg.type.kind === "void" && arg !== call.args[0])
          ? arg
          : implicitCast(arg, DOUBLE, call, "nanvl", "value");
      return unify({ ...call, args: call.args.map(floating) }, "The arguments of nanvl");
    },
    returns: unifiedType,
    nulls: "own",
    nullable: ({ args }) => args.some((arg) => arg.nullable),
    row: () => (value: Value, fallback: Value) => (Number.isNaN(value) ? fallback : value),
  }),
  defineScalar({
    name: "raise_error",
    params: [{ name: "message", type: STRING, literal: true }],
    doc: "Fails the query with a message.",
    example: { sql: "if(1 < 2, 'fine', raise_error('out of order'))", result: "fine" },
    display: ([message]) => `raise_error(USER_RAISED_EXCEPTION, map(errorMessage, ${message}))`,
    returns: VOID,
    nulls: "own",
    // So that it runs only for the rows that reach it, and never while constants are folded.
    volatile: true,
    row: () => (message: string | null) => {
      throw new BlimpError({ code: "USER_RAISED_EXCEPTION", message: String(message) });
    },
  }),
  defineMacro({
    name: "assert_true",
    params: [...anything("condition"), { name: "errMsg", type: STRING, optional: true, literal: true }],
    doc: "Null if the condition is true. Otherwise it fails the query, with the message if there is one.",
    example: { sql: "assert_true(1 < 2)", result: null },
    display: ([condition, message = `'${condition}' is not true!`]) => `assert_true(${condition}, ${message})`,
    expand(call) {
      const [condition, message = constant("The condition of assert_true is not true.", STRING)] = call.args;
      return choose(condition, constant(null, VOID), call.apply("raise_error", message), call);
    },
  }),
];
