import { literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { sameName } from "../../core/plan/names";
import { suggest } from "../../core/plan/suggest";
import { MASKS } from "../functions/string/rewrite";
import type { Token } from "./lexer";
import type { Parser } from "./parser";

/** A function's parameters in order, under Spark's names, with the default of each one that may be left out. */
type Parameters = Readonly<Record<string, string | null | undefined>>;

const withOuter = (name: string, parameters: Parameters) =>
  [name, `${name}_outer`].map((each): [string, Parameters] => [each, parameters]);

/** Spark lets only these functions take arguments by name. */
const NAMED = new Map<string, Parameters>([
  ...withOuter("explode", { collection: undefined }),
  ...withOuter("posexplode", { collection: undefined }),
  ...withOuter("inline", { input: undefined }),
  ["mask", { str: undefined, ...MASKS }],
]);

/** `label` is the name in `name => value`. */
export type Argument = Readonly<{ label?: Token; value: Expr }>;

/** The arguments of the call that starts at `first`, each in its parameter's place. */
export function inOrder(parser: Parser, first: Token, name: string, args: readonly Argument[]): Expr[] {
  const firstLabel = args.find(({ label }) => label)?.label;
  if (!firstLabel) return args.map(({ value }) => value);
  const parameters = NAMED.get(name.toLowerCase());
  if (!parameters) {
    const message = `${name} does not take named arguments.`;
    throw parser.error(firstLabel, "NAMED_PARAMETERS_NOT_SUPPORTED", message, "Give the arguments in order.");
  }
  const placed = placeArguments(parser, first, name, args, Object.keys(parameters));
  for (const [place, [parameter, fallback]] of Object.entries(parameters).entries()) {
    if (placed[place]) continue;
    if (fallback === undefined) {
      throw parser.error(first, "REQUIRED_PARAMETER_NOT_FOUND", `${name} needs its argument "${parameter}".`);
    }
    placed[place] = literal(fallback);
  }
  return placed;
}

function placeArguments(
  parser: Parser,
  first: Token,
  name: string,
  args: readonly Argument[],
  names: string[],
): Expr[] {
  const count = args.findIndex(({ label }) => label);
  const placed = args.slice(0, count).map(({ value }) => value);
  for (const { label, value } of args.slice(count)) {
    if (!label) {
      const message = `In this call of ${name}, an argument with no name follows one that has a name.`;
      throw parser.error(first, "UNEXPECTED_POSITIONAL_ARGUMENT", message, "Put the named arguments last.");
    }
    const place = names.findIndex((parameter) => sameName(parameter, label.value));
    if (place < 0) {
      const message = `${name} has no parameter "${label.value}".`;
      throw parser.error(label, "UNRECOGNIZED_PARAMETER_NAME", message, suggest(label.value, names));
    }
    if (placed[place]) {
      const how = place < count ? "BOTH_POSITIONAL_AND_NAMED" : "DOUBLE_NAMED_ARGUMENT_REFERENCE";
      const message = `${name} is given its argument "${names[place]}" twice.`;
      throw parser.error(label, `DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT.${how}`, message);
    }
    placed[place] = value;
  }
  return placed;
}
