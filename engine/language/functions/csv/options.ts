import { zoneOf } from "../../../core/time/zone";
import {
  badOption,
  characterOf,
  checkEncoding,
  checkFixedOptions,
  checkOptions,
  type FixedOptions,
  flagOf,
  lineSeparatorOf,
  type Options,
} from "../format-options";
import type { Dialect } from "./cells";

const READER_OPTIONS =
  `sep delimiter header quote escape comment inferSchema preferDate enforceSchema multiLine lineSep encoding
  charset nullValue emptyValue nanValue positiveInf negativeInf dateFormat timestampFormat timestampNTZFormat
  timeZone mode columnNameOfCorruptRecord ignoreLeadingWhiteSpace ignoreTrailingWhiteSpace samplingRatio`.split(/\s+/);

export const WRITER_OPTIONS = `sep delimiter header quote escape quoteAll escapeQuotes nullValue emptyValue dateFormat
  timestampFormat timestampNTZFormat timeZone ignoreLeadingWhiteSpace ignoreTrailingWhiteSpace`.split(/\s+/);

const FIXED: FixedOptions = {
  locale: "en-US",
  unescapedQuoteHandling: "STOP_AT_DELIMITER",
  maxCharsPerColumn: "-1",
  maxColumns: "20480",
  charToEscapeQuoteEscaping: null,
  enableDateTimeParsingFallback: null,
};

export const MOST_COLUMNS = 20_480;

export type CsvOptions = ReturnType<typeof csvOptions>;

/** Checks Spark's options for reading, and fills in its defaults. The options in `others` are let through. */
export function csvOptions(
  options: Readonly<Record<string, string>>,
  sessionZone: string,
  others: readonly string[] = [],
) {
  checkOptions("csv", options, [...new Set([...READER_OPTIONS, ...others]), ...Object.keys(FIXED)]);
  checkFixedOptions(options, FIXED);
  const given: Options = options;
  const encoding = given.encoding ?? given.charset;
  if (encoding !== undefined) checkEncoding(encoding);
  return {
    dialect: dialectOf(given, false),
    header: flagOf(given, "header"),
    inferSchema: flagOf(given, "inferSchema"),
    preferDate: flagOf(given, "preferDate", true),
    enforceSchema: flagOf(given, "enforceSchema", true),
    multiLine: flagOf(given, "multiLine"),
    lineSeparator: lineSeparatorOf(given),
    encoding,
    nullValue: given.nullvalue ?? "",
    emptyValue: given.emptyvalue ?? "",
    /** How the doubles that are no numbers are written. */
    namedDoubles: new Map([
      [given.nanvalue ?? "NaN", Number.NaN],
      [given.positiveinf ?? "Inf", Infinity],
      [given.negativeinf ?? "-Inf", -Infinity],
    ]),
    dateFormat: given.dateformat,
    timestampFormat: given.timestampformat,
    timestampNtzFormat: given.timestampntzformat,
    zone: zoneOf(given.timezone ?? sessionZone),
  };
}

/** Spark trims white space when it writes, but not when it reads. */
export function dialectOf(options: Options, trims: boolean): Dialect {
  return {
    separator: separatorOf(options) ?? ",",
    quote: characterOf(options, "quote", '"'),
    escape: characterOf(options, "escape", "\\"),
    comment: characterOf(options, "comment"),
    trimStart: flagOf(options, "ignoreLeadingWhiteSpace", trims),
    trimEnd: flagOf(options, "ignoreTrailingWhiteSpace", trims),
  };
}

const ESCAPED = new Map(Object.entries({ t: "\t", r: "\r", b: "\b", f: "\f", u0000: "\0" }));

/** A tab may be given as a backslash and a t. */
export function separatorOf({ sep, delimiter }: Options): string | undefined {
  const given = sep ?? delimiter;
  if (given === "") throw badOption("sep", given, "at least one character");
  return given?.replace(/\\(u0000|[trbf"'\\])/g, (_, name: string) => ESCAPED.get(name) ?? name);
}
