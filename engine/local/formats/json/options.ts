import { zoneOf } from "../../../core/time/zone";
import {
  checkEncoding,
  checkFixedOptions,
  checkOptions,
  type FixedOptions,
  flagOf,
  lineSeparatorOf,
  type Options,
} from "../../../language/functions/format-options";
import { jsonOptions } from "../../../language/functions/json/options";

const OPTIONS = `multiLine lineSep encoding charset mode columnNameOfCorruptRecord dateFormat timestampFormat timeZone
  primitivesAsString prefersDecimal inferTimestamp dropFieldIfAllNull allowNonNumericNumbers allowUnquotedControlChars
  timestampNTZFormat samplingRatio`.split(/\s+/);

const FIXED: FixedOptions = {
  allowComments: "false",
  allowUnquotedFieldNames: "false",
  allowSingleQuotes: "true",
  allowNumericLeadingZeros: "false",
  allowBackslashEscapingAnyCharacter: "false",
  locale: "en-US",
  // These two are CSV's, but scripts that take either format pass them to both.
  header: "false",
  inferSchema: "true",
  enableDateTimeParsingFallback: null,
};

export type JsonFileOptions = ReturnType<typeof jsonFileOptions>;

/** Checks Spark's options for reading, and fills in its defaults. */
export function jsonFileOptions(options: Readonly<Record<string, string>>, sessionZone: string) {
  checkOptions("json", options, [...OPTIONS, ...Object.keys(FIXED)]);
  checkFixedOptions(options, FIXED);
  const given: Options = options;
  const encoding = given.encoding ?? given.charset;
  if (encoding !== undefined) checkEncoding(encoding);
  for (const name of ["primitivesAsString", "prefersDecimal", "inferTimestamp"]) flagOf(given, name);
  const values = jsonOptions(given, sessionZone);
  zoneOf(values.timeZone);
  return {
    values,
    dialect: {
      controlCharacters: flagOf(given, "allowUnquotedControlChars"),
      finiteOnly: !flagOf(given, "allowNonNumericNumbers", true),
    },
    dropFieldIfAllNull: flagOf(given, "dropFieldIfAllNull"),
    multiLine: flagOf(given, "multiLine"),
    lineSeparator: lineSeparatorOf(given),
    encoding,
  };
}
