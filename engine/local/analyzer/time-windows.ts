import type { Frame } from "../../core/plan/expr";
import type { Settings } from "../../core/plan/settings";
import { type Attribute, constant, ref, type Typed } from "../../core/plan/typed";
import {
  BIGINT,
  CALENDAR_INTERVAL,
  type DataType,
  field,
  INT,
  isAnyTimestamp,
  STRING,
  structOf,
  TIMESTAMP,
} from "../../core/plan/types";
import { resolveCast } from "../../language/functions/cast/convert";
import { resolveCase } from "../../language/functions/conditional/case";
import { withSameCount } from "../../language/functions/datetime/epoch";
import { keyOf, predicate } from "../../language/functions/expressions";
import { resolveCall } from "../../language/functions/resolve";
import { constantValue, isConstant } from "../../language/functions/row";
import { extend, where } from "./build";
import type { CallExpr } from "./calls";
import { fail } from "./errors";
import { RUNNING } from "./frames";
import type { Node } from "./node";
import type { Env } from "./relation";
import type { Resolver } from "./resolver";
import type { Scope } from "./scope";

const DAY = 86_400_000_000;
const MOST_OVERLAPS = 10_000;

function checkArity({ name, args, span }: CallExpr, most: number): void {
  if (args.length >= 2 && args.length <= most) return;
  const message = `${name} takes ${most === 2 ? 2 : `2 to ${most}`} arguments, not ${args.length}.`;
  fail("WRONG_NUM_ARGS.WITHOUT_SUGGESTION", message, span, `Write ${name}(ts, '10 minutes').`);
}

function microseconds(duration: Typed, settings: Settings): number {
  const hint = "Write it as '10 minutes', '1 hour' or '7 days'. For months, use date_trunc.";
  const refuse = (message: string) => fail("CANNOT_PARSE_INTERVAL", message, undefined, hint);
  if (!isConstant(duration)) refuse("The length of a window must be a constant.");
  const given = constantValue(duration, settings);
  if (duration.type.kind === "dayTimeInterval" && given !== null) return Number(given);
  const isText = duration.type.kind === "string" || duration.type.kind === "calendarInterval";
  const interval = isText
    ? constantValue(resolveCast(duration, CALENDAR_INTERVAL, settings, { safe: true }), settings)
    : null;
  if (!Array.isArray(interval)) return refuse(`"${given}" is not a length of time.`);
  const [months, days, micros] = interval.map(Number);
  return months === 0 ? days * DAY + micros : refuse("A window cannot be months or years long, since those vary.");
}

/** A TIMESTAMP_NTZ gives windows of its own type. Anything else is read as a timestamp. */
const asTime = (given: Typed, settings: Settings) =>
  isAnyTimestamp(given.type) ? given : resolveCast(given, TIMESTAMP, settings);

/** Arithmetic on the microseconds of timestamps of a type, which no time zone touches. */
function clock(type: DataType, settings: Settings) {
  const call = (name: string, ...args: Typed[]) => resolveCall(name, args, settings);
  const micros = (count: number) => constant(count, BIGINT);
  const countOf = (time: Typed) => call("unix_micros", withSameCount(time, TIMESTAMP));
  const timeAt = (count: Typed) => withSameCount(call("timestamp_micros", count), type);
  const shift = (time: Typed, by: number) => timeAt(call("+", countOf(time), micros(by)));
  const bounds = (start: Typed, end: Typed): Typed => ({
    ...call("named_struct", constant("start", STRING), start, constant("end", STRING), end),
    type: structOf([field("start", type), field("end", type)]),
  });
  return { call, micros, countOf, timeAt, shift, bounds };
}

