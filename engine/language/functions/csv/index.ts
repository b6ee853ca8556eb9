import { BlimpError } from "../../../core/plan/errors";
import { timeZoneOf } from "../../../core/plan/settings";
import { field, type StructType, structOf, typeName } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { parseTypeOrSchema } from "../../sql/data-type";
import { type Call, defineScalar, type Entry } from "../entry";
import { givenOptions, literalOf, malformedHandler, OPTIONS } from "../options";
import { textParam } from "../string/params";
import { CellParser } from "./cells";
import { checkCsvColumn, converterOf, textOf } from "./convert";
import { csvOptions } from "./options";

function declaredType({ args, span }: Call): StructType {
  const type = parseTypeOrSchema(String(literalOf(args[1])));
  if (type.kind !== "struct") {
    const message = `from_csv gives a struct, not ${typeName(type)}.`;
    throw new BlimpError({ code: "INVALID_SCHEMA.NON_STRUCT_TYPE", message, hint: "Write 'a INT, b STRING'.", span });
  }
  type.fields.forEach(checkCsvColumn);
  return structOf(type.fields.map(({ name, type }) => field(name, type)));
}

function fromCsv(call: Call): (text: string) => Value {
  const type = declaredType(call);
  const given = givenOptions(call, 2);
  const options = csvOptions(given, timeZoneOf(call.settings));
  const malformed = malformedHandler("from_csv", given.mode, `CSV of the type ${typeName(type)}`, call);
  const corrupt = type.fields.findIndex(({ name }) => name === (given.columnnameofcorruptrecord ?? "_corrupt_record"));
  const converters = type.fields.filter((_, i) => i !== corrupt).map(({ type }) => converterOf(type, options));
  const parser = new CellParser(options.dialect);
  return (text) => {
    const cells = parser.parse(text).map((cell) => textOf(cell, options));
    const values = converters.map((convert, i) => (typeof cells[i] === "string" ? convert(cells[i]) : null));
    const fits = cells.length === values.length && values.every((value, i) => value !== null || cells[i] === null);
    if (!fits) malformed(text);
    return corrupt < 0 ? values : values.toSpliced(corrupt, 0, fits ? null : text);
  };
}

export const csvFunctions: readonly Entry[] = [
  defineScalar({
    name: "from_csv",
    params: [textParam("csv", { exact: true }), textParam("schema", { literal: true, constant: true }), OPTIONS],
    returns: declaredType,
    doc: "Reads a line of CSV as a struct of a DDL schema, with the options of `spark.read.csv`. What does not fit is null, unless `mode` is `FAILFAST`.",
    example: { sql: "from_csv('GET;404', 'method STRING, status INT', map('sep', ';')).status", result: "404" },
    display: ([csv]) => `from_csv(${csv})`,
    row: fromCsv,
  }),
];
