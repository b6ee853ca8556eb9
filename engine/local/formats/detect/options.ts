import { zoneOf } from "../../../core/time/zone";
import { separatorOf } from "../../../language/functions/csv/options";
import {
  badOption,
  checkEncoding,
  checkOptions,
  flagOf,
  type Options,
} from "../../../language/functions/format-options";
import type { DecimalMark } from "./numbers";

const OPTIONS = `encoding timeZone logFormat fields sep delimiter header skipLines inferSchema decimal dateFormat
  timestampFormat nullValue`.split(/\s+/);

/** Each option settles something that would otherwise be detected. */
export type FileOptions = ReturnType<typeof fileOptions>;

export function fileOptions(options: Readonly<Record<string, string>>, sessionZone: string) {
  checkOptions("file", options, OPTIONS);
  const given: Options = options;
  const { encoding, decimal, skiplines } = given;
  if (encoding !== undefined) checkEncoding(encoding);
  if (decimal !== undefined && decimal !== "." && decimal !== ",") throw badOption("decimal", decimal, '"." or ","');
  if (skiplines !== undefined && !/^\d+$/.test(skiplines)) throw badOption("skipLines", skiplines, "a whole number");
  return {
    encoding,
    zone: zoneOf(given.timezone ?? sessionZone),
    isLog: given.logformat !== undefined || given.fields !== undefined,
    separator: separatorOf(given),
    header: given.header === undefined ? undefined : flagOf(given, "header"),
    skipLines: skiplines === undefined ? undefined : Number(skiplines),
    inferSchema: flagOf(given, "inferSchema", true),
    decimal: decimal as DecimalMark | undefined,
    dateFormat: given.dateformat,
    timestampFormat: given.timestampformat,
    nullValue: given.nullvalue,
  };
}
