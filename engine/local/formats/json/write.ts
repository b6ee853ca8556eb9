import { type Schema, structOf } from "../../../core/plan/types";
import { checkOptions, flagOf } from "../../../language/functions/format-options";
import { jsonOptions } from "../../../language/functions/json/options";
import { jsonWriter } from "../../../language/functions/json/write";
import type { FileWriter } from "../lake/format";
import { LINE_OPTIONS, lineWriter } from "../records/encoder";

/** Writes an object on each line, as Spark does. */
export function jsonLinesWriter(
  schema: Schema,
  options: Readonly<Record<string, string>>,
  timeZone: string,
): FileWriter {
  checkOptions("json", options, [
    "dateFormat",
    "timestampFormat",
    "timestampNTZFormat",
    "timeZone",
    "ignoreNullFields",
    ...LINE_OPTIONS,
  ]);
  const ignoreNullFields = flagOf(options, "ignoreNullFields", true);
  const lineOf = jsonWriter(structOf(schema), { ...jsonOptions(options, timeZone), ignoreNullFields });
  return lineWriter({ extension: ".json", lineOf }, options);
}
