import { type DecimalType, isFloating } from "../../../core/plan/types";
import type { Long, Value } from "../../../core/plan/values";
import { fractionOf } from "../../../core/time/calendar";
import { compareStrings } from "../../../core/values/compare";
import { decimalText } from "../../../core/values/decimal";
import { floorDivideLong } from "../../../core/values/long";
import { MessageBuilder } from "./protobuf";
import { BucketStatistics, ColumnStatistics, Range, TimestampStatistics } from "./spec";
import type { Column } from "./types";

/** A longer text is recorded as a bound, so that the footer stays small. */
const LONGEST_TEXT = 256;
const LAST_CHARACTER = "\u{10FFFF}";

/** A column's statistics, for a stripe or for the file. */
export class Tally {
  count = 0;
  hasNull = false;
  /** Of doubles, or of booleans. A NaN shows only here, which is where readers look for it. */
  sum = 0;
  private min: Long | string | undefined;
  private max: Long | string | undefined;

  constructor(private readonly column: Column) {}

  addNumber(value: Long): void {
    if (Number.isNaN(value)) return;
    if (this.min === undefined || value < (this.min as Long)) this.min = value;
    if (this.max === undefined || value > (this.max as Long)) this.max = value;
  }

  addText(text: string): void {
    if (this.min === undefined || compareStrings(text, this.min as string) < 0) this.min = text;
    if (this.max === undefined || compareStrings(text, this.max as string) > 0) this.max = text;
  }

  merge(other: Tally): void {
    this.count += other.count;
    this.hasNull ||= other.hasNull;
    this.sum += other.sum;
    for (const bound of [other.min, other.max]) {
      if (typeof bound === "string") this.addText(bound);
      else if (bound !== undefined) this.addNumber(bound);
    }
  }

  toMessage(): MessageBuilder {
    const message = new MessageBuilder().count(ColumnStatistics.numberOfValues, this.count);
    const range = new MessageBuilder();
    const field = this.fill(range);
    if (field !== undefined) message.messages(field, [range]);
    return message.count(ColumnStatistics.hasNull, Number(this.hasNull));
  }

  /** Gives the field that holds this kind of statistics. */
  private fill(range: MessageBuilder): number | undefined {
    const { kind, type } = this.column;
    const both = <T extends Value>(write: (side: number, value: T) => void) => {
      if (this.min === undefined) return;
      write(Range.minimum, this.min as T);
      write(Range.maximum, this.max as T);
    };
    if (isFloating(type)) {
      // With only NaNs there is no bound, and readers take a missing one for 0.
      if (this.min === undefined && this.count > 0) return undefined;
      both<number>((side, value) => range.double(side, value));
      range.double(Range.sum, this.sum);
      return ColumnStatistics.doubleStatistics;
    }
    switch (kind) {
      case "BOOLEAN":
        range.counts(BucketStatistics.count, [this.sum]);
        return ColumnStatistics.bucketStatistics;
      case "BYTE":
      case "SHORT":
      case "INT":
      case "LONG":
      case "DATE":
        both<Long>((side, value) => range.signed(side, value));
        return kind === "DATE" ? ColumnStatistics.dateStatistics : ColumnStatistics.intStatistics;
      case "DECIMAL":
        both<bigint>((side, value) => range.text(side, decimalText(value, (type as DecimalType).scale)));
        return ColumnStatistics.decimalStatistics;
      case "STRING":
        both<string>((side, text) => writeText(range, side, text));
        return ColumnStatistics.stringStatistics;
      case "TIMESTAMP":
        both<Long>((side, micros) => writeTime(range, side === Range.maximum, micros));
        return ColumnStatistics.timestampStatistics;
      default:
        return undefined;
    }
  }
}

function writeText(range: MessageBuilder, side: number, text: string): void {
  const start = [...text.slice(0, 2 * LONGEST_TEXT)].slice(0, LONGEST_TEXT).join("");
  if (start === text || text.startsWith(LAST_CHARACTER, start.length)) range.text(side, text);
  else if (side === Range.minimum) range.text(Range.lowerBound, start);
  else range.text(Range.upperBound, start + LAST_CHARACTER);
}

function writeTime(range: MessageBuilder, isMax: boolean, micros: Long): void {
  const { minimumUtc, maximumUtc, minimumNanos, maximumNanos } = TimestampStatistics;
  range.signed(isMax ? maximumUtc : minimumUtc, floorDivideLong(micros, 1000));
  range.count(isMax ? maximumNanos : minimumNanos, (fractionOf(micros) % 1000) * 1000 + 1);
}
