import { BlimpError, unsupported } from "../../../core/plan/errors";
import { timeZoneOf } from "../../../core/plan/settings";
import { arrayOf, type DataType, field, INT, mapOf, STRING, structOf, typeName } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { parseTypeOrSchema } from "../../sql/data-type";
import { type Call, defineGenerator, defineScalar, type Entry, type TypedCall } from "../entry";
import { typeMismatch, wrongArgumentCount } from "../errors";
import { checkNotNull, givenOptions, literalOf, malformedHandler, OPTIONS, typeSql } from "../options";
import { textParam } from "../string/params";
import { remember } from "../string/remember";
import { jsonConverter } from "./convert";
import { finishJsonType, inferJsonType } from "./infer";
import { jsonOptions } from "./options";
import { JsonObject, JsonReader } from "./parse";
import { parsePath, selectPath } from "./path";
import { jsonText, jsonWriter } from "./write";

const JSON_TEXT = textParam("json", { exact: true });

/** Spark's functions read the first value, and pass over whatever follows it. */
const firstValue = (text: string) => new JsonReader(text, { controlCharacters: true, finiteOnly: true }).read();

const LACKING_OPTIONS = /^allow(?:comments|unquotedfieldnames|numericleadingzeros|backslash)|^pretty$|^dropfield/;

function optionsAt(call: Call, index: number) {
  const { settings, span } = call;
  const given = givenOptions(call, index);
  const lacking = Object.keys(given).find((key) => LACKING_OPTIONS.test(key) && given[key].toLowerCase() === "true");
  if (lacking) throw unsupported(`the JSON option ${lacking}`, undefined, span);
  return { given, options: jsonOptions(given, timeZoneOf(settings)) };
}

function allNullable(type: DataType): DataType {
  if (type.kind === "array") return arrayOf(allNullable(type.element));
  if (type.kind === "map") return mapOf(allNullable(type.key), allNullable(type.value));
  return type.kind === "struct" ? structOf(type.fields.map(({ name, type }) => field(name, allNullable(type)))) : type;
}

const isNested = ({ kind }: DataType) => kind === "struct" || kind === "array" || kind === "map";

function hasStringKeys(type: DataType): boolean {
  if (type.kind === "map") return type.key.kind === "string" && hasStringKeys(type.value);
  if (type.kind === "array") return hasStringKeys(type.element);
  return type.kind !== "struct" || type.fields.every((field) => hasStringKeys(field.type));
}

function declaredType({ args, span }: Call): DataType {
  const type = parseTypeOrSchema(String(literalOf(args[1])));
  if (!hasStringKeys(type))
    throw typeMismatch("INVALID_JSON_MAP_KEY_TYPE", "The keys of a JSON map are strings.", span);
  if (isNested(type)) return allNullable(type);
  throw typeMismatch(
    "INVALID_JSON_SCHEMA",
    `from_json gives a struct, an array or a map, not ${typeName(type)}.`,
    span,
  );
}

function fromJson(call: TypedCall): (text: string) => Value {
  const { type } = call;
  const { given, options } = optionsAt(call, 2);
  const malformed = malformedHandler("from_json", given.mode, `JSON of the type ${typeName(type)}`, call);
  const fields = type.kind === "struct" ? type.fields : undefined;
  const corrupt =
    fields?.findIndex(({ name }) => name === (given.columnnameofcorruptrecord ?? "_corrupt_record")) ?? -1;
  const wrapsObject = type.kind === "array" && type.element.kind === "struct";
  const dialect = {
    controlCharacters: given.allowunquotedcontrolchars?.toLowerCase() === "true",
    finiteOnly: given.allownonnumericnumbers?.toLowerCase() === "false",
  };
  let mismatches = 0;
  const convert = jsonConverter(type, options, () => mismatches++);
  return (text) => {
    const reader = new JsonReader(text, dialect);
    if (reader.atEnd()) return null;
    mismatches = 0;
    const json = reader.read();
    const value = json === undefined ? null : convert(wrapsObject && json instanceof JsonObject ? [json] : json);
    if (value && mismatches === 0) return value;
    malformed(text);
    return (
      fields?.map((_, i) => (i === corrupt ? text : ((value as Value[] | undefined)?.[i] ?? null))) ?? value ?? null
    );
  };
}

