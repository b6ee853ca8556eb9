import type { DecimalType } from "../../../core/plan/types";
import type { Long, Value } from "../../../core/plan/values";
import { microsOf } from "../../../core/time/calendar";
import type { Zone } from "../../../core/time/zone";
import { parseDecimal, toDecimalType } from "../../../core/values/decimal";
import type { Statistics } from "../lake/format";
import type { Message } from "./protobuf";
import { BucketStatistics, ColumnStatistics, Range, TimestampStatistics, WriterVersion } from "./spec";
import type { Tail } from "./tail";
import { FIRST_MODERN_SECOND, fromJulian } from "./times";
import type { Column } from "./types";

/** `zone` is the writer's, if the file has timestamps that depend on it. */
export type Origin = Pick<Tail, "writerVersion" | "isJulian"> & Readonly<{ zone?: Zone }>;

const LONGEST_DECIMAL_TEXT = 80;
/** More than the clocks go back at once. */
const CLOCK_CHANGE_SECONDS = 3 * 3600;

/** The statistics of a top-level column, over `rows` rows. Bounds that the writer may have got wrong are left out. */
export function readStatistics(column: Column, message: Message | undefined, rows: number, origin: Origin): Statistics {
  if (!message?.has(ColumnStatistics.numberOfValues)) return {};
  const values = message.count(ColumnStatistics.numberOfValues);
  if (values > rows) return {};
  const nulls = rows - values;
  // A writer that keeps no statistics may still write a count of 0.
  if (nulls > 0 && message.count(ColumnStatistics.hasNull) === 0) return {};
  const [min, max] = values === 0 ? [] : boundsOf(column, message, values, origin);
  return { min, max, nulls };
}

function boundsOf(column: Column, message: Message, values: number, origin: Origin): (Value | undefined)[] {
  const both = (field: number, read: (range: Message, side: number) => Value | undefined) => {
    const range = message.message(field);
    return range ? [read(range, Range.minimum), read(range, Range.maximum)] : [];
  };
  switch (column.kind) {
    case "BOOLEAN": {
      const [trues] = message.message(ColumnStatistics.bucketStatistics)?.counts(BucketStatistics.count) ?? [];
      return trues === undefined ? [] : [trues === values, trues > 0];
    }
    case "BYTE":
    case "SHORT":
    case "INT":
    case "LONG":
      return both(ColumnStatistics.intStatistics, (range, side) => range.signed(side));
    case "FLOAT":
    case "DOUBLE":
      return both(ColumnStatistics.doubleStatistics, (range, side) => range.double(side));
    case "STRING":
    case "VARCHAR":
    case "CHAR":
      if (origin.writerVersion < WriterVersion.HIVE_8732) return [];
      return both(
        ColumnStatistics.stringStatistics,
        (range, side) => range.text(side) ?? range.text(side === Range.minimum ? Range.lowerBound : Range.upperBound),
      );
    case "DECIMAL":
      if (origin.writerVersion < WriterVersion.ORC_517) return [];
      return both(ColumnStatistics.decimalStatistics, (range, side) =>
        decimalBound(range.text(side), column.type as DecimalType),
      );
    case "DATE":
      return both(ColumnStatistics.dateStatistics, (range, side) => {
        const days = range.signed(side);
        if (typeof days !== "number") return undefined;
        return origin.isJulian ? fromJulian(days) : days;
      });
    case "TIMESTAMP":
    case "TIMESTAMP_INSTANT":
      return both(ColumnStatistics.timestampStatistics, (range, side) =>
        timeBound(
          range,
          side === Range.maximum,
          origin.isJulian,
          column.kind === "TIMESTAMP" ? origin.zone : undefined,
        ),
      );
    default:
      return [];
  }
}

function decimalBound(text: string | undefined, type: DecimalType): bigint | undefined {
  const isPlain = text !== undefined && text.length <= LONGEST_DECIMAL_TEXT && /^-?\d+(\.\d+)?$/.test(text);
  const decimal = isPlain ? parseDecimal(text) : null;
  return (decimal && toDecimalType(decimal, type)) ?? undefined;
}

/** A bound is the time on the writer's clock, in milliseconds, and then one more than the nanoseconds beyond. */
function timeBound(range: Message, isMax: boolean, isJulian: boolean, zone: Zone | undefined): Long | undefined {
  const millis = range.signed(isMax ? TimestampStatistics.maximumUtc : TimestampStatistics.minimumUtc);
  if (typeof millis !== "number") return undefined;
  const local = Math.floor(millis / 1000);
  const nanos = range.count(isMax ? TimestampStatistics.maximumNanos : TimestampStatistics.minimumNanos);
  if ((isJulian && local < FIRST_MODERN_SECOND) || nanos > 1e6) return undefined;
  const micros = nanos > 0 ? Math.floor((nanos - 1) / 1000) : isMax ? 999 : 0;
  let seconds = zone?.toInstant(local) ?? local;
  if (isMax && zone) seconds = zone.toInstant(local, zone.offsetAt(seconds + CLOCK_CHANGE_SECONDS));
  // Other writers store the last second of 1969 as the first of 1970.
  if (isMax && (seconds === -1 || seconds === 0)) return microsOf(1);
  return microsOf(seconds, (millis - local * 1000) * 1000 + micros);
}
