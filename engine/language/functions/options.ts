import { BlimpError } from "../../core/plan/errors";
import type { Typed } from "../../core/plan/typed";
import type { MapValue } from "../../core/plan/values";
import type { Call, Param } from "./entry";

// The options of the functions that read and write JSON and CSV.

export const OPTIONS: Param = { name: "options", type: "map", optional: true, constant: true };

export const literalOf = (arg: Typed | undefined) => (arg?.kind === "literal" ? arg.value : null);

/** With lower-case keys. */
export function givenOptions({ args, span }: Call, index: number): Record<string, string> {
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
