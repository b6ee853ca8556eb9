import { BlimpError } from "../../../core/plan/errors";
import { suggest } from "../../../core/plan/suggest";
import { type Schema, typeName } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { castText } from "../../../core/values/text";
import { isAtomic } from "../../../language/functions/cast/rules";
import { NULL_PARTITION } from "../partitions/discover";

/** Which columns name folders, and which go into the files. Both are places in the schema. */
export type Partitioning = Readonly<{
  keys: readonly number[];
  data: readonly number[];
  /** As in `method=GET/response_code=200/`. */
  folderOf(values: readonly Value[]): string;
}>;

/** The characters that Hive, and so Spark, will not have in a folder's name. */
const isEscaped = (char: string) => char < " " || "\"#%'*/:=?\\\x7f{[]^".includes(char);
const hex = (char: string) => char.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0");
const escaped = (text: string) => Array.from(text, (char) => (isEscaped(char) ? `%${hex(char)}` : char)).join("");

export function partitioningOf(schema: Schema, names: readonly string[], timeZone: string): Partitioning {
  refuseRepeats(schema.map(({ name }) => name));
  refuseRepeats(names);
  const keys = names.map((name) => placeOfKey(schema, name));
  const data = [...schema.keys()].filter((place) => !keys.includes(place));
  if (data.length === 0) {
    throw new BlimpError({
      code: keys.length > 0 ? "ALL_PARTITION_COLUMNS_NOT_ALLOWED" : "EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE",
      message: "No column is left to write into the files.",
      hint: "Select at least one that partitionBy does not name.",
    });
  }
  const segments = keys.map((place) => {
    const textOf = castText(schema[place].type, timeZone, false);
    const name = escaped(schema[place].name);
    return (value: Value) => `${name}=${(value !== null && escaped(textOf(value))) || NULL_PARTITION}/`;
  });
  return { keys, data, folderOf: (values) => segments.map((segment, i) => segment(values[i])).join("") };
}

function placeOfKey(schema: Schema, wanted: string): number {
  const names = schema.map(({ name }) => name);
  const place = names.findIndex((name) => name.toLowerCase() === wanted.toLowerCase());
  if (place < 0) {
    throw new BlimpError({
      code: "PARTITION_COLUMN_NOT_FOUND_IN_SCHEMA",
      message: `partitionBy names "${wanted}", but this DataFrame has no such column.`,
      hint: suggest(wanted, names),
    });
  }
  const { name, type } = schema[place];
  if (isAtomic(type) && !name.startsWith(".")) return place;
  throw new BlimpError({
    code: "INVALID_PARTITION_COLUMN_DATA_TYPE",
    message: `"${name}", of type ${typeName(type)}, cannot name a folder.`,
    hint: "Partition by text, a number, a date or a timestamp, whose name does not begin with a dot.",
  });
}

function refuseRepeats(names: readonly string[]): void {
  const lower = names.map((name) => name.toLowerCase());
  const repeated = names.find((_, place) => lower.indexOf(lower[place]) !== place);
  if (repeated === undefined) return;
  throw new BlimpError({
    code: "COLUMN_ALREADY_EXISTS",
    message: `The column "${repeated}" occurs twice.`,
    hint: "Rename or drop one of them before writing.",
  });
}
