// A line cut into its fields, for the user to say what each one means.
import type { FieldMeaning } from "../../../../core/plan/log-fields";
import { commonestFirst, detectIn } from "../detect/detect";
import { csvHeaderOf, layoutFrom } from "../detect/head";
import { meaningOf } from "../fields";
import { KEYED_FORMATS } from "../keyed/dialects";
import { KeyedMatcher } from "../keyed/matcher";
import { type CsvHeader, csvRecords, jsonRecord, logfmtRecord, ltsvRecord } from "../keyed/records";
import { givenLayout } from "../options";
import type { Request } from "../request";
import { trimLine, unwrap } from "../wrappers";

/** `name` is the field's key in the option `fields`. `values` are its texts on all the lines like this one. */
export type CutField = Readonly<{ name: string; text: string; values: readonly string[]; meaning: FieldMeaning }>;
export type CutLine = Readonly<{ line: string; fields: readonly CutField[] }>;

type Cut = Pick<Request, "readings" | "texts"> & Readonly<{ line: string }>;

/** A typical one of the lines, as a read with these options has it. Undefined if none reads, and none names its fields. */
export function cutLine(lines: readonly string[], options: Readonly<Record<string, string>>): CutLine | undefined {
  const start = lines.join("\n");
  const layout = layoutFrom(start, givenLayout({ options, timeZone: "UTC" }));
  const { requests } = detectIn({ layout, lines, isUnfinished: false, isWhole: true });
  const cuts: readonly Cut[] =
    requests.length > 0 ? requests : recordsIn(lines, new KeyedMatcher(KEYED_FORMATS, layout.fields ?? {}));
  const [alike] = commonestFirst(cuts, ({ readings }) => readings.map(({ name }) => name).join("\n"));
  if (!alike) return undefined;
  const filled = ({ texts }: Cut) => texts.filter((text) => text && text !== "-").length;
  const { line, readings, texts } = alike.reduce((best, each) => (filled(each) > filled(best) ? each : best));
  const fields = readings.flatMap((reading, i) => {
    const { name } = reading;
    // A key that is read twice is shown once.
    if (name === undefined || readings.findIndex((other) => other.name === name) < i) return [];
    return [
      { name, text: texts[i] ?? "", values: alike.map((each) => each.texts[i] ?? ""), meaning: meaningOf(reading) },
    ];
  });
  return { line, fields };
}

/** Any sentence can pass for the header of one column, so most lines below a header must have several cells. */
export function tableHeaderOf(lines: readonly string[]): CsvHeader | undefined {
  const header = lines[0]?.[0] === "{" ? undefined : csvHeaderOf(lines.join("\n"));
  if (!header) return undefined;
  const hasCells = (line: string) => line.includes(header.dialect.separator);
  const rows = lines.filter((line) => trimLine(line) !== header.line);
  return hasCells(header.line) && rows.filter(hasCells).length * 2 > rows.length ? header : undefined;
}

/** The lines whose fields have names, if most are such. */
function recordsIn(lines: readonly string[], matcher: KeyedMatcher): Cut[] {
  const header = tableHeaderOf(lines);
  const csvRecord = header && csvRecords(header);
  const cuts = lines.map(trimLine).flatMap((line) => {
    const layers = [line, ...unwrap(line).map(({ inner }) => inner)].reverse();
    const records = layers.map((text) => jsonRecord(text) ?? ltsvRecord(text) ?? logfmtRecord(text));
    const record =
      records.find((each) => each !== undefined) ?? (line === header?.line ? undefined : csvRecord?.(line));
    const cut = record && matcher.cut(record, line);
    return cut ? [{ ...cut, line }] : [];
  });
  return cuts.length * 2 >= lines.length ? cuts : [];
}
