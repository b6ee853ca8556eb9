import { INT, STRING } from "../../../core/plan/types";
import type { Long } from "../../../core/plan/values";
import {
  civilOf,
  DAY_NAMES,
  dayOfYear,
  floorMod,
  MONTH_NAMES,
  secondsOf,
  thursdayOf,
  weekdayOf,
} from "../../../core/time/calendar";
import { defineScalar } from "../entry";
import { repeatingKernel } from "../kernels";
import { clockKernel } from "./kernels";
import { ANY_TIMESTAMP, dateParam, zoneFor } from "./params";

const exampleOf = (name: string, result: string) => ({ sql: `${name}('2025-06-17 14:05:09')`, result });

function defineDateField(names: string, doc: string, result: string, compute: (days: number) => number) {
  const [name, ...aliases] = names.split(" ");
  return defineScalar({
    name,
    aliases,
    params: [dateParam()],
    doc,
    example: exampleOf(name, result),
    returns: INT,
    row: () => compute,
    vector: () => repeatingKernel(compute),
  });
}

function defineDateName(name: string, doc: string, result: string, fullName: (days: number) => string) {
  return defineScalar({
    name,
    params: [dateParam()],
    doc,
    example: exampleOf(name, result),
    returns: STRING,
    row: () => (days: number) => fullName(days).slice(0, 3),
  });
}

function defineClockField(name: string, size: number, count: number, result: string) {
  return defineScalar({
    name,
    params: [ANY_TIMESTAMP],
    doc: `The ${name} of a timestamp in the session's time zone, from 0 to ${count - 1}.`,
    example: exampleOf(name, result),
    returns: INT,
    row(call) {
      const zone = zoneFor(call.args[0].type, call);
      return (micros: Long) => floorMod(Math.floor(zone.toLocal(secondsOf(micros)) / size), count);
    },
    vector: (call) => clockKernel(size, count, zoneFor(call.args[0].type, call)),
  });
}

export const fieldFunctions = [
  defineDateField("year", "The year of a date.", "2025", (days) => civilOf(days).year),
  defineDateField("quarter", "The quarter of a date, from 1 to 4.", "2", (days) => Math.ceil(civilOf(days).month / 3)),
  defineDateField("month", "The month of a date, from 1 to 12.", "6", (days) => civilOf(days).month),
  defineDateField("day dayofmonth", "The day of the month, from 1 to 31.", "17", (days) => civilOf(days).day),
  defineDateField("dayofyear", "The day of the year, from 1 to 366.", "168", dayOfYear),
  defineDateField(
    "dayofweek",
    "The day of the week: Sunday is 1 and Saturday 7.",
    "3",
    (days) => weekdayOf(days + 1) + 1,
  ),
  defineDateField("weekday", "The day of the week: Monday is 0 and Sunday 6.", "1", weekdayOf),
  defineDateField("weekofyear", "The ISO week number, from 1 to 53. Weeks start on Monday.", "25", (days) =>
    Math.ceil(dayOfYear(thursdayOf(days)) / 7),
  ),
  defineDateName("dayname", "The day of the week in three letters.", "Tue", (days) => DAY_NAMES[weekdayOf(days)]),
  defineDateName("monthname", "The month in three letters.", "Jun", (days) => MONTH_NAMES[civilOf(days).month - 1]),
  defineClockField("hour", 3600, 24, "14"),
  defineClockField("minute", 60, 60, "5"),
  defineClockField("second", 1, 60, "9"),
];
