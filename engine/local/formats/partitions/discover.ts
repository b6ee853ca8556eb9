import { BlimpError } from "../../../core/plan/errors";
import type { Settings } from "../../../core/plan/settings";
import {
  BIGINT,
  DATE,
  type DataType,
  DOUBLE,
  decimalOf,
  field,
  INT,
  type Schema,
  STRING,
  TIMESTAMP,
  typeName,
} from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import type { FileInfo } from "../../../core/ports/host";
import { parseDate, parseTimestamp } from "../../../core/time/iso";
import { zoneOf } from "../../../core/time/zone";
import { MAX_PRECISION } from "../../../core/values/decimal";
import { fitsLong } from "../../../core/values/long";
import { caster } from "../../../language/functions/cast/caster";
import { commonType } from "../../../language/functions/cast/widen";

/** The name of a null's folder. */
export const NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__";

/** The columns that folders such as `method=GET` stand for, and their values by each file's path. */
export type Partitions = Readonly<{ schema: Schema; values: ReadonlyMap<string, readonly Value[]> }>;

type Folder = Readonly<{ name: string; text: string | null }>;

/** Only folders below one of the `roots` count. A column that is `declared` takes that type. */
export function discoverPartitions(
  files: readonly FileInfo[],
  roots: readonly string[],
  declared: Schema | undefined,
  settings: Settings,
): Partitions | undefined {
  const prefixes = roots.map((root) => (root.endsWith("/") ? root : `${root}/`));
  const folders = files.map(({ path }) => foldersOf(path, prefixes));
  const names = folders.map((each) => each.map(({ name }) => name.toLowerCase()).join(", "));
  if (names.every((each) => each === "")) return undefined;
  const odd = names.findIndex((each) => each !== names[0]);
  if (odd >= 0) {
    throw new BlimpError({
      code: "CONFLICTING_PARTITION_COLUMN_NAMES",
      message: `"${files[0].path}" is partitioned by ${names[0] || "nothing"}, but "${files[odd].path}" by ${names[odd] || "nothing"}.`,
      hint: "Read them separately, or move the stray file.",
    });
  }
  const schema = folders[0].map(({ name }, place) => {
    const given = declared?.find((column) => column.name.toLowerCase() === name.toLowerCase());
    return field(
      given?.name ?? name,
      given?.type ?? columnType(new Set(folders.map((each) => each[place].text)), settings),
    );
  });
  const casters = schema.map(({ type }) => caster(STRING, type, "try", settings));
  const valuesOf = ({ path }: FileInfo, i: number) =>
    folders[i].map(({ name, text }, place) => {
      const value = casters[place](text);
      if (value !== null || text === null) return value;
      throw new BlimpError({
        code: "INVALID_PARTITION_VALUE",
        message: `"${path}" has "${text}" for ${name}, which is not of type ${typeName(schema[place].type)}.`,
        hint: "Declare the column as a string, or leave it out of the schema.",
      });
    });
  return { schema, values: new Map(files.map((file, i) => [file.path, valuesOf(file, i)])) };
}

function foldersOf(path: string, prefixes: readonly string[]): Folder[] {
  const prefix = prefixes.find((each) => path.startsWith(each));
  const segments = prefix === undefined ? [] : path.slice(prefix.length).split("/").slice(0, -1);
  return segments.flatMap((segment) => {
    const [, name, text] = /^([^=]+)=(.*)$/s.exec(segment) ?? [];
    return name === undefined ? [] : { name: unescaped(name), text: text === NULL_PARTITION ? null : unescaped(text) };
  });
}

/** Spark escapes single characters, not the bytes of UTF-8. */
const unescaped = (text: string) =>
  text.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));

function columnType(texts: ReadonlySet<string | null>, settings: Settings): DataType {
  const types = [...texts].flatMap((text) => (text === null ? [] : valueType(text)));
  // A double would lose digits of these.
  const isLossy = types.includes(DOUBLE) && types.some(({ kind }) => kind === "bigint" || kind === "decimal");
  return types.length === 0 || isLossy || types.includes(STRING) ? STRING : (commonType(types, settings) ?? STRING);
}

function valueType(text: string): DataType {
  if (/^[+-]?\d+$/.test(text) && text.length <= MAX_PRECISION) {
    if ((Number(text) | 0) === Number(text)) return INT;
    return fitsLong(BigInt(text)) ? BIGINT : decimalOf(text.replace(/^[+-]/, "").length, 0);
  }
  if (/^(?:-?\d+\.\d+(?:E-?\d+)?|NaN|-?Infinity)$/.test(text)) return DOUBLE;
  if (/^\d{4}-\d\d-\d\d$/.test(text) && parseDate(text) !== null) return DATE;
  const isTime =
    /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(?:\.\d+)?$/.test(text) && parseTimestamp(text, zoneOf("UTC")) !== null;
  return isTime ? TIMESTAMP : STRING;
}
