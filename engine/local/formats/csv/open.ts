import { type DataType, field, type Schema, STRING, typeName, VOID } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { CellParser, isBlank, isComment } from "../../../language/functions/csv/cells";
import { checkCsvColumn, converterOf, textOf } from "../../../language/functions/csv/convert";
import { typeWidener } from "../../../language/functions/csv/infer";
import { type CsvOptions, csvOptions } from "../../../language/functions/csv/options";
import { noSchema, toleranceOf } from "../../../language/functions/format-options";
import type { OpenRequest, OpenTable } from "../format";
import type { Part, Source } from "../reader/source";
import { recordsOf, sourcesOf } from "../records/read";
import { LineSplitter, type Splitter } from "../records/splitter";
import { NO_ROWS, type RecordReader, RecordTable } from "../records/table";
import { checkHeader, columnNames, wrongWidth } from "./header";
import { MultiLineSplitter } from "./splitter";

/** CSV as Spark reads it, with nothing guessed. */
export const openCsv: OpenTable = async (request) => {
  const options = csvOptions(request.options, request.timeZone);
  const tolerance = toleranceOf(request.options, request.schema);
  request.schema?.forEach(checkCsvColumn);
  const sources = await sourcesOf(request, "CSV", options.encoding);
  const schema =
    request.schema?.map(({ name, type }) => field(name, type)) ?? (await schemaOf(request, sources, options));
  // Only a declared column takes malformed text: one that the header names is a column like any other.
  const corruptColumn = request.schema && tolerance.corruptColumn;
  return new RecordTable(request, {
    sources,
    schema,
    mode: tolerance.mode,
    corruptColumn,
    splitterOf: () => splitterOf(options),
    readerOf: (part, wanted) => readerOf(part, schema, wanted, corruptColumn, options),
  });
};

function splitterOf({ multiLine, dialect, lineSeparator }: CsvOptions): Splitter {
  return multiLine ? new MultiLineSplitter(dialect, lineSeparator) : new LineSplitter(lineSeparator);
}

const isSkipped = (text: string, { multiLine, dialect }: CsvOptions) =>
  (multiLine ? text === "" : isBlank(text)) || isComment(text, dialect);

/** The first record gives the columns. With `inferSchema`, all the others give their types. */
async function schemaOf(request: OpenRequest, sources: readonly Source[], options: CsvOptions): Promise<Schema> {
  if (sources.length === 0) throw noSchema("CSV");
  const parser = new CellParser(options.dialect);
  const widen = typeWidener(options);
  const begun = new Set<Part>();
  let names: string[] | undefined;
  let header: string | undefined;
  const types: DataType[] = [];
  for await (const { part, records } of recordsOf(request, sources, () => splitterOf(options))) {
    for (const { text, fault } of records) {
      if (fault || isSkipped(text, options)) continue;
      const cells = parser.parse(text).map((cell) => textOf(cell, options));
      names ??= columnNames(options.header ? cells : cells.map(() => null), part.name);
      if (!options.inferSchema) return names.map((name) => field(name, STRING));
      header ??= text;
      const isHeader = options.header && (!begun.has(part) || text === header);
      begun.add(part);
      for (let place = 0; !isHeader && place < names.length; place++) {
        const cell = cells[place];
        if (typeof cell === "string") types[place] = widen(types[place] ?? VOID, cell);
      }
    }
  }
  return (names ?? []).map((name, place) => field(name, types[place] ?? STRING));
}

function readerOf(
  part: Part,
  schema: Schema,
  wanted: readonly number[],
  corruptColumn: string | undefined,
  options: CsvOptions,
): RecordReader {
  const parser = new CellParser(options.dialect);
  const stored = schema.map((column, place) => ({ ...column, place })).filter(({ name }) => name !== corruptColumn);
  const names = stored.map(({ name }) => name);
  const columns = stored
    .map(({ name, type, place }, cell) => {
      const mismatch = `"${name}" is not of type ${typeName(type)}`;
      return { place, cell, mismatch, convert: converterOf(type, options) };
    })
    .filter(({ place }) => wanted.includes(place));
  let awaitsHeader = options.header;
  return ({ text }) => {
    if (isSkipped(text, options)) return NO_ROWS;
    const cells = parser.parse(text);
    if (awaitsHeader) {
      awaitsHeader = false;
      if (!options.enforceSchema) checkHeader(cells, names, part.name);
      return NO_ROWS;
    }
    const values = new Array<Value>(schema.length);
    let fault = cells.length === names.length ? undefined : wrongWidth(cells.length, names.length);
    for (const { place, cell, mismatch, convert } of columns) {
      const given = textOf(cells[cell], options);
      if (given === null) continue;
      values[place] = convert(given);
      if (values[place] === null) fault ??= mismatch;
    }
    return { rows: [values], fault };
  };
}