export const jsonFunctions: readonly Entry[] = [
  defineScalar({
    name: "get_json_object",
    params: [JSON_TEXT, textParam("path", { literal: true, exact: true })],
    returns: STRING,
    nullable: true,
    doc: "The value at a path such as `$.user.tags[0]`, as text. `[*]` takes every item. Bad JSON gives null.",
    example: { sql: `get_json_object('{"user":{"id":7}}', '$.user.id')`, result: "7" },
    row: () => {
      const paths = remember(parsePath);
      return (text: string, path: string) => {
        const steps = paths(path);
        const json = steps && firstValue(text);
        return steps && json !== undefined ? selectPath(json, steps) : null;
      };
    },
  }),
  defineGenerator({
    name: "json_tuple",
    params: [
      { name: "json", type: "any" },
      { name: "keys", type: "any", rest: true, literal: true },
    ],
    coerce: ({ args, span }) => {
      if (args.length < 2) throw wrongArgumentCount("json_tuple", "at least 2", args.length, span);
      if (args.every(({ type }) => type.kind === "string" || type.kind === "void")) return args;
      throw typeMismatch("NON_STRING_TYPE", "All the arguments of json_tuple must be strings.", span);
    },
    doc: "One row, with a column of text for each of the keys of a JSON object.",
    example: { sql: "c1", from: `json_tuple('{"ip":"::1","ms":12}', 'ip', 'ms')`, result: "12" },
    columns: ({ args }) => args.slice(1).map((_, i) => field(`c${i}`, STRING)),
    rows:
      () =>
      (text: string | null, ...keys: (string | null)[]) => {
        const json = text === null ? null : firstValue(text);
        const textAt = (key: string | null) => {
          if (!(json instanceof JsonObject)) return null;
          const value = json.values.findLast((item, i) => json.keys[i] === key && item !== null) ?? null;
          return value === null || typeof value === "string" ? value : jsonText(value);
        };
        return [keys.map(textAt)];
      },
  }),
  defineScalar({
    name: "from_json",
    params: [JSON_TEXT, textParam("schema", { literal: true, constant: true }), OPTIONS],
    returns: declaredType,
    nullable: true,
    doc: "Reads JSON as a struct, an array or a map of a DDL schema. What does not fit is null, unless the option `mode` is `FAILFAST`.",
    example: { sql: `from_json('{"ms":12}', 'ms INT, path STRING').ms`, result: "12" },
    display: ([json, schema]) => (/^\s*map\s*</i.test(schema) ? "entries" : `from_json(${json})`),
    row: fromJson,
  }),
  defineScalar({
    name: "to_json",
    params: [{ name: "value", type: "any" }, OPTIONS],
    coerce: ({ args, span }) => {
      if (isNested(args[0].type) || args[0].type.kind === "void") return args;
      const message = `to_json takes a struct, an array or a map, not ${typeName(args[0].type)}.`;
      throw typeMismatch("INVALID_JSON_SCHEMA", message, span, "Wrap the value in struct().");
    },
    returns: STRING,
    nullable: true,
    doc: "A struct, an array or a map as JSON. Null fields are left out, unless the option `ignoreNullFields` is `false`.",
    example: { sql: "to_json(named_struct('status', 404))", result: '{"status":404}' },
    display: ([value]) => `to_json(${value})`,
    row: (call) => jsonWriter(call.args[0].type, optionsAt(call, 1).options),
  }),
  defineScalar({
    name: "schema_of_json",
    params: [textParam("json", { literal: true, constant: true, exact: true }), OPTIONS],
    coerce: (call) => checkNotNull("schema_of_json", "json", call, 0),
    returns: STRING,
    doc: "The schema of a sample of JSON, in the form that `from_json` takes.",
    example: { sql: `schema_of_json('{"ms":[1.5]}')`, result: "STRUCT<ms: ARRAY<DOUBLE>>" },
    display: ([json]) => `schema_of_json(${json})`,
    row: (call) => (text: string) => {
      const { options } = optionsAt(call, 1);
      const json = text.trim() === "" ? null : new JsonReader(text).read();
      if (json === undefined) {
        throw new BlimpError({
          code: "MALFORMED_RECORD_IN_PARSING",
          message: `This is not JSON: ${text}`,
          span: call.span,
        });
      }
      const type = inferJsonType(json, options);
      return typeSql(finishJsonType(type) ?? (type.kind === "array" ? arrayOf(structOf([])) : structOf([])));
    },
  }),
  defineScalar({
    name: "json_array_length",
    params: [JSON_TEXT],
    returns: INT,
    nullable: true,
    doc: "The number of items in a JSON array, or null for anything else.",
    example: { sql: "json_array_length('[1, [2, 3]]')", result: "2" },
    row: () => (text: string) => {
      const json = firstValue(text);
      return Array.isArray(json) ? json.length : null;
    },
  }),
  defineScalar({
    name: "json_object_keys",
    params: [JSON_TEXT],
    returns: arrayOf(STRING),
    nullable: true,
    doc: "The keys of a JSON object, in order, or null for anything else.",
    example: { sql: `json_object_keys('{"b":1,"a":2}')`, result: "[b, a]" },
    row: () => (text: string) => {
      const json = firstValue(text);
      return json instanceof JsonObject ? json.keys : null;
    },
  }),
];
