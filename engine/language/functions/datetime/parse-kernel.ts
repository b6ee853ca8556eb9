import type { Long } from "../../../core/plan/values";
import { MICROS_PER_SECOND } from "../../../core/time/calendar";
import { timestampFormatter } from "../../../core/time/pattern";
import { zoneOf } from "../../../core/time/zone";
import { type ClockDictionary, isClockDictionary } from "../../../core/vectors/clock-dictionary";
import { TextDictionary } from "../../../core/vectors/text-dictionary";
import type { CodedVector, NumberVector, Vector } from "../../../core/vectors/vector";

type Parse = (text: string) => Long | null;
type Clock = Pick<ClockDictionary, "secondsIfSameHour">;

const LAST_SECOND_OF_HOUR = 3599 * MICROS_PER_SECOND;

/**
 * Reads a text column by a pattern that has `mm:ss`. In a log, nearly every time differs from the one before in those
 * four digits alone, and so is settled with no string made and no calendar consulted.
 */
export function parseKernel(pattern: string, parse: Parse): (input: Vector) => NumberVector | undefined {
  const at = timestampFormatter(pattern, zoneOf("UTC"))(LAST_SECOND_OF_HOUR).indexOf("59:59");
  return (input) => {
    if (at < 0 || input.encoding !== "coded") return undefined;
    const { dictionary } = input;
    if (dictionary instanceof TextDictionary) return parseColumn(input, new ByteClock(dictionary), at, parse);
    return isClockDictionary(dictionary) ? parseColumn(input, dictionary, at, parse) : undefined;
  };
}

/** `at` is where `mm:ss` is expected. */
function parseColumn({ codes, dictionary, length }: CodedVector, clock: Clock, at: number, parse: Parse) {
  const values = new Float64Array(length);
  const nulls = new Uint8Array(length);
  // The last text that began a new hour, and the start of that hour: undefined until needed, NaN if it has none.
  let model = -1;
  let hour: number | undefined;
  for (let row = 0; row < length; row++) {
    const seconds = model < 0 ? -1 : clock.secondsIfSameHour(codes[row], model, at);
    if (seconds >= 0) {
      hour ??= startOfHour(dictionary.get(model) as string, at, parse);
      values[row] = hour + seconds * MICROS_PER_SECOND;
      if (!Number.isNaN(hour)) continue;
    }
    const text = dictionary.get(codes[row]) as string | null;
    const micros = text === null ? null : parse(text);
    if (typeof micros === "bigint") return undefined;
    values[row] = micros ?? 0;
    nulls[row] = +(micros === null);
    if (seconds < 0 && micros !== null) {
      model = codes[row];
      hour = undefined;
    }
  }
  return { encoding: "numbers", length, values, nulls: nulls.includes(1) ? nulls : null } as const;
}

/** Parsing both ends of the hour shows that those digits are its minutes and seconds, and that no clock changes in it. */
function startOfHour(text: string, at: number, parse: Parse): number {
  // Only in ASCII is a character's position that of its byte.
  if (/[^ -~]/.test(text)) return Number.NaN;
  const [first, last] = ["00:00", "59:59"].map((digits) => parse(text.slice(0, at) + digits + text.slice(at + 5)));
  return typeof first === "number" && last === first + LAST_SECOND_OF_HOUR ? first : Number.NaN;
}

const ZERO = 48;
const COLON = 58;

class ByteClock implements Clock {
  constructor(private readonly texts: TextDictionary) {}

  secondsIfSameHour(code: number, model: number, at: number): number {
    const { bytes, offsets } = this.texts;
    const start = offsets[code];
    const other = offsets[model];
    const size = offsets[code + 1] - start;
    if (size !== offsets[model + 1] - other || size < at + 5 || bytes[start + at + 2] !== COLON) return -1;
    for (let i = 0; i < at; i++) if (bytes[start + i] !== bytes[other + i]) return -1;
    for (let i = at + 5; i < size; i++) if (bytes[start + i] !== bytes[other + i]) return -1;
    const minutes = sexagesimal(bytes, start + at);
    const seconds = sexagesimal(bytes, start + at + 3);
    return minutes < 0 || seconds < 0 ? -1 : minutes * 60 + seconds;
  }
}

function sexagesimal(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] - ZERO;
  const ones = bytes[at + 1] - ZERO;
  return tens >= 0 && tens < 6 && ones >= 0 && ones < 10 ? tens * 10 + ones : -1;
}
