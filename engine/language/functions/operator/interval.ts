import { BlimpError } from "../../../core/plan/errors";
import { isAnsi, type Settings } from "../../../core/plan/settings";
import { type DataType, isFloating } from "../../../core/plan/types";
import { type Long, toLong, type Value } from "../../../core/plan/values";
import { MICROS_PER_DAY } from "../../../core/time/calendar";
import type { CalendarInterval } from "../../../core/time/interval";
import { divideRounded, pow10 } from "../../../core/values/decimal";
import { addLong, fitsLong, subtractLong, truncateToLong } from "../../../core/values/long";
import { overflow } from "../errors";

// Arithmetic within intervals. Unlike that of numbers, it fails on overflow in any mode.

export function checkInterval(size: Long, type: DataType): Long {
  if (type.kind === "yearMonthInterval" ? size >= -(2 ** 31) && size < 2 ** 31 : fitsLong(size)) return size;
  throw overflow("an interval", undefined, "INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION");
}

const intervalDividedByZero = () =>
  new BlimpError({
    code: "INTERVAL_DIVIDED_BY_ZERO",
    message: "An interval is divided by zero.",
    hint: "Use try_divide to get null instead.",
  });

export function negateInterval(interval: Value, type: DataType): Value {
  if (type.kind !== "calendarInterval") return checkInterval(subtractLong(0, interval as Long), type);
  return (interval as CalendarInterval).map((part) => subtractLong(0, part));
}

export function addIntervals(a: Value, b: Value, type: DataType): Value {
  if (type.kind !== "calendarInterval") return checkInterval(addLong(a as Long, b as Long), type);
  return (a as CalendarInterval).map((part, i) => addLong(part, (b as CalendarInterval)[i]));
}

/** Multiplies or divides an interval by a number, rounding half away from zero. */
export function intervalScaler(operator: "*" | "/", type: DataType, factorType: DataType, settings: Settings) {
  const unit = pow10(factorType.kind === "decimal" ? factorType.scale : 0);
  const scale = (size: Long, factor: number) => (operator === "*" ? Number(size) * factor : Number(size) / factor);
  return (interval: Value, factor: Long): Value => {
    if (operator === "/" && Number(factor) === 0) {
      if (type.kind === "calendarInterval" && !isAnsi(settings)) return null;
      throw intervalDividedByZero();
    }
    if (type.kind === "calendarInterval") {
      const [months, days, micros] = (interval as CalendarInterval).map((part) => scale(part, factor as number));
      return [months | 0, days | 0, truncateToLong(Math.round(micros + (days % 1) * MICROS_PER_DAY))];
    }
    if (isFloating(factorType)) {
      const size = scale(interval as Long, factor as number);
      if (!Number.isFinite(size)) throw overflow("an interval");
      return checkInterval(toLong(BigInt(Math.sign(size) * Math.round(Math.abs(size)))), type);
    }
    const [times, over] = operator === "*" ? [BigInt(factor), unit] : [unit, BigInt(factor)];
    return checkInterval(toLong(divideRounded(BigInt(interval as Long) * times, over)), type);
  };
}
