import { BlimpError } from "../../../core/plan/errors";
import { timeZoneOf } from "../../../core/plan/settings";
import { field, STRING, type StructType, structOf, typeName, VOID } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { parseTypeOrSchema } from "../../sql/data-type";
import { type Call, defineScalar, type Entry } from "../entry";
import { typeMismatch } from "../errors";
import { checkNotNull, givenOptions, literalOf, malformedHandler, OPTIONS, typeSql } from "../options";
import { textParam } from "../string/params";
import { CellParser } from "./cells";
import { checkCsvColumn, converterOf, textOf } from "./convert";
import { typeWidener } from "./infer";
import { csvOptions, WRITER_OPTIONS } from "./options";
import { csvLines } from "./write";

function declaredType({ args, span }: Call): StructType {
  const type = parseTypeOrSchema(String(literalOf(args[1])));
  if (type.kind !== "struct") {
    const message = `from_csv gives a struct, not ${typeName(type)}.`;
    throw new BlimpError({ code: "INVALID_SCHEMA.NON_STRUCT_TYPE", message, hint: "Write 'a INT, b STRING'.", span });
  }
  type.fields.forEach(checkCsvColumn);
  return structOf(type.fields.map(({ name, type }) => field(name, type)));
}

/** One map of options often serves both `to_csv` and `from_csv`, so each function takes those of both. */
function optionsAt(call: Call, index: number) {
  const given = givenOptions(call, index);
  return { given, options: csvOptions(given, timeZoneOf(call.settings), WRITER_OPTIONS) };
}

function toCsv(call: Call): (struct: readonly Value[]) => Value {
  const { type } = call.args[0];
  const fields = type.kind === "struct" ? type.fields : [];
  // An empty string is two double quotes whatever the option quote says, as in Spark.
  const options = { emptyvalue: '""', ...optionsAt(call, 1).given };
  const { lineOf } = csvLines(fields, options, timeZoneOf(call.settings));
  return (struct) => lineOf(struct) ?? null;
}

function schemaOfCsv(call: Call): (text: string) => string {
  const { options } = optionsAt(call, 1);
  const widen = typeWidener(options);
  return (text) => {
    const cells = new CellParser(options.dialect).parse(text).map((cell) => textOf(cell, options));
    return typeSql(structOf(cells.map((cell, i) => field(`_c${i}`, cell ? widen(VOID, cell) : STRING))));
  };
}

function fromCsv(call: Call): (text: string) => Value {
  const type = declaredType(call);
  const { given, options } = optionsAt(call, 2);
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
  defineScalar({
    name: "to_csv",
    params: [{ name: "col", type: "any" }, OPTIONS],
    coerce: ({ args, span }) => {
      const { type } = args[0];
      if (type.kind === "struct" || type.kind === "void") return args;
      const message = `to_csv takes a struct, not ${typeName(type)}.`;
      throw typeMismatch("UNSUPPORTED_INPUT_TYPE", message, span, "Wrap the value in struct().");
    },
    returns: STRING,
    nullable: true,
    doc: "A struct as a line of CSV, with the options of `df.write.csv`. A line that would be empty is null.",
    example: { sql: "to_csv(struct('GET', '/a,b', 404))", result: 'GET,"/a,b",404' },
    display: ([col]) => `to_csv(${col})`,
    row: toCsv,
  }),
  defineScalar({
    name: "schema_of_csv",
    params: [textParam("csv", { literal: true, constant: true, exact: true }), OPTIONS],
    coerce: (call) => checkNotNull("schema_of_csv", "csv", call, 0),
    returns: STRING,
    doc: "The schema of a sample line of CSV, in the form that `from_csv` takes.",
    example: { sql: "schema_of_csv('GET,404,0.25')", result: "STRUCT<_c0: STRING, _c1: INT, _c2: DOUBLE>" },
    display: ([csv]) => `schema_of_csv(${csv})`,
    row: schemaOfCsv,
  }),
];
