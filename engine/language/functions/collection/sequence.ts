import { BlimpError, type Span } from "../../../core/plan/errors";
import { timeZoneOf } from "../../../core/plan/settings";
import { arrayOf, type DataType, isIntegral } from "../../../core/plan/types";
import type { Long, Value } from "../../../core/plan/values";
import { plusDays, plusMonths } from "../../../core/time/arithmetic";
import { MICROS_PER_DAY } from "../../../core/time/calendar";
import type { CalendarInterval } from "../../../core/time/interval";
import { type Zone, zoneOfType } from "../../../core/time/zone";
import { addLong, divideLong, multiplyLong, remainderLong, subtractLong } from "../../../core/values/long";
import { unify } from "../cast/convert";
import { isDatetime, isInterval } from "../cast/rules";
import { type Call, defineScalar } from "../entry";
import { typeMismatch } from "../errors";
import { checkedSize } from "./shapes";

function coerce(call: Call) {
  const [step] = call.args.slice(2);
  const timed = step && (isInterval(step.type) || step.type.kind === "calendarInterval");
  const args = unify({ ...call, args: timed ? call.args.slice(0, 2) : call.args }, "The arguments of sequence");
  if (isDatetime(args[0].type) ? timed || !step : isIntegral(args[0].type) && !timed)
    return timed ? [...args, step] : args;
  const message = "sequence takes whole numbers, or two dates or timestamps and an interval.";
  throw typeMismatch("SEQUENCE_WRONG_INPUT_TYPES", message, call.span);
}

/** How many steps of about `step` fit, once it is known that they lead from `start` toward `stop`. */
function countOf(start: Long, stop: Long, step: Long, span?: Span): number {
  if (start === stop) return 1;
  if (start < stop ? step > 0 : step < 0)
    return checkedSize(Number(subtractLong(stop, start)) / Number(step) + 1, span);
  const message = "The step of this sequence does not lead from its start to its stop.";
  throw new BlimpError({ code: "ILLEGAL_SEQUENCE_BOUNDARIES", message, hint: "Change the step's sign.", span });
}

function wholeSequence(start: Long, stop: Long, step: Long, span?: Span): Long[] {
  if (countOf(start, stop, step, span) === 1) return [start];
  const length = Number(divideLong(subtractLong(stop, start), step)) + 1;
  return Array.from({ length }, (_, i) => addLong(start, multiplyLong(step, i)));
}

function asCalendarInterval(step: Value, { kind }: DataType): CalendarInterval {
  if (kind === "calendarInterval") return step as CalendarInterval;
  if (kind === "yearMonthInterval") return [step as number, 0, 0];
  return [0, divideLong(step as Long, MICROS_PER_DAY) as number, remainderLong(step as Long, MICROS_PER_DAY)];
}

/** Each item is counted from the start, so that a series of months from the 31st returns to it. */
function timeSequence(start: Long, stop: Long, [months, days, micros]: CalendarInterval, zone: Zone, span?: Span) {
  const roughStep = addLong(multiplyLong(months * 28 + days, MICROS_PER_DAY), micros);
  countOf(start, stop, roughStep, span);
  const items = [start];
  while (start !== stop) {
    const i = items.length;
    const day = months === 0 && days === 0 ? start : plusDays(plusMonths(start, months * i, zone), days * i, zone);
    const item = addLong(day, multiplyLong(micros, i));
    if (roughStep > 0 ? item > stop : item < stop) break;
    checkedSize(items.push(item), span);
  }
  return items;
}

export const sequence = defineScalar({
  name: "sequence",
  params: [
    { name: "start", type: "any" },
    { name: "stop", type: "any" },
    { name: "step", type: "any", optional: true },
  ],
  coerce,
  returns: ({ args }) => arrayOf(args[0].type, false),
  doc: "The whole numbers, dates or timestamps from start to stop, both included. The step is 1, or a day, toward the stop.",
  example: { sql: "sequence(0, 20, 10)", result: "[0, 10, 20]" },
  row: ({ args, settings, span }) => {
    if (isIntegral(args[0].type)) {
      return (start: Long, stop: Long, step: Long = start <= stop ? 1 : -1) => wholeSequence(start, stop, step, span);
    }
    const zone = zoneOfType(args[0].type, timeZoneOf(settings));
    const times = (start: Long, stop: Long, step?: Value) => {
      const daily: CalendarInterval = [0, start <= stop ? 1 : -1, 0];
      return timeSequence(start, stop, step === undefined ? daily : asCalendarInterval(step, args[2].type), zone, span);
    };
    if (args[0].type.kind !== "date") return times;
    return (start: number, stop: number, step?: Value) =>
      times(zone.startOf(start), zone.startOf(stop), step).map((micros) => zone.dateOf(micros));
  },
});
