import type { Schema } from "../../../core/plan/types";
import { checkCsvColumn } from "../../../language/functions/csv/convert";
import { WRITER_OPTIONS } from "../../../language/functions/csv/options";
import { csvLines } from "../../../language/functions/csv/write";
import { checkOptions, flagOf } from "../../../language/functions/format-options";
import type { FileWriter } from "../lake/format";
import { LINE_OPTIONS, lineWriter } from "../records/encoder";

/** Writes CSV as Spark does. */
export function csvWriter(schema: Schema, options: Readonly<Record<string, string>>, timeZone: string): FileWriter {
  checkOptions("csv", options, [...WRITER_OPTIONS, ...LINE_OPTIONS]);
  schema.forEach(checkCsvColumn);
  const { header, lineOf } = csvLines(schema, options, timeZone);
  return lineWriter({ extension: ".csv", header: flagOf(options, "header") ? header : undefined, lineOf }, options);
}
