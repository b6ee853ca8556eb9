import {
  civilOf,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  MONTH_NAMES,
} from "../../../core/time/calendar";
import { twoDigits } from "../../../core/time/zone";
import type { ClockDictionary } from "../../../core/vectors/clock-dictionary";
import { BATCH_ROWS, type Codes, type Dictionary, type Vector } from "../../../core/vectors/vector";
import { TimeShape, TimeStyle, ZoneShape } from "./opcodes";

/** Row `n` has code `n`. Every batch shares these. */
const OWN_ROW = Uint16Array.from({ length: BATCH_ROWS }, (_, row) => row);

/** Times as they were logged. A cell is a `TimeStyle`, or a code in `texts`; one number stands for every row. */
export function timeTexts(instants: Float64Array, cells: Codes | number, texts: Dictionary): Vector {
  const { length } = instants;
  return {
    encoding: "coded",
    length,
    codes: OWN_ROW.subarray(0, length),
    dictionary: new TimeTexts(instants, cells, texts),
  };
}

/** Writes the text again from the instant, so that it needs no memory of its own. */
class TimeTexts implements ClockDictionary {
  constructor(
    private readonly instants: Float64Array,
    private readonly cells: Codes | number,
    private readonly texts: Dictionary,
  ) {}

  get size(): number {
    return this.instants.length;
  }

  /** The instants are those of the `ts` column, if that is read too. */
  get sources() {
    return [this.instants, this.texts];
  }

  get byteLength(): number {
    return typeof this.cells === "number" ? 0 : this.cells.byteLength;
  }

  get(row: number) {
    const cell = this.cellAt(row);
    return cell & TimeStyle.Flag ? timeText(this.instants[row], cell) : this.texts.get(cell);
  }

  secondsIfSameHour(row: number, model: number, at: number): number {
    const style = this.cellAt(row);
    if (!(style & TimeStyle.Flag) || style !== this.cellAt(model) || digitsOf(style) > 0) return -1;
    if (at !== (shapeOf(style) === TimeShape.Common ? COMMON_MINUTES_AT : ISO_MINUTES_AT)) return -1;
    const shift = offsetOf(style) * MICROS_PER_MINUTE;
    const hour = Math.floor((this.instants[model] + shift) / MICROS_PER_HOUR) * MICROS_PER_HOUR;
    const past = this.instants[row] + shift - hour;
    return past >= 0 && past < MICROS_PER_HOUR ? Math.floor(past / MICROS_PER_SECOND) : -1;
  }

  private cellAt(row: number): number {
    return typeof this.cells === "number" ? this.cells : this.cells[row];
  }
}

const COMMON_MINUTES_AT = "05/Mar/2024:10:".length;
const ISO_MINUTES_AT = "2024-03-05T10:".length;

const offsetOf = (style: number) => (style & ((1 << TimeStyle.ZoneShift) - 1)) - TimeStyle.OffsetBias;
const shapeOf = (style: number): TimeShape => (style >> TimeStyle.ShapeShift) & 3;
const digitsOf = (style: number) => (style >> TimeStyle.DigitsShift) & 7;

/** Rows mostly share their day and style with the one before, and so all but the clock. */
let known = { day: Number.NaN, style: 0, date: "", zone: "" };

function timeText(instant: number, style: number): string {
  const offset = offsetOf(style);
  const local = instant + offset * MICROS_PER_MINUTE;
  const day = Math.floor(local / MICROS_PER_DAY);
  if (day !== known.day || style !== known.style) {
    const shape = shapeOf(style);
    known = {
      day,
      style,
      date: dateText(day, shape),
      zone: zoneText(offset, (style >> TimeStyle.ZoneShift) & 3, shape),
    };
  }
  const micros = local - day * MICROS_PER_DAY;
  const seconds = Math.floor(micros / MICROS_PER_SECOND);
  const digits = digitsOf(style);
  const fraction = digits ? `.${String(MICROS_PER_SECOND + (micros % MICROS_PER_SECOND)).slice(1, 1 + digits)}` : "";
  const clock = `${twoDigits(Math.floor(seconds / 3600))}:${twoDigits(Math.floor(seconds / 60) % 60)}:${twoDigits(seconds % 60)}`;
  return known.date + clock + fraction + known.zone;
}

function dateText(days: number, shape: TimeShape): string {
  const { year, month, day } = civilOf(days);
  if (shape === TimeShape.Common) return `${twoDigits(day)}/${MONTH_NAMES[month - 1].slice(0, 3)}/${year}:`;
  return `${year}-${twoDigits(month)}-${twoDigits(day)}${shape === TimeShape.Iso ? "T" : " "}`;
}

function zoneText(offset: number, zone: ZoneShape, shape: TimeShape): string {
  if (zone === ZoneShape.None || zone === ZoneShape.Z) return zone === ZoneShape.Z ? "Z" : "";
  const parts = [Math.floor(Math.abs(offset) / 60), Math.abs(offset) % 60].map(twoDigits);
  return (
    (shape === TimeShape.Common ? " " : "") + (offset < 0 ? "-" : "+") + parts.join(zone === ZoneShape.Colon ? ":" : "")
  );
}
