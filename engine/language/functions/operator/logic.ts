import { BOOLEAN } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { booleanVector } from "../../../core/vectors/build";
import { UNKNOWN, type Vector } from "../../../core/vectors/vector";
import { defineScalar } from "../entry";

/** `settling` is the value that decides the answer whatever the other side is. */
function defineConnective(name: string, settling: boolean, doc: string) {
  return defineScalar({
    name,
    internal: true,
    params: [
      { name: "left", type: BOOLEAN },
      { name: "right", type: BOOLEAN },
    ],
    doc,
    example: { sql: `NULL ${name.toUpperCase()} ${settling}`, result: String(settling) },
    display: (args) => `(${args.join(` ${name.toUpperCase()} `)})`,
    returns: BOOLEAN,
    nulls: "own",
    nullable: ({ args }) => args.some((arg) => arg.nullable),
    row: () => (a: Value, b: Value) => (a === settling || b === settling ? settling : a === null ? null : b),
  });
}

function negate(input: Vector): Vector | undefined {
  if (input.encoding !== "booleans") return undefined;
  const { values } = input;
  const out = new Uint8Array(values.length);
  // Flips the low bit, except in UNKNOWN.
  for (let i = 0; i < out.length; i++) out[i] = values[i] ^ 1 ^ (values[i] >> 1);
  return booleanVector(out);
}

function findNulls(input: Vector): Vector | undefined {
  if (input.encoding === "numbers") return booleanVector(input.nulls ?? new Uint8Array(input.length));
  if (input.encoding !== "booleans" && input.encoding !== "values") return undefined;
  const { values } = input;
  const nothing = input.encoding === "booleans" ? UNKNOWN : null;
  const out = new Uint8Array(input.length);
  for (let i = 0; i < out.length; i++) out[i] = +(values[i] === nothing);
  return booleanVector(out);
}

export const logicOperators = [
  defineConnective("and", false, "Whether both sides are true."),
  defineConnective("or", true, "Whether either side is true."),
  defineScalar({
    name: "not",
    aliases: ["!"],
    internal: true,
    params: [{ name: "value", type: BOOLEAN }],
    doc: "The opposite of a boolean.",
    example: { sql: "NOT true", result: "false" },
    display: ([value]) => `(NOT ${value})`,
    returns: BOOLEAN,
    row: () => (value: boolean) => !value,
    vector: () => (args) => negate(args[0]),
  }),
];

function defineNullTest(name: string, wanted: boolean, doc: string) {
  return defineScalar({
    name,
    params: [{ name: "value", type: "any" }],
    doc,
    example: { sql: `${name}(NULL)`, result: String(wanted) },
    display: ([value]) => `(${value} IS ${wanted ? "" : "NOT "}NULL)`,
    returns: BOOLEAN,
    nulls: "own",
    nullable: false,
    row: () => (value: Value) => (value === null) === wanted,
    vector:
      () =>
      ([input]) => {
        const nulls = findNulls(input);
        return nulls && (wanted ? nulls : negate(nulls));
      },
  });
}

export const nullTests = [
  defineNullTest("isnull", true, "Whether a value is null."),
  defineNullTest("isnotnull", false, "Whether a value is anything but null."),
];
