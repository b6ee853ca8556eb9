import { BlimpError } from "../../core/plan/errors";
import { quotedUnlessWord } from "../../core/plan/names";
import type { Typed } from "../../core/plan/typed";
import { type DataType, typeName } from "../../core/plan/types";
import type { MapValue } from "../../core/plan/values";
import type { Call, Param } from "./entry";
import { typeMismatch } from "./errors";

// The options of the functions that read and write JSON and CSV.

export const OPTIONS: Param = { name: "options", type: "any", optional: true, constant: true };

export const literalOf = (arg: Typed | undefined) => (arg?.kind === "literal" ? arg.value : null);

/** For a constant argument that Spark does not allow to be null. */
export function checkNotNull(name: string, param: string, { args, span }: Call, index: number): readonly Typed[] {
  if (literalOf(args[index]) !== null) return args;
  throw typeMismatch("UNEXPECTED_NULL", `The "${param}" argument of ${name} cannot be null.`, args[index].span ?? span);
}

/** With lower-case keys. */
export function givenOptions({ args, span }: Call, index: number): Record<string, string> {
  const kind = args[index]?.type.kind ?? "void";
  if (kind !== "map" && kind !== "void") {
    const [message, hint] = ["The options must be a map.", "Write them as map('name', 'value')."];
    throw new BlimpError({ code: "INVALID_OPTIONS.NON_MAP_FUNCTION", message, hint, span });
  }
  const { keys, values } = (literalOf(args[index]) as MapValue | null) ?? { keys: [], values: [] };
  if (![...keys, ...values].every((item) => typeof item === "string")) {
    const message = "The keys and values of the options must be strings.";
    throw new BlimpError({ code: "INVALID_OPTIONS.NON_STRING_TYPE", message, span });
  }
  return Object.fromEntries(keys.map((key, i) => [String(key).toLowerCase(), String(values[i])]));
}

/** What the function `name` does about text that does not fit its schema: it fails, or goes on with nulls. */
export function malformedHandler(name: string, mode: string | undefined, wanted: string, { span }: Call) {
  if (mode?.toUpperCase() === "DROPMALFORMED") {
    const message = `${name} cannot drop rows: its mode is PERMISSIVE or FAILFAST.`;
    throw new BlimpError({ code: "PARSE_MODE_UNSUPPORTED", message, span });
  }
  const fails = mode?.toUpperCase() === "FAILFAST";
  return (text: string): void => {
    if (!fails) return;
    const [message, hint] = [`This is not ${wanted}: ${text}`, "Leave out the mode to get nulls instead."];
    throw new BlimpError({ code: "MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION", message, hint, span });
  };
}

/** A type as `schema_of_json` and `schema_of_csv` write it. */
export function typeSql(type: DataType): string {
  if (type.kind === "array") return `ARRAY<${typeSql(type.element)}>`;
  if (type.kind !== "struct") return typeName(type).toUpperCase();
  return `STRUCT<${type.fields.map(({ name, type }) => `${quotedUnlessWord(name)}: ${typeSql(type)}`).join(", ")}>`;
}
