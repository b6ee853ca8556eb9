import type { DataType } from "../../core/plan/types";
import type { Long, Value } from "../../core/plan/values";
import { microsOf, SECONDS_PER_DAY } from "../../core/time/calendar";
import { dateText } from "../../core/time/iso";
import { timestampFormatter, timestampNtzFormatter } from "../../core/time/pattern";
import { zoneOf } from "../../core/time/zone";
import type { Options } from "./format-options";

export type TimeFormats = Readonly<{
  timeZone: string;
  dateFormat?: string;
  timestampFormat?: string;
  timestampNtzFormat?: string;
}>;

/** `timeZone` is the session's. */
export const timeFormatsOf = (options: Options, timeZone: string): TimeFormats => ({
  timeZone: options.timezone ?? timeZone,
  dateFormat: options.dateformat,
  timestampFormat: options.timestampformat,
  timestampNtzFormat: options.timestampntzformat,
});

const CLOCK = "yyyy-MM-dd'T'HH:mm:ss.SSS";

/** Writes a date or either kind of timestamp as CSV and JSON do. */
export function timeWriter({ kind }: DataType, formats: TimeFormats): (value: Value) => string {
  const { timeZone, dateFormat, timestampFormat = `${CLOCK}XXX`, timestampNtzFormat = CLOCK } = formats;
  if (kind === "date") {
    if (!dateFormat) return (value) => dateText(value as number);
    const format = timestampFormatter(dateFormat, zoneOf("UTC"));
    return (value) => format(microsOf((value as number) * SECONDS_PER_DAY));
  }
  const format =
    kind === "timestamp"
      ? timestampFormatter(timestampFormat, zoneOf(timeZone))
      : timestampNtzFormatter(timestampNtzFormat);
  return (value) => format(value as Long);
}
