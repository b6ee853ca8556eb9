import { isAnsi } from "../../../core/plan/settings";
import type { Typed } from "../../../core/plan/typed";
import { BIGINT, DATE, type DataType, isNumeric, STRING, TIMESTAMP, TIMESTAMP_NTZ } from "../../../core/plan/types";
import type { Long } from "../../../core/plan/values";
import { timestampFormatter, timestampNtzParser, timestampParser } from "../../../core/time/pattern";
import { implicitCast, resolveCast } from "../cast/convert";
import { isDatetime } from "../cast/rules";
import type { ResolvingCall } from "../entry";
import { defineMacro, defineScalar, type Signature, type TypedCall } from "../entry";
import { ansiError, unexpectedType } from "../errors";
import { rememberLast } from "../kernels";
import { withSameCount } from "./epoch";
import { constantText, formatKernel } from "./kernels";
import { FORMAT_WITH_DEFAULT, sessionZone, textParam, timestampParam } from "./params";
import { parseKernel } from "./parse-kernel";

const PARSER_POLICY = "spark.sql.legacy.timeParserPolicy";

const parserOf = (pattern: string, call: TypedCall) =>
  call.type.kind === "timestamp_ntz"
    ? timestampNtzParser(pattern)
    : timestampParser(pattern, sessionZone(call), call.settings[PARSER_POLICY]?.toUpperCase() === "LEGACY");

function defineParser(name: string, type: DataType) {
  const safe = name.startsWith("try_");
  return defineScalar({
    name,
    internal: true,
    params: [{ name: "text", type: STRING }, textParam("format")],
    doc: "Reads a timestamp by a pattern.",
    returns: type,
    nullable: ({ args, settings }) => safe || !isAnsi(settings) || args.some((arg) => arg.nullable),
    row(call) {
      const parserFor = rememberLast((pattern: string) => parserOf(pattern, call));
      const fails = !safe && isAnsi(call.settings);
      return (text: string, pattern: string) => {
        const micros = parserFor(pattern)(text);
        if (micros !== null || !fails) return micros;
        const message = `"${text.slice(0, 100)}" is not a time in the form "${pattern}".`;
        throw ansiError("CANNOT_PARSE_TIMESTAMP", message, "try_to_timestamp");
      };
    },
    vector(call) {
      const kernelFor = rememberLast((pattern: string) => parseKernel(pattern, parserOf(pattern, call)));
      return ([input, format]) => {
        const pattern = constantText(format);
        const result = pattern === undefined ? undefined : kernelFor(pattern)(input);
        // The row function knows which nulls are errors.
        return result?.nulls && !safe && isAnsi(call.settings) ? undefined : result;
      };
    },
  });
}

/** A date or a timestamp needs no format, and ignores one. */
function read(name: string, call: ResolvingCall, type: DataType): Typed {
  const { args, settings, span } = call;
  const [value, format] = args;
  const safe = name.startsWith("try_");
  const isEpoch = isNumeric(value.type) && !format && type.kind === "timestamp";
  const parsedType = type.kind === "date" ? TIMESTAMP : type;
  // Given a format, Spark goes to or from a TIMESTAMP_NTZ by way of UTC, and not of the session's zone.
  if (format && isDatetime(value.type) && [value.type, type].some(({ kind }) => kind === "timestamp_ntz")) {
    const time = value.type.kind === "date" ? resolveCast(value, TIMESTAMP, settings) : value;
    return resolveCast(withSameCount(time, parsedType), type, settings, { safe, span });
  }
  if (isDatetime(value.type) || isEpoch) return resolveCast(value, type, settings, { safe, span });
  if (format && type.kind === "timestamp" && value.type.kind !== "string" && value.type.kind !== "void") {
    throw unexpectedType(name, "value", "text, a date or a timestamp", value, span);
  }
  const text = implicitCast(value, STRING, call, name, "value");
  const parsed = format && call.apply(`${safe ? "try_" : ""}parse_${parsedType.kind}`, text, format);
  return resolveCast(parsed ?? text, type, settings, { safe, span });
}

function defineReader(name: string, type: DataType, doc: string, example: Signature["example"]) {
  return defineMacro({
    name,
    params: [
      { name: "value", type: "any" },
      { ...textParam("format"), optional: true },
    ],
    doc,
    example,
    expand: (call) => read(name, call, type),
  });
}

