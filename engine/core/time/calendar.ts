import type { Long } from "../plan/values";
import { addLong, floorDivideLong, multiplyLong } from "../values/long";

// The proleptic Gregorian calendar, by arithmetic alone. Days and seconds are counted from 1970-01-01.

export const SECONDS_PER_DAY = 86_400;
export const MICROS_PER_SECOND = 1_000_000;
export const MICROS_PER_MINUTE = 60 * MICROS_PER_SECOND;
export const MICROS_PER_HOUR = 60 * MICROS_PER_MINUTE;
export const MICROS_PER_DAY = 24 * MICROS_PER_HOUR;

export const MONTH_NAMES =
  "January February March April May June July August September October November December".split(" ");
export const DAY_NAMES = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");

/** Months and days count from 1. */
export type CivilDate = Readonly<{ year: number; month: number; day: number }>;

export const floorMod = (a: number, b: number) => a - Math.floor(a / b) * b;

const DAYS_PER_400_YEARS = 146_097;
/** From 0000-03-01. Starting the year in March puts the leap day last. */
const DAYS_BEFORE_1970 = 719_468;

export function daysOf(year: number, month: number, day: number): number {
  const y = month <= 2 ? year - 1 : year;
  const leapDays = Math.floor(y / 4) - Math.floor(y / 100) + Math.floor(y / 400);
  const sinceMarch = Math.floor((153 * (month <= 2 ? month + 9 : month - 3) + 2) / 5) + day - 1;
  return y * 365 + leapDays + sinceMarch - DAYS_BEFORE_1970;
}

export function civilOf(days: number): CivilDate {
  const era = Math.floor((days + DAYS_BEFORE_1970) / DAYS_PER_400_YEARS);
  const inEra = (days + DAYS_BEFORE_1970 - era * DAYS_PER_400_YEARS) | 0;
  const years = ((inEra - ((inEra / 1460) | 0) + ((inEra / 36_524) | 0) - ((inEra / 146_096) | 0)) / 365) | 0;
  const sinceMarch = inEra - (365 * years + (years >> 2) - ((years / 100) | 0));
  const months = ((5 * sinceMarch + 2) / 153) | 0;
  return {
    year: era * 400 + years + (months >= 10 ? 1 : 0),
    month: months >= 10 ? months - 9 : months + 3,
    day: sinceMarch - (((153 * months + 2) / 5) | 0) + 1,
  };
}

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

export const isValidDate = (year: number, month: number, day: number) =>
  month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);

/** Monday is 0. */
export const weekdayOf = (days: number) => floorMod(days + 3, 7);

export const dayOfYear = (days: number) => days - daysOf(civilOf(days).year, 1, 1) + 1;

/** An ISO week belongs to the year of its Thursday. */
export const thursdayOf = (days: number) => days - weekdayOf(days) + 3;

/** The day of the month is kept, unless the new month is too short for it. */
export function addMonths(days: number, months: number): number {
  const { year, month, day } = civilOf(days);
  const total = year * 12 + month - 1 + months;
  const newYear = Math.floor(total / 12);
  const newMonth = total - newYear * 12 + 1;
  return daysOf(newYear, newMonth, Math.min(day, daysInMonth(newYear, newMonth)));
}

/** A timestamp's whole seconds, rounded down. Unlike its microseconds, they always fit a number. */
export const secondsOf = (micros: Long) => floorDivideLong(micros, MICROS_PER_SECOND) as number;

/** The microseconds past `secondsOf`. */
export function fractionOf(micros: Long): number {
  return floorMod(typeof micros === "number" ? micros % MICROS_PER_SECOND : Number(micros % 1_000_000n), 1_000_000);
}

export const microsOf = (seconds: number, fraction = 0): Long =>
  addLong(multiplyLong(seconds, MICROS_PER_SECOND), fraction);
