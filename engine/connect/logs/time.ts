// `formats/log/time.ts`, in Spark's built-ins. Spark's own patterns are stricter, and vary with the cluster's settings.

import { literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { MICROS_PER_SECOND } from "../../core/time/calendar";
import { MAX_OFFSET } from "../../core/time/zone";
import { MONTHS, timeExpressions, ZONE_HOURS } from "../../local/formats/log/time";
import { javaPattern } from "./java-regex";
import { bind, cases, firstOf, sql } from "./sql";

/** A part of a time by the name of its group, if the pattern has one. */
type Parts = (name: string) => Expr | undefined;

/** The time that a text gives, or null. `zone` is for a time that names none. */
export function instantOf(text: Expr, zone: string, pattern?: string): Expr {
  const micros = firstOf(timeExpressions(pattern).map((expression) => microsBy(expression, text, zone)));
  return bind(
    micros,
    (all) => sql`CASE WHEN abs(${all}) <= ${Number.MAX_SAFE_INTEGER} THEN timestamp_micros(${all}) END`,
  );
}

function microsBy(expression: RegExp, text: Expr, zone: string): Expr {
  const names = [...expression.source.matchAll(/\(\?<(\w+)>/g)].map(([, name]) => name);
  const replacement = names.map((_, i) => `\n$${i + 1}`).join("");
  const replaced = sql`regexp_replace(${text}, ${String.raw`\A(?>${javaPattern(expression)})\z`}, ${replacement})`;
  return bind(sql`split(${replaced}, ${"\n"})`, (texts) => {
    const parts: Parts = (name) => (names.includes(name) ? sql`get(${texts}, ${names.indexOf(name) + 1})` : undefined);
    const [epoch, fraction = literal("")] = [parts("epoch"), parts("fraction")];
    const micros = epoch
      ? epochMicros(epoch, fraction)
      : sql`${secondsOf(parts, zone)} * ${MICROS_PER_SECOND} + ${sixDigits(fraction)}`;
    return sql`CASE WHEN size(${texts}) = ${names.length + 1} THEN ${micros} END`;
  });
}

const int = (digits: Expr | undefined) => (digits ? sql`try_cast(${digits} AS INT)` : literal(0));

const sixDigits = (fraction: Expr) => int(sql`rpad(${fraction}, 6, '0')`);

/** The number of digits tells seconds from milliseconds, microseconds and nanoseconds. */
const epochMicros = (whole: Expr, fraction: Expr) =>
  sql`try_cast(rpad(concat(${whole}, ${fraction}), 15 + length(${whole}) % 3, '0') AS BIGINT)`;

function yearOf(parts: Parts): Expr {
  const short = parts("shortYear");
  return short ? sql`${int(short)} + if(${int(short)} < 69, 2000, 1900)` : int(parts("year"));
}

function monthOf(parts: Parts): Expr {
  const name = parts("monthName");
  return name ? sql`find_in_set(lower(${name}), ${[...MONTHS.keys()].join(",")})` : int(parts("month"));
}

function hourOf(parts: Parts): Expr {
  const [hour, half] = [int(parts("hour")), parts("half")];
  return half ? sql`${hour} % 12 + if(${half} = 'PM', 12, 0)` : hour;
}

function secondsOf(parts: Parts, zone: string): Expr {
  const fields = [yearOf(parts), monthOf(parts), int(parts("day")), hourOf(parts), int(parts("minute"))];
  const minuteIn = (id: string) => sql`unix_seconds(try_make_timestamp(${fields}, 0, ${id}))`;
  const [offset, zoneName, second] = [parts("zone"), parts("zoneName"), int(parts("second"))];
  const table = [...ZONE_HOURS].flatMap(([name, hours]) => [name, literal(hours)]);
  const hours = zoneName && sql`try_element_at(map(${table}), ${zoneName})`;
  const minute = cases(
    [
      ...(offset ? [[sql`${offset} <> ''`, sql`${minuteIn("UTC")} - ${offsetOf(offset)}`] as const] : []),
      ...(hours ? [[sql`${hours} IS NOT NULL`, sql`${minuteIn("UTC")} - ${hours} * 3600`] as const] : []),
    ],
    minuteIn(zone),
  );
  // A leap second counts as the one after it.
  return sql`CASE WHEN ${second} <= 60 THEN ${minute} + ${second} END`;
}

function offsetOf(text: Expr): Expr {
  const signed = sql`if(${text} = 'Z', 0, ${int(sql`rpad(translate(${text}, ' :', ''), 5, '0')`)})`;
  return bind(signed, (hhmm) => {
    const seconds = sql`${hhmm} DIV 100 * 3600 + ${hhmm} % 100 * 60`;
    return sql`CASE WHEN abs(${hhmm}) % 100 < 60 AND abs(${seconds}) <= ${MAX_OFFSET} THEN ${seconds} END`;
  });
}
