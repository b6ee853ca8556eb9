import { BlimpError } from "../../../core/plan/errors";
import { constant, type Typed } from "../../../core/plan/typed";
import {
  BIGINT,
  DATE,
  type DataType,
  DOUBLE,
  INT,
  isFloating,
  isIntegral,
  isNumeric,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from "../../../core/plan/types";
import { type Long, toLong } from "../../../core/plan/values";
import { fromLocalMicros, toLocalMicros } from "../../../core/time/arithmetic";
import { MICROS_PER_SECOND } from "../../../core/time/calendar";
import { queryTime } from "../../../core/time/clock";
import { type Zone, zoneOf } from "../../../core/time/zone";
import { rescale } from "../../../core/values/decimal";
import { divideLong, floorDivideLong, multiplyLong, truncateToLong } from "../../../core/values/long";
import { numberVector } from "../../../core/vectors/build";
import { implicitCast, resolveCast } from "../cast/convert";
import { wrapper } from "../cast/integral";
import { floorDivide, scaleToWhole } from "../cast/vector";
import { type Call, defineMacro, defineScalar, type VectorFunction } from "../entry";
import { unexpectedType } from "../errors";
import { checkTimestamp } from "../operator/temporal";
import { ANY_TIMESTAMP, dateParam, sessionZone, textParam, timestampParam } from "./params";

/** Spark converts nothing but NULL for these functions. */
function unconverted(name: string, param: string, forNull: DataType, accepts: (type: DataType) => boolean) {
  return {
    name,
    params: [{ name: param, type: "any" }] as const,
    coerce({ args: [arg], settings, span }: Call) {
      if (accepts(arg.type)) return [arg];
      if (arg.type.kind === "void") return [resolveCast(arg, forNull, settings)];
      throw unexpectedType(name, param, forNull.kind === "timestamp" ? "a timestamp" : "a number", arg, span);
    },
  };
}

function defineToEpoch(name: string, unit: string, size: number) {
  return defineScalar({
    ...unconverted(name, "timestamp", TIMESTAMP, (type) => type.kind === "timestamp"),
    doc: `The ${unit} from the start of 1970 in UTC to a timestamp, rounded down.`,
    example: { sql: `${name}(TIMESTAMP '1970-01-01 00:01:00')`, result: String(60_000_000 / size) },
    returns: BIGINT,
    row: () => (micros: Long) => floorDivideLong(micros, size),
    vector:
      () =>
      ([input]) =>
        input.encoding === "numbers" ? floorDivide(input, size) : undefined,
  });
}

const scalingKernel =
  (size: number): VectorFunction =>
  ([input]) =>
    input.encoding === "numbers" ? scaleToWhole(input, size, TIMESTAMP, Number.MAX_SAFE_INTEGER) : undefined;

function defineFromEpoch(name: string, unit: string, size: number) {
  return defineScalar({
    name,
    params: [{ name: unit, type: "integral" }],
    doc: `The timestamp that many ${unit} after the start of 1970 in UTC.`,
    example: { sql: `${name}(${1_500_000 / size})`, result: "1970-01-01 00:00:01.5" },
    returns: TIMESTAMP,
    row: () => (count: Long) => checkTimestamp(multiplyLong(count, size)),
    vector: () => scalingKernel(size),
  });
}

function defineZoneShift(name: string, doc: string, result: string, shift: (micros: Long, zone: Zone) => Long) {
  return defineScalar({
    name,
    params: [timestampParam(), textParam("zone")],
    doc,
    example: { sql: `${name}('2025-06-17 12:00:00', 'Asia/Tokyo')`, result },
    returns: TIMESTAMP,
    row: () => (micros: Long, zone: string) => checkTimestamp(shift(micros, zoneOf(zone))),
  });
}

function exactMicros(seconds: bigint, scale: number): Long {
  const micros = rescale(seconds, scale, 6);
  if (rescale(micros, 6, scale) === seconds) return checkTimestamp(toLong(micros));
  const message = "A timestamp cannot hold parts of a microsecond.";
  throw new BlimpError({ code: "ARITHMETIC_OVERFLOW", message, hint: "Round the seconds to six places." });
}

/** A timestamp of either kind as the kind `type`, with the same count of microseconds: UTC stands in for no zone. */
export function withSameCount(time: Typed, type: DataType): Typed {
  if (time.type.kind === type.kind) return time;
  return { kind: "call", name: "other_timestamp", args: [time], type, nullable: time.nullable };
}

export const epochFunctions = [
  defineScalar({
    name: "other_timestamp",
    internal: true,
    params: [ANY_TIMESTAMP],
    doc: "The step that `withSameCount` adds.",
    returns: ({ args }) => (args[0].type.kind === "timestamp" ? TIMESTAMP_NTZ : TIMESTAMP),
    row: () => (micros: Long) => micros,
    vector:
      () =>
      ([input]) =>
        input,
  }),
  defineToEpoch("unix_seconds", "seconds", MICROS_PER_SECOND),
  defineToEpoch("unix_millis", "milliseconds", 1000),
  defineToEpoch("unix_micros", "microseconds", 1),
  defineScalar({
    name: "whole_seconds",
    internal: true,
    params: [timestampParam()],
    doc: "The seconds of `unix_timestamp`, which rounds toward 1970 where `unix_seconds` rounds down.",
    returns: BIGINT,
    row: () => (micros: Long) => divideLong(micros, MICROS_PER_SECOND),
    vector:
      () =>
      ([input], length) => {
        if (input.encoding !== "numbers") return undefined;
        const out = new Float64Array(length);
        for (let i = 0; i < length; i++) out[i] = Math.trunc(input.values[i] / MICROS_PER_SECOND) + 0;
        return numberVector(out, input.nulls);
      },
  }),
  defineScalar({
    ...unconverted("timestamp_seconds", "seconds", DOUBLE, isNumeric),
    doc: "The timestamp that many seconds after the start of 1970 in UTC. The seconds may have a fraction.",
    example: { sql: "timestamp_seconds(1.5)", result: "1970-01-01 00:00:01.5" },
    returns: TIMESTAMP,
    nullable: ({ args: [{ type, nullable }] }) => nullable || isFloating(type),
    row({ args: [{ type }] }) {
      if (type.kind === "decimal") return (seconds: bigint) => exactMicros(seconds, type.scale);
      if (isIntegral(type)) return (seconds: Long) => checkTimestamp(multiplyLong(seconds, MICROS_PER_SECOND));
      return (seconds: number) => (Number.isFinite(seconds) ? truncateToLong(seconds * MICROS_PER_SECOND) : null);
    },
    vector: () => scalingKernel(MICROS_PER_SECOND),
  }),
  defineScalar({
    name: "wrapped_seconds",
    internal: true,
    params: [{ name: "seconds", type: BIGINT }],
    doc: "The timestamp of `from_unixtime`, which wraps round where `timestamp_seconds` overflows.",
    returns: TIMESTAMP,
    row() {
      const wrap = wrapper(BIGINT);
      return (seconds: Long) => wrap(multiplyLong(seconds, MICROS_PER_SECOND));
    },
    vector: () => scalingKernel(MICROS_PER_SECOND),
  }),
  defineFromEpoch("timestamp_millis", "milliseconds", 1000),
  defineFromEpoch("timestamp_micros", "microseconds", 1),
  defineScalar({
    name: "unix_date",
    params: [{ ...dateParam(), exact: true }],
    doc: "The days from 1970-01-01 to a date.",
    example: { sql: "unix_date(DATE '1970-02-01')", result: "31" },
    returns: INT,
    row: () => (days: number) => days,
  }),
  defineScalar({
    name: "date_from_unix_date",
    params: [{ name: "days", type: INT }],
    doc: "The date that many days after 1970-01-01.",
    example: { sql: "date_from_unix_date(31)", result: "1970-02-01" },
    returns: DATE,
    row: () => (days: number) => days,
  }),
  defineZoneShift(
    "from_utc_timestamp",
    "Shifts a timestamp by a zone's offset, so that in UTC it reads as that zone's clocks did.",
    "2025-06-17 21:00:00",
    toLocalMicros,
  ),
  defineZoneShift(
    "to_utc_timestamp",
    "Undoes `from_utc_timestamp`: takes what a timestamp reads in UTC as a time on a zone's clocks.",
    "2025-06-17 03:00:00",
    fromLocalMicros,
  ),
  defineScalar({
    name: "convert_timezone",
    params: [
      { name: "sourceTz", type: STRING },
      { name: "targetTz", type: "any" },
      { name: "sourceTs", type: "any", optional: true },
    ],
    coerce(call) {
      const [source, target, time] =
        call.args.length === 2 ? [call.apply("current_timezone"), ...call.args] : call.args;
      return [
        source,
        implicitCast(target, STRING, call, "convert_timezone", "targetTz"),
        implicitCast(time, TIMESTAMP_NTZ, call, "convert_timezone", "sourceTs"),
      ];
    },
    doc: "What the clocks of `targetTz` read when those of `sourceTz` read `sourceTs`, as a TIMESTAMP_NTZ. With two arguments, `sourceTz` is left out, and is the session's zone.",
    example: { sql: "convert_timezone('UTC', 'Asia/Tokyo', '2025-06-17 12:00:00')", result: "2025-06-17 21:00:00" },
    display: (args) => `convert_timezone(${args.length === 2 ? "current_timezone(), " : ""}${args.join(", ")})`,
    returns: TIMESTAMP_NTZ,
    row: () => (source: string, target: string, local: Long) =>
      checkTimestamp(toLocalMicros(fromLocalMicros(local, zoneOf(source)), zoneOf(target))),
  }),
  defineMacro({
    name: "localtimestamp",
    params: [],
    doc: "What the clocks of the session's time zone read when the query began, as a TIMESTAMP_NTZ.",
    example: { sql: "localtimestamp() = CAST(now() AS TIMESTAMP_NTZ)", result: "true" },
    expand: (call) => constant(toLocalMicros(queryTime(call.settings), sessionZone(call)), TIMESTAMP_NTZ),
  }),
  defineMacro({
    name: "current_timestamp",
    aliases: ["now"],
    params: [],
    doc: "The time at which the query began.",
    example: { sql: "current_timestamp() = now()", result: "true" },
    expand: ({ settings }) => constant(queryTime(settings), TIMESTAMP),
  }),
  defineMacro({
    name: "current_date",
    aliases: ["curdate"],
    params: [],
    doc: "The date on which the query began, in the session's time zone.",
    example: { sql: "current_date() = to_date(now())", result: "true" },
    display: () => "current_date()",
    expand: (call) => constant(sessionZone(call).dateOf(queryTime(call.settings)), DATE),
  }),
  defineMacro({
    name: "current_timezone",
    params: [],
    doc: "The session's time zone.",
    example: { sql: "current_timezone()", result: "UTC" },
    expand: (call) => constant(sessionZone(call).id, STRING),
  }),
];