/** `window(time, length, slide?, offset?)`: each row goes to every window that holds its time, and a null to none. */
export function resolveTimeWindow(expr: CallExpr, scope: Scope, resolver: Resolver): Typed {
  checkArity(expr, 4);
  const { env } = resolver;
  const [given, ...durations] = resolver.resolveAll(expr.args, scope.inAggregate ?? scope);
  const time = resolver.once(asTime(given, env.settings));
  const { call, micros, countOf, timeAt, shift, bounds } = clock(time.type, env.settings);
  const [length, slide = length, offset = 0] = durations.map((duration) => microseconds(duration, env.settings));
  if (length <= 0 || slide <= 0)
    fail("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE", "A window must last, and slide, some time.");
  if (slide > length || Math.abs(offset) >= slide) {
    const message = "A window's slide can be no more than its length, and its offset must be less than its slide.";
    fail("DATATYPE_MISMATCH.PARAMETER_CONSTRAINT_VIOLATION", message);
  }
  const overlaps = Math.ceil(length / slide);
  if (overlaps > MOST_OVERLAPS) {
    fail(
      "DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE",
      `Each row would be in ${overlaps} windows.`,
      undefined,
      "Slide further.",
    );
  }

  const start = env.attribute(field("start", time.type));
  const attach = (all: Node, [at]: readonly Typed[]): Node => {
    const input = where(all, [predicate("isnotnull", at)]);
    const instant = countOf(at);
    const past = call("pmod", offset === 0 ? instant : call("-", instant, micros(offset)), micros(slide));
    const latest = timeAt(call("-", instant, past));
    if (overlaps === 1) return extend(input, [start], [latest]);
    const projections = Array.from({ length: overlaps }, (_, i) => [
      ...input.output.map(ref),
      shift(latest, -i * slide),
    ]);
    const expanded: Node = { kind: "expand", input, projections, output: [...input.output, start] };
    return length % slide === 0 ? expanded : where(expanded, [predicate("<", at, shift(ref(start), length))]);
  };
  const key = `window ${keyOf(time)} ${length} ${slide} ${offset}`;
  const [shared] = resolver.defer({ kind: "timeWindow", args: [time], outputs: [start], attach, span: expr.span }, key);
  return bounds(ref(shared), shift(ref(shared), length));
}

/**
 * `session_window(time, gap)`. Each row gets the start of its session, which is what the aggregation groups by, and the
 * end is an aggregate. The aggregation adds its other keys to the part's arguments.
 */
export function resolveSessionWindow(expr: CallExpr, scope: Scope, resolver: Resolver): Typed {
  checkArity(expr, 2);
  const { env } = resolver;
  const { span } = expr;
  const [given, gap] = resolver.resolveAll(expr.args, scope.inAggregate ?? scope);
  const time = resolver.once(asTime(given, env.settings));
  const { call, bounds } = clock(time.type, env.settings);
  if (gap.type.kind === "string" && isConstant(gap)) microseconds(gap, env.settings);
  const end = call("+", time, gap.type.kind === "string" ? resolveCast(gap, CALENDAR_INTERVAL, env.settings) : gap);

  const start = env.attribute(field("start", time.type));
  const attach = (input: Node, args: readonly Typed[]) => withSessionStart(input, args, start, env);
  const key = `session ${keyOf(end)}`;
  const [first] = resolver.defer({ kind: "sessionWindow", args: [time, end], outputs: [start], attach, span }, key);
  const outputs = [env.attribute(field("end", time.type))];
  const [last] = resolver.defer({ kind: "aggregate", call: latestOf(end), outputs, span }, `end of ${key}`);
  return bounds(ref(first), ref(last));
}

const latestOf = (time: Typed) => ({ name: "max", args: [time], type: time.type, distinct: false, ignoreNulls: false });

/** A row opens a session when its time is past the end of every earlier row's. */
function withSessionStart(all: Node, [time, end, ...partitionBy]: readonly Typed[], start: Attribute, env: Env): Node {
  const orderBy = [{ expr: time, descending: false, nullsFirst: true }];
  const running = (input: Node, of: Typed, frame: Frame<Typed>, result: Attribute): Node => {
    const calls = [{ ...latestOf(of), frame }];
    return { kind: "window", input, partitionBy, orderBy, calls, output: [...input.output, result] };
  };
  const openUntil = env.attribute(field("open_until", time.type));
  const earlier: Frame<Typed> = { ...RUNNING, end: { kind: "preceding", offset: constant(1, INT) } };
  const continues = { when: predicate("<=", time, ref(openUntil)), value: constant(null, time.type) };
  const opening = resolveCase([continues], time, env.settings);
  return running(running(where(all, [predicate("<", time, end)]), end, earlier, openUntil), opening, RUNNING, start);
}
