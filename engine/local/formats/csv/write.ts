import type { DataType, Schema } from "../../../core/plan/types";
import type { Long, Value } from "../../../core/plan/values";
import { microsOf, SECONDS_PER_DAY } from "../../../core/time/calendar";
import { timestampFormatter } from "../../../core/time/pattern";
import { zoneOf } from "../../../core/time/zone";
import { castText, displayText } from "../../../core/values/text";
import type { Dialect } from "../../../language/functions/csv/cells";
import { checkCsvColumn } from "../../../language/functions/csv/convert";
import { dialectOf } from "../../../language/functions/csv/options";
import { checkOptions, flagOf, type Options } from "../../../language/functions/format-options";
import type { FileWriter } from "../lake/format";
import { LINE_OPTIONS, lineWriter } from "../records/encoder";

const OPTIONS = `sep delimiter header quote escape quoteAll escapeQuotes nullValue emptyValue dateFormat timestampFormat
  timeZone ignoreLeadingWhiteSpace ignoreTrailingWhiteSpace`.split(/\s+/);

/** Writes CSV as Spark does. */
export function csvWriter(schema: Schema, options: Readonly<Record<string, string>>, timeZone: string): FileWriter {
  checkOptions("csv", options, [...OPTIONS, ...LINE_OPTIONS]);
  schema.forEach(checkCsvColumn);
  const dialect = dialectOf(options, true);
  const cellOf = cellWriter(dialect, options);
  const printers = schema.map(({ type }) => printerOf(type, options, options.timezone ?? timeZone));
  const header = schema.map(({ name }, place) => cellOf(name, place)).join(dialect.separator);
  function lineOf(row: readonly Value[]): string | undefined {
    const cells = row.map((value, place) => cellOf(value === null ? null : printers[place](value), place));
    // A null that is alone in its row would be a blank line, which no reader takes for a row.
    return cells.join(dialect.separator) || undefined;
  }
  return lineWriter({ extension: ".csv", header: flagOf(options, "header") ? header : undefined, lineOf }, options);
}

function printerOf(type: DataType, options: Options, timeZone: string): (value: Value) => string {
  if (type.kind === "timestamp") {
    const format = timestampFormatter(options.timestampformat ?? "yyyy-MM-dd'T'HH:mm:ss.SSSXXX", zoneOf(timeZone));
    return (value) => format(value as Long);
  }
  if (type.kind === "date" && options.dateformat) {
    const format = timestampFormatter(options.dateformat, zoneOf("UTC"));
    return (value) => format(microsOf((value as number) * SECONDS_PER_DAY));
  }
  return type.kind === "binary" ? displayText(type, timeZone) : castText(type, timeZone, false);
}

function cellWriter(dialect: Dialect, options: Options): (text: string | null, place: number) => string {
  const { separator, quote, escape: escaper } = dialect;
  const quoteAll = flagOf(options, "quoteAll");
  const escapeQuotes = flagOf(options, "escapeQuotes", true);
  // Spark writes "" for an empty string whatever the quote is, and then reads that back as two characters.
  const { nullvalue: nullValue = "", emptyvalue: emptyValue = quote + quote } = options;
  const needsQuotes = (text: string, place: number) =>
    text.includes(separator) ||
    /[\n\r]/.test(text) ||
    (escapeQuotes ? text.includes(quote) : text.startsWith(quote)) ||
    // Some readers would take the line for a comment.
    (place === 0 && text.startsWith("#"));
  return (given, place) => {
    const text = given === null ? nullValue : trim(given, dialect);
    if (given !== null && text === "") return emptyValue;
    if (quote === "" || !(quoteAll || needsQuotes(text, place))) return text;
    const escaped = escaper === "" || escaper === quote ? text : text.split(escaper).join(escaper + escaper);
    return quote + escaped.split(quote).join(escaper + quote) + quote;
  };
}

function trim(text: string, { trimStart, trimEnd }: Dialect): string {
  let [start, end] = [0, text.length];
  while (trimStart && start < end && text[start] <= " ") start++;
  while (trimEnd && end > start && text[end - 1] <= " ") end--;
  return text.slice(start, end);
}
