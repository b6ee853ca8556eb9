import { BlimpError } from "../../../core/plan/errors";
import { arrayOf, type DataType, field, type Schema, STRING, structOf, VOID } from "../../../core/plan/types";
import { finishJsonType, inferJsonType, mergeJsonTypes } from "../../../language/functions/json/infer";
import { MOST_DEPTH } from "../bytes/spark-types";
import type { PartRecords } from "../records/read";
import { LongNumbers, mayHoldLongNumber } from "./long-numbers";
import { objectsOf } from "./objects";
import type { JsonFileOptions } from "./options";

/** So many keys are data, not names: the file is a map. */
const MOST_KEYS = 20_480;

/** The columns of all records. `corruptColumn` is among them if any record is malformed. */
export async function inferSchema(
  pieces: AsyncIterable<PartRecords>,
  options: JsonFileOptions,
  corruptColumn: string | undefined,
  keepsDigits: boolean,
): Promise<Schema> {
  const longNumbers = new LongNumbers();
  const types = new Map<string, DataType>();
  for await (const { part, records } of pieces) {
    for (const { text, fault } of records) {
      const objects = fault ? [] : objectsOf(text, options.dialect);
      if (typeof objects === "string") {
        if (corruptColumn !== undefined) types.set(corruptColumn, STRING);
        continue;
      }
      for (const { keys, values } of objects) {
        for (const [i, key] of keys.entries()) {
          const own = inferJsonType(values[i], options.values);
          if (nestsBeyond(own, MOST_DEPTH)) throw tooDeep(part.name, key);
          const type = mergeJsonTypes(types.get(key) ?? VOID, own);
          types.set(key, type);
          if (types.size > MOST_KEYS || (type.kind === "struct" && type.fields.length > MOST_KEYS)) {
            throw tooManyKeys(part.name);
          }
        }
      }
      if (keepsDigits && mayHoldLongNumber(text)) longNumbers.add(objects);
    }
  }
  const found = longNumbers.keptIn(structOf([...types].map(([name, type]) => field(name, type))));
  const type = finishJsonType(options.dropFieldIfAllNull ? withoutVoids(found) : found);
  const schema = type?.kind === "struct" ? type.fields : [];
  checkDistinct(schema);
  return schema;
}

function checkDistinct(schema: Schema): void {
  const seen = new Map<string, string>();
  for (const { name } of schema) {
    const twin = seen.get(name.toLowerCase());
    seen.set(name.toLowerCase(), name);
    if (twin === undefined) continue;
    throw new BlimpError({
      code: "COLUMN_ALREADY_EXISTS",
      message: `The keys "${twin}" and "${name}" differ only in case, so they cannot both be columns.`,
      hint: "Declare the one that you need with .schema(), or read the file as text and use get_json_object.",
    });
  }
}

/** `finishJsonType` drops an empty struct, so one stands in for whatever was only ever null. */
function withoutVoids(type: DataType): DataType {
  if (type.kind === "array") return arrayOf(withoutVoids(type.element));
  if (type.kind === "struct") return structOf(type.fields.map(({ name, type }) => field(name, withoutVoids(type))));
  return type.kind === "void" ? structOf([]) : type;
}

function nestsBeyond(type: DataType, levels: number): boolean {
  if (type.kind === "array") return levels === 0 || nestsBeyond(type.element, levels - 1);
  return type.kind === "struct" && (levels === 0 || type.fields.some((each) => nestsBeyond(each.type, levels - 1)));
}

function tooDeep(file: string, key: string): BlimpError {
  return new BlimpError({
    code: "JSON_TOO_DEEP",
    message: `In "${file}", the value of "${key}" is nested more than ${MOST_DEPTH} levels deep.`,
    hint: "Declare that column as a string with .schema(), which keeps it as JSON text.",
  });
}

function tooManyKeys(file: string): BlimpError {
  return new BlimpError({
    code: "TOO_MANY_COLUMNS",
    message: `"${file}" has more than ${MOST_KEYS.toLocaleString("en-US")} different keys.`,
    hint: "Declare the columns that you need with .schema(), with a map for keys that are data.",
  });
}
