import { constant } from "../../../core/plan/typed";
import { type DataType, decimalOf, type SimpleKind, STRING, typeName } from "../../../core/plan/types";
import { defineMacro, type Entry } from "../entry";
import { resolveCast } from "./convert";

function defineShorthand(type: DataType, argument: string, result: string) {
  const target = typeName(type).toUpperCase();
  return defineMacro({
    name: type.kind,
    params: [{ name: "value", type: "any" }],
    doc: `Short for \`CAST(value AS ${target})\`.`,
    example: { sql: `${type.kind}(${argument})`, result },
    display: ([value]) => value,
    expand: ({ args, settings, span }) => resolveCast(args[0], type, settings, { span }),
  });
}

const EXAMPLES: readonly (readonly [SimpleKind, string, string])[] = [
  ["boolean", "'yes'", "true"],
  ["tinyint", "'7'", "7"],
  ["smallint", "'404'", "404"],
  ["int", "2.9", "2"],
  ["bigint", "'5000000000'", "5000000000"],
  ["float", "'0.25'", "0.25"],
  ["double", "'1e3'", "1000.0"],
  ["string", "12", "12"],
  ["binary", "'GET'", "GET"],
  ["date", "'2025-6-1'", "2025-06-01"],
  ["timestamp", "'2025-06-01T12:00:00+02:00'", "2025-06-01 10:00:00"],
];

export const conversionFunctions: readonly Entry[] = [
  ...EXAMPLES.map(([kind, argument, result]) => defineShorthand({ kind }, argument, result)),
  defineShorthand(decimalOf(10, 0), "'2.5'", "3"),
  defineMacro({
    name: "typeof",
    params: [{ name: "value", type: "any" }],
    doc: "The name of a value's data type.",
    example: { sql: "typeof(1 / 2)", result: "double" },
    expand: ({ args }) => constant(typeName(args[0].type), STRING),
  }),
];
