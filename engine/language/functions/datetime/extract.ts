import { BlimpError } from "../../../core/plan/errors";
import { suggest } from "../../../core/plan/suggest";
import { constant, type Typed } from "../../../core/plan/typed";
import { DATE, type DataType, DOUBLE, decimalOf, INT, STRING, TINYINT, typeName } from "../../../core/plan/types";
import type { Long, Value } from "../../../core/plan/values";
import { toLocalMicros } from "../../../core/time/arithmetic";
import { floorMod, MICROS_PER_MINUTE } from "../../../core/time/calendar";
import { type CalendarInterval, DAY_TIME_UNITS, UNIT_SIZE, YEAR_MONTH_UNITS } from "../../../core/time/interval";
import { divideLong, remainderLong } from "../../../core/values/long";
import { implicitCast } from "../cast/convert";
import { isInterval } from "../cast/rules";
import type { ResolvingCall } from "../entry";
import { defineMacro, defineScalar, type Param } from "../entry";
import { ANY_TIMESTAMP, textParam, zoneFor } from "./params";

/** Each field's own name, then its other spellings. */
const SPELLINGS = [
  "year y years yr yrs",
  "yearofweek",
  "quarter qtr",
  "month mon mons months",
  "week w weeks",
  "day d days",
  "dayofweek dow",
  "dayofweek_iso dow_iso",
  "doy",
  "hour h hours hr hrs",
  "minute m min mins minutes",
  "second s sec seconds secs",
].map((line) => line.split(" "));

const SECONDS = decimalOf(8, 6);

type Unit = keyof typeof UNIT_SIZE;

function unitsOf(type: DataType): readonly string[] {
  const all: readonly string[] = [...YEAR_MONTH_UNITS, ...DAY_TIME_UNITS];
  return "start" in type ? all.slice(all.indexOf(type.start), all.indexOf(type.end) + 1) : all;
}

function expandExtract(call: ResolvingCall): Typed {
  const [spelled, source] = call.args;
  if (spelled.kind !== "literal" || spelled.value === null) return constant(null, DOUBLE);
  const { apply } = call;
  const word = String(spelled.value);
  const field = SPELLINGS.find((names) => names.includes(word.toLowerCase()))?.[0];
  const ofInterval = isInterval(source.type) || source.type.kind === "calendarInterval";
  const fields = ofInterval ? unitsOf(source.type) : SPELLINGS.map(([name]) => name);
  if (field === undefined || !fields.includes(field)) {
    const message = `The type ${typeName(source.type)} has no field "${word}".`;
    throw new BlimpError({ code: "INVALID_EXTRACT_FIELD", message, hint: suggest(word, fields), span: call.span });
  }
  if (ofInterval) return apply("interval_field", constant(field, STRING), source);
  switch (field) {
    case "yearofweek": {
      const monday = apply("trunc", implicitCast(source, DATE, call, "extract", "source"), constant("week", STRING));
      return apply("year", apply("date_add", monday, constant(3, INT)));
    }
    case "dayofweek_iso":
      return apply("+", apply("weekday", source), constant(1, INT));
    case "week":
      return apply("weekofyear", source);
    case "doy":
      return apply("dayofyear", source);
    case "second":
      return apply("second_with_fraction", source);
    default:
      return apply(field, source);
  }
}

/** How many of each unit make the next larger one. */
const CYCLES: Partial<Record<Unit, number>> = { month: 12, hour: 24, minute: 60 };

function intervalField(unit: Unit, interval: Value): Value {
  let size = interval as Long;
  if (Array.isArray(interval)) {
    const [months, days, micros] = interval as unknown as CalendarInterval;
    if (unit === "day") return days + Number(divideLong(micros, UNIT_SIZE.day));
    size = unit === "year" || unit === "month" ? months : micros;
  }
  if (unit === "second") return BigInt(remainderLong(size, MICROS_PER_MINUTE));
  return remainderLong(divideLong(size, UNIT_SIZE[unit]), CYCLES[unit] ?? Infinity);
}

const PARAMS: Param[] = [
  { ...textParam("field"), constant: true },
  { name: "source", type: "any" },
];

export const extractFunctions = [
  defineMacro({
    name: "extract",
    params: PARAMS,
    doc: "One field of a date, a timestamp or an interval: YEAR, QUARTER, MONTH, WEEK, DAY, DOW, DOY, HOUR, MINUTE or SECOND. SECOND keeps its fraction.",
    example: { sql: "extract(HOUR FROM TIMESTAMP '2025-06-17 14:05:09')", result: "14" },
    display: ([field, source]) => `extract(${field} FROM ${source})`,
    expand: expandExtract,
  }),
  defineMacro({
    name: "date_part",
    aliases: ["datepart"],
    params: PARAMS,
    doc: "As `extract`, with the field as a string.",
    example: { sql: "date_part('minute', INTERVAL '2:45' HOUR TO MINUTE)", result: "45" },
    display: (args, name) => `${name}(${args.join(name === "datepart" ? " FROM " : ", ")})`,
    expand: expandExtract,
  }),
  defineScalar({
    name: "second_with_fraction",
    internal: true,
    params: [ANY_TIMESTAMP],
    doc: "The SECOND field of a timestamp.",
    returns: SECONDS,
    row(call) {
      const zone = zoneFor(call.args[0].type, call);
      return (micros: Long) =>
        BigInt(floorMod(Number(remainderLong(toLocalMicros(micros, zone), MICROS_PER_MINUTE)), MICROS_PER_MINUTE));
    },
  }),
  defineScalar({
    name: "interval_field",
    internal: true,
    params: PARAMS,
    doc: "One field of an interval.",
    returns({ args: [field] }) {
      const unit = field.kind === "literal" && field.value;
      return unit === "second" ? SECONDS : unit === "year" || unit === "day" ? INT : TINYINT;
    },
    row: () => intervalField,
  }),
];