function unixTime(name: string, call: ResolvingCall): Typed {
  const { args, settings } = call;
  const micros = args.length > 0 ? read(name, call, TIMESTAMP) : call.apply("now");
  return { ...call.apply("whole_seconds", micros), nullable: micros.nullable || !isAnsi(settings) };
}

export const textFunctions = [
  defineReader(
    "to_timestamp",
    TIMESTAMP,
    "Reads a timestamp from text, by a pattern or else as a cast does. Text that does not match gives null, or fails in ANSI mode.",
    { sql: "to_timestamp('17/Jun/2025:14:05:09 +0200', 'dd/MMM/yyyy:HH:mm:ss Z')", result: "2025-06-17 12:05:09" },
  ),
  defineReader("try_to_timestamp", TIMESTAMP, "As `to_timestamp`, but text that does not match always gives null.", {
    sql: "try_to_timestamp('soon')",
    result: null,
  }),
  defineReader("to_timestamp_ltz", TIMESTAMP, "The same as `to_timestamp`.", {
    sql: "to_timestamp_ltz('2025-06-17 14:05:09+02:00')",
    result: "2025-06-17 12:05:09",
  }),
  defineReader(
    "to_timestamp_ntz",
    TIMESTAMP_NTZ,
    "As `to_timestamp`, but gives a TIMESTAMP_NTZ: the time as it was written, with any zone or offset dropped.",
    {
      sql: "to_timestamp_ntz('17/Jun/2025:14:05:09 +0200', 'dd/MMM/yyyy:HH:mm:ss Z')",
      result: "2025-06-17 14:05:09",
    },
  ),
  defineReader("to_date", DATE, "The date of a timestamp in the session's time zone, or a date read from text.", {
    sql: "to_date('17.06.2025', 'dd.MM.yyyy')",
    result: "2025-06-17",
  }),
  defineReader("try_to_date", DATE, "As `to_date`, but text that does not match always gives null.", {
    sql: "try_to_date('2025-02-30')",
    result: null,
  }),
  defineParser("parse_timestamp", TIMESTAMP),
  defineParser("parse_timestamp_ntz", TIMESTAMP_NTZ),
  defineParser("try_parse_timestamp", TIMESTAMP),
  defineScalar({
    name: "date_format",
    params: [timestampParam(), textParam("format")],
    doc: "Writes a timestamp by a pattern such as `yyyy-MM-dd HH:mm:ss`, in the session's time zone.",
    example: { sql: "date_format('2025-06-17 14:05:09', 'EEE d MMM, h:mm a')", result: "Tue 17 Jun, 2:05 PM" },
    returns: STRING,
    row(call) {
      const formatterFor = rememberLast((pattern: string) => timestampFormatter(pattern, sessionZone(call)));
      return (micros: Long, pattern: string) => formatterFor(pattern)(micros);
    },
    vector: (call) => formatKernel(sessionZone(call)),
  }),
  defineMacro({
    name: "from_unixtime",
    params: [{ name: "seconds", type: BIGINT }, FORMAT_WITH_DEFAULT],
    doc: "Writes a count of seconds since 1970 as text, in the session's time zone.",
    example: { sql: "from_unixtime(86400)", result: "1970-01-02 00:00:00" },
    expand({ args: [seconds, format], apply }) {
      const time = apply("wrapped_seconds", seconds);
      return { ...apply("date_format", time, format), nullable: true };
    },
  }),
  defineMacro({
    name: "unix_timestamp",
    params: [
      { name: "timestamp", type: "any", optional: true },
      { ...FORMAT_WITH_DEFAULT, exact: true },
    ],
    doc: "The seconds since 1970 of a timestamp, of text read by a pattern, or of the present.",
    example: { sql: "unix_timestamp('1970-01-02', 'yyyy-MM-dd')", result: "86400" },
    display: (args) => `unix_timestamp(${args.length === 1 ? "current_timestamp(), " : ""}${args.join(", ")})`,
    expand: (call) => unixTime("unix_timestamp", call),
  }),
  defineMacro({
    name: "to_unix_timestamp",
    params: [
      { name: "value", type: "any" },
      { ...FORMAT_WITH_DEFAULT, exact: true },
    ],
    doc: "As `unix_timestamp`, but the value is required.",
    example: { sql: "to_unix_timestamp('1970-01-01 00:01:00')", result: "60" },
    expand: (call) => unixTime("to_unix_timestamp", call),
  }),
];
