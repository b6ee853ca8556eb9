import type { Json } from "./parse";

/** The options of Spark's JSON source that bear on single values. */
export type JsonOptions = Readonly<{
  timeZone: string;
  dateFormat?: string;
  timestampFormat?: string;
  /** Writing leaves out a struct's null fields, unless this is false. */
  ignoreNullFields?: boolean;
  primitivesAsString?: boolean;
  prefersDecimal?: boolean;
  inferTimestamp?: boolean;
  /** The text of a value as it was written, which a string column of a file keeps. */
  sourceOf?(json: Json): string | undefined;
}>;

/** From options whose keys are in lower case. `timeZone` is the session's. */
export function jsonOptions(options: Readonly<Record<string, string | undefined>>, timeZone: string): JsonOptions {
  const flag = (key: string) => (options[key] === undefined ? undefined : options[key].toLowerCase() === "true");
  return {
    timeZone: options.timezone ?? timeZone,
    dateFormat: options.dateformat,
    timestampFormat: options.timestampformat,
    ignoreNullFields: flag("ignorenullfields"),
    primitivesAsString: flag("primitivesasstring"),
    prefersDecimal: flag("prefersdecimal"),
    inferTimestamp: flag("infertimestamp"),
  };
}
