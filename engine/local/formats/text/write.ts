import { BlimpError } from "../../../core/plan/errors";
import { type Schema, typeName } from "../../../core/plan/types";
import { checkOptions } from "../../../language/functions/format-options";
import type { FileWriter } from "../lake/format";
import { LINE_OPTIONS, lineWriter } from "../records/encoder";

/** Writes one column of strings. A null is an empty line. */
export function textWriter(schema: Schema, options: Readonly<Record<string, string>>): FileWriter {
  checkOptions("text", options, LINE_OPTIONS);
  if (schema.length !== 1 || schema[0].type.kind !== "string") {
    const found = schema.length === 1 ? `one of type ${typeName(schema[0].type)}` : schema.length;
    throw new BlimpError({
      code: "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
      message: `Text has a single column, of type string, but this DataFrame has ${found}.`,
      hint: "Select one with concat_ws or cast, or write CSV.",
    });
  }
  return lineWriter({ extension: ".txt", lineOf: ([value]) => (value as string | null) ?? "" }, options);
}
