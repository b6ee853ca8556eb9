import { type TimeFormats, timeFormatsOf } from "../time-writer";
import type { Json } from "./parse";

/** The options of Spark's JSON source that bear on single values. */
export type JsonOptions = TimeFormats &
  Readonly<{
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
    ...timeFormatsOf(options, timeZone),
    ignoreNullFields: flag("ignorenullfields"),
    primitivesAsString: flag("primitivesasstring"),
    prefersDecimal: flag("prefersdecimal"),
    inferTimestamp: flag("infertimestamp"),
  };
}
