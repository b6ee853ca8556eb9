import type { DataType, Schema } from "../../../core/plan/types";
import type { MapValue, Value } from "../../../core/plan/values";
import { castText, displayText, type Printer } from "../../../core/values/text";
import { isDatetime } from "../cast/rules";
import { flagOf, lineSeparatorOf, type Options } from "../format-options";
import { type TimeFormats, timeFormatsOf, timeWriter } from "../time-writer";
import type { Dialect } from "./cells";
import { dialectOf } from "./options";

/** The lines that Spark writes for a schema's names and for its rows. `timeZone` is the session's. */
export function csvLines(schema: Schema, options: Options, timeZone: string) {
  const dialect = dialectOf(options, true);
  const cellOf = cellWriter(dialect, options);
  const formats = timeFormatsOf(options, timeZone);
  const printers = schema.map(({ type }) => printerOf(type, formats, options.nullvalue));
  return {
    header: schema.map(({ name }, place) => cellOf(name, place)).join(dialect.separator),
    lineOf(row: readonly Value[]): string | undefined {
      const cells = row.map((value, place) => cellOf(value === null ? null : printers[place](value), place));
      // A null that is alone in its row would be a blank line, which no reader takes for a row.
      return cells.join(dialect.separator) || undefined;
    },
  };
}

/** Only `to_csv` takes nested values. Spark puts a space before a null in one, even at the start, or else writes nothing. */
function printerOf(type: DataType, formats: TimeFormats, nullValue: string | undefined): Printer {
  const partPrinter = (part: DataType) => {
    const print = printerOf(part, formats, nullValue);
    return (value: Value, space: string) =>
      value !== null ? space + print(value) : nullValue === undefined ? "" : ` ${nullValue}`;
  };
  const spaceAt = (place: number) => (place === 0 ? "" : " ");
  switch (type.kind) {
    case "array": {
      const print = partPrinter(type.element);
      return (items) => `[${(items as Value[]).map((item, i) => print(item, spaceAt(i))).join(",")}]`;
    }
    case "struct": {
      const fields = type.fields.map((field) => partPrinter(field.type));
      return (values) => `{${(values as Value[]).map((value, i) => fields[i](value, spaceAt(i))).join(",")}}`;
    }
    case "map": {
      const [printKey, printValue] = [partPrinter(type.key), partPrinter(type.value)];
      return (map) => {
        const { keys, values } = map as MapValue;
        return `{${keys.map((key, i) => `${printKey(key, spaceAt(i))} ->${printValue(values[i], " ")}`).join(",")}}`;
      };
    }
    case "binary":
      return displayText(type, formats.timeZone);
    default:
      return isDatetime(type) ? timeWriter(type, formats) : castText(type, formats.timeZone, false);
  }
}

function cellWriter(dialect: Dialect, options: Options): (text: string | null, place: number) => string {
  const { separator, quote, escape: escaper } = dialect;
  const lineSeparator = lineSeparatorOf(options);
  const quoteAll = flagOf(options, "quoteAll");
  const escapeQuotes = flagOf(options, "escapeQuotes", true);
  // Spark writes "" for an empty string whatever the quote is, and then reads that back as two characters.
  const { nullvalue: nullValue = "", emptyvalue: emptyValue = quote + quote } = options;
  const needsQuotes = (text: string, place: number) =>
    text.includes(separator) ||
    /[\n\r]/.test(text) ||
    (lineSeparator !== undefined && text.includes(lineSeparator)) ||
    (escapeQuotes ? text.includes(quote) : text.startsWith(quote)) ||
    // Some readers would take the line for a comment.
    (place === 0 && text.startsWith(dialect.comment || "#"));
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
