import { dateText, timestampText } from "../../../core/time/iso";
import { timestampParser } from "../../../core/time/pattern";
import { zoneOf } from "../../../core/time/zone";
import { dateParser } from "../../../language/functions/csv/convert";
import { type DateOrder, dateSpelling, orderOf } from "./dates";
import { type DecimalMark, numberSpelling } from "./numbers";
import type { FileOptions } from "./options";

/** A way in which a column's values may be written. Two of one family may each read all of a column, differently. */
export type Spelling = Readonly<{
  family: "boolean" | "number" | "date";
  name: "words" | DecimalMark | DateOrder;
  /** The value as programs write it, or null for text that is not spelled this way. */
  plain(text: string): string | null;
}>;

const TRUTHS = new Map([
  ...["true", "wahr", "vrai", "verdadero", "verdadeiro"].map((word) => [word, "true"] as const),
  ...["false", "falsch", "faux", "falso"].map((word) => [word, "false"] as const),
]);

/** The spellings that the options leave open. */
export function spellingsOf(options: Partial<FileOptions> = {}): Spelling[] {
  const pattern = options.dateFormat ?? options.timestampFormat;
  const marks: DecimalMark[] = options.decimal ? [options.decimal] : [".", ","];
  const orders: DateOrder[] = pattern ? [orderOf(pattern)] : ["dayFirst", "monthFirst"];
  // Dates come first, since a pattern such as yyyyMMdd makes dates of what would be numbers.
  return [
    ...orders.map((name): Spelling => ({ family: "date", name, plain: patternsOr(dateSpelling(name), options) })),
    ...marks.map((name): Spelling => ({ family: "number", name, plain: numberSpelling(name) })),
    { family: "boolean", name: "words", plain: (text) => TRUTHS.get(text.toLowerCase()) ?? null },
  ];
}

function patternsOr(otherwise: Spelling["plain"], { dateFormat, timestampFormat, zone }: Partial<FileOptions>) {
  const utc = zoneOf("UTC");
  const parseDate = dateFormat ? dateParser(dateFormat) : undefined;
  const parseTime = timestampFormat ? timestampParser(timestampFormat, zone ?? utc) : undefined;
  return (text: string) => {
    const micros = parseTime?.(text) ?? null;
    if (micros !== null) return `${timestampText(micros, utc)}Z`;
    const days = parseDate?.(text) ?? null;
    return days === null ? otherwise(text) : dateText(days);
  };
}

const MISSING = /^(?:n\/?a|n\.a\.|null|none|nil|\\N|[-–—?.]|--|#N\/A|#NV|#[A-Z/0]+[!?])$/i;

/** What people and spreadsheets put where there is no number or date. In a column of text it is text. */
export const isMissing = (text: string) => MISSING.test(text);
