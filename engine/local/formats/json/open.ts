import { field, type Schema, typeName } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import type { Table } from "../../../core/ports/table";
import { noSchema, toleranceOf } from "../../../language/functions/format-options";
import { jsonConverter } from "../../../language/functions/json/convert";
import { type Json, JsonNumber } from "../../../language/functions/json/parse";
import type { OpenRequest, OpenTable } from "../format";
import type { Source } from "../reader/source";
import { recordsOf, type SplitterOf, sourcesOf } from "../records/read";
import { LineSplitter } from "../records/splitter";
import { type RecordReader, RecordTable } from "../records/table";
import { objectsOf } from "./objects";
import { type JsonFileOptions, jsonFileOptions } from "./options";
import { inferSchema } from "./schema";
import { ValueSplitter } from "./splitter";

/** JSON as Spark reads it: an object on each line, or with `multiLine` laid out in any way. */
export const openJson: OpenTable = async (request) => {
  const { multiLine, lineSeparator, encoding } = jsonFileOptions(request.options, request.timeZone);
  const sources = await sourcesOf(request, multiLine ? "JSON" : "JSON lines", encoding);
  return jsonTable(request, sources, () => (multiLine ? new ValueSplitter() : new LineSplitter(lineSeparator)));
};

/** With `keepsDigits`, a column is text where Spark's double would change a whole number. */
export async function jsonTable(
  request: OpenRequest,
  sources: readonly Source[],
  splitterOf: SplitterOf,
  { keepsDigits = false } = {},
): Promise<Table> {
  const options = jsonFileOptions(request.options, request.timeZone);
  const { mode, corruptColumn } = toleranceOf(request.options, request.schema);
  if (!request.schema && sources.length === 0) throw noSchema("JSON");
  const schema =
    request.schema?.map(({ name, type }) => field(name, type)) ??
    (await inferSchema(
      recordsOf(request, sources, splitterOf),
      options,
      mode === "PERMISSIVE" ? corruptColumn : undefined,
      keepsDigits,
    ));
  return new RecordTable(request, {
    sources,
    schema,
    mode,
    corruptColumn,
    splitterOf,
    readerOf: (_, wanted) => readerOf(schema, wanted, options),
  });
}

function readerOf(schema: Schema, wanted: readonly number[], options: JsonFileOptions): RecordReader {
  const sources = new Map<Json, string>();
  const dialect = { ...options.dialect, sources };
  const sourceOf = (json: Json) => (json instanceof JsonNumber ? json.text : sources.get(json));
  let fault: string | undefined;
  const columns = new Map(
    wanted.map((place) => {
      const { name, type } = schema[place];
      const mismatch = `"${name}" is not of type ${typeName(type)}`;
      const onMismatch = () => {
        fault ??= mismatch;
      };
      return [name, { place, onMismatch, convert: jsonConverter(type, { ...options.values, sourceOf }, onMismatch) }];
    }),
  );
  return ({ text }) => {
    if (sources.size > 0) sources.clear();
    const objects = objectsOf(text, dialect);
    if (typeof objects === "string") return { rows: [[]], fault: objects };
    fault = undefined;
    const rows = objects.map(({ keys, values }) => {
      const row = new Array<Value>(schema.length);
      for (let i = 0; i < keys.length; i++) {
        const column = columns.get(keys[i]);
        if (!column) continue;
        const value = column.convert(values[i]);
        if (value === undefined) column.onMismatch();
        else row[column.place] = value;
      }
      return row;
    });
    return { rows, fault };
  };
}
