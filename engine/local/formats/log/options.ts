import { BlimpError } from "../../../core/plan/errors";
import { zoneOf } from "../../../core/time/zone";
import { checkEncoding, checkOptions } from "../../../language/functions/format-options";
import type { OpenRequest } from "../format";
import { declaredFormats } from "./declared";
import { parseFields } from "./fields";
import type { LogLayout } from "./request";

/** Checks a read's options, and gives what they say of how to read. */
export function givenLayout({
  options,
  schema,
  timeZone: sessionZone,
}: Pick<OpenRequest, "options" | "schema" | "timeZone">): LogLayout {
  checkOptions("accessLog", options, ["logFormat", "fields", "timeZone", "encoding"]);
  if (schema) {
    throw new BlimpError({
      code: "USER_SPECIFIED_SCHEMA_NOT_SUPPORTED",
      message: "An access log's columns come from its format, so it takes no schema.",
      hint: "Read it without one, then select and cast.",
    });
  }
  const { logformat = "", timezone: timeZone = sessionZone, encoding } = options;
  zoneOf(timeZone);
  if (encoding !== undefined) checkEncoding(encoding);
  const fields = options.fields === undefined ? {} : parseFields(options.fields);
  const isDeclared = logformat.trim() !== "";
  return { formats: isDeclared ? declaredFormats(logformat) : [], isDeclared, timeZone, fields };
}
