import { isAnsi, type Settings, timeZoneOf } from "../../../core/plan/settings";
import {
  BIGINT,
  DATE,
  type DataType,
  DOUBLE,
  INT,
  isAnyTimestamp,
  isIntegral,
  isNumeric,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from "../../../core/plan/types";
import type { Long, Value } from "../../../core/plan/values";
import { plusDays, plusDayTime, plusMonths, toLocalMicros } from "../../../core/time/arithmetic";
import { addMonths, MICROS_PER_DAY } from "../../../core/time/calendar";
import { type CalendarInterval, DAY_TO_SECOND, YEAR_TO_MONTH } from "../../../core/time/interval";
import { type Zone, zoneOfType } from "../../../core/time/zone";
import { addLong, divideLong, fitsLong, multiplyLong, subtractLong } from "../../../core/values/long";
import { caster } from "../cast/caster";
import { castModeOf } from "../cast/convert";
import { isDatetime, isInterval } from "../cast/rules";
import { commonType } from "../cast/widen";
import { ansiError, overflow } from "../errors";
import { addIntervals, intervalScaler, negateInterval } from "./interval";
import { numericRow, type Operator } from "./numeric";

/** What an operator means for one pair of types, of which at least one is a date, a timestamp or an interval. */
export type Overload = Readonly<{
  /** What the two sides are converted to. Looking these up gives the same overload again. */
  operands: readonly [DataType, DataType];
  returns: DataType;
  row(): (left: never, right: never) => Value;
  /** The integral type whose own arithmetic gives the same answers, if there is one. */
  sameAs?: DataType;
  /** The column's name, where it is not `(left + right)`. */
  display?(left: string, right: string): string;
}>;

const isAnyInterval = (type: DataType) => isInterval(type) || type.kind === "calendarInterval";

/** Where the clocks never change, timestamps and day-time intervals are plain counts. */
const inFixedZone = (type: DataType, settings: Settings) =>
  zoneOfType(type, timeZoneOf(settings)).fixedOffset === undefined ? undefined : BIGINT;

export function temporalOverload(
  operator: Operator,
  a: DataType,
  b: DataType,
  settings: Settings,
): Overload | undefined {
  switch (operator) {
    case "+":
      return combined("+", a, b, settings) ?? shifted("+", a, b, settings) ?? swapped(shifted("+", b, a, settings));
    case "-":
      return combined("-", a, b, settings) ?? shifted("-", a, b, settings) ?? difference(a, b, settings);
    case "*":
      return scaled("*", a, b, settings) ?? swapped(scaled("*", b, a, settings));
    case "/":
      return scaled("/", a, b, settings);
    case "div":
      return isInterval(a) && a.kind === b.kind
        ? { operands: [a, b], returns: BIGINT, row: () => numericRow("div", BIGINT, BIGINT, castModeOf(settings)) }
        : undefined;
    default:
      return undefined;
  }
}

function swapped(overload: Overload | undefined): Overload | undefined {
  if (!overload) return undefined;
  const { operands, row, display } = overload;
  return {
    ...overload,
    operands: [operands[1], operands[0]],
    display: display && ((left, right) => display(right, left)),
    row() {
      const compute = row();
      return (left, right) => compute(right, left);
    },
  };
}

/** An interval plus or minus another. */
function combined(operator: "+" | "-", a: DataType, b: DataType, settings: Settings): Overload | undefined {
  const type = a.kind === "string" || b.kind === "string" ? undefined : commonType([a, b], settings);
  if (!type || !isAnyInterval(type)) return undefined;
  const row = (x: Value, y: Value) => addIntervals(x, operator === "+" ? y : negateInterval(y, type), type);
  return { operands: [type, type], returns: type, row: () => row };
}

function scaled(operator: "*" | "/", interval: DataType, factor: DataType, settings: Settings): Overload | undefined {
  if (!isAnyInterval(interval) || !(isNumeric(factor) || factor.kind === "string" || factor.kind === "void")) {
    return undefined;
  }
  const factorType = isNumeric(factor) && isInterval(interval) ? factor : DOUBLE;
  const widest = interval.kind === "dayTimeInterval" ? DAY_TO_SECOND : YEAR_TO_MONTH;
  const name = operator === "*" ? "multiply_interval" : "divide_interval";
  return {
    operands: [interval, factorType],
    returns: isInterval(interval) ? widest : interval,
    row: () => intervalScaler(operator, interval, factorType, settings),
    display: (left, right) => (isInterval(interval) ? `(${left} ${operator} ${right})` : `${name}(${left}, ${right})`),
  };
}

/** A date, a timestamp or text that holds one, moved by an interval or by a number of days. */
function shifted(operator: "+" | "-", start: DataType, by: DataType, settings: Settings): Overload | undefined {
  const sign = operator === "+" ? 1 : -1;
  if (isDatetime(start) && by.kind === "void" && sign > 0) return shifted(operator, start, DAY_TO_SECOND, settings);
  if (start.kind === "date" && isIntegral(by) && by.kind !== "bigint") {
    const display = (date: string, days: string) => `${sign > 0 ? "date_add" : "date_sub"}(${date}, ${days})`;
    return {
      operands: [DATE, INT],
      returns: DATE,
      sameAs: INT,
      display,
      row: () => (date: number, n: number) => (date + sign * n) | 0,
    };
  }
  if (start.kind === "date" && by.kind === "dayTimeInterval" && by.end === "day") {
    const count = (interval: string) => `extractansiintervaldays(${interval})`;
    return {
      operands: [DATE, by],
      returns: DATE,
      display: (date, interval) => `date_add(${date}, ${sign > 0 ? count(interval) : `(- ${count(interval)})`})`,
      row: () => (date: number, interval: Long) => date + sign * Number(divideLong(interval, MICROS_PER_DAY)),
    };
  }
  const isText = start.kind === "string" && by.kind !== "yearMonthInterval";
  if (!isAnyInterval(by) || !(isDatetime(start) || isText)) return undefined;
  const type = start.kind === "date" && by.kind === "dayTimeInterval" ? TIMESTAMP : start;
  return {
    operands: [type, by],
    returns: type,
    sameAs: isAnyTimestamp(type) && by.kind === "dayTimeInterval" ? inFixedZone(type, settings) : undefined,
    display: (left, right) => `${left} ${operator} ${right}`,
    row() {
      const move = mover(type, by, settings);
      return sign > 0 ? move : (value: never, interval: Value) => move(value, negateInterval(interval, by) as never);
    },
  };
}

export function checkTimestamp(micros: Long): Long {
  if (fitsLong(micros)) return micros;
  throw overflow("a timestamp", undefined, "DATETIME_OVERFLOW");
}

export function checkDate(days: number): number {
  if ((days | 0) === days) return days;
  throw overflow("a date");
}

function timestampMover(by: DataType, zone: Zone): (micros: Long, interval: never) => Long {
  if (by.kind === "dayTimeInterval") return (micros, interval: Long) => plusDayTime(micros, interval, zone);
  if (by.kind === "yearMonthInterval") return (micros, months: number) => plusMonths(micros, months, zone);
  return (micros, [months, days, time]: CalendarInterval) =>
    addLong(plusDays(plusMonths(micros, months, zone), days, zone), time);
}

function mover(type: DataType, by: DataType, settings: Settings): (start: never, interval: never) => Value {
  const zone = zoneOfType(type, timeZoneOf(settings));
  const move = timestampMover(by, zone);
  if (isAnyTimestamp(type)) return (micros: Long, interval) => checkTimestamp(move(micros, interval));
  if (type.kind === "string") {
    const read = caster(STRING, TIMESTAMP, castModeOf(settings), settings);
    const write = caster(TIMESTAMP, STRING, castModeOf(settings), settings);
    return (text: string, interval) => {
      const micros = read(text) as Long | null;
      return micros === null ? null : write(checkTimestamp(move(micros, interval)));
    };
  }
  if (by.kind === "yearMonthInterval") return (date: number, months: number) => checkDate(addMonths(date, months));
  return (date: number, interval: CalendarInterval) => {
    const [months, days, time] = interval;
    if (time === 0) return checkDate(addMonths(date, months) + days);
    if (!isAnsi(settings)) return zone.dateOf(move(zone.startOf(date), interval as never));
    throw ansiError("INVALID_INTERVAL_WITH_MICROSECONDS_ADDITION", "A date cannot be moved by part of a day.");
  };
}

/** The time between two dates or timestamps, by the zone's clocks: a day of 25 hours still counts as one. */
function difference(a: DataType, b: DataType, settings: Settings): Overload | undefined {
  // Outside ANSI mode, Spark reads text as a time only when a date is taken from it.
  const takesText = isAnsi(settings) || b.kind === "date";
  const readable = (type: DataType) =>
    isDatetime(type) || type.kind === "void" || (takesText && type.kind === "string");
  if (!readable(a) || !readable(b)) return undefined;
  if (isAnyTimestamp(a) || isAnyTimestamp(b)) {
    const type = a.kind === "timestamp_ntz" || b.kind === "timestamp_ntz" ? TIMESTAMP_NTZ : TIMESTAMP;
    return {
      operands: [type, type],
      returns: DAY_TO_SECOND,
      sameAs: inFixedZone(type, settings),
      row() {
        const zone = zoneOfType(type, timeZoneOf(settings));
        return (end: Long, start: Long) => subtractLong(toLocalMicros(end, zone), toLocalMicros(start, zone));
      },
    };
  }
  if (a.kind !== "date" && b.kind !== "date") return undefined;
  return {
    operands: [DATE, DATE],
    returns: { kind: "dayTimeInterval", start: "day", end: "day" },
    row: () => (end: number, start: number) => multiplyLong(end - start, MICROS_PER_DAY),
  };
}
