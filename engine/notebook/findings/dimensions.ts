import { call, column } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { sameName } from "../../core/plan/names";
import { type Field, isIntegral, type Schema } from "../../core/plan/types";

/** A way to tell requests apart, such as by client or by route. `key` is computed from the one column `source`. */
export type Dimension = Readonly<{ name: string; source: string; key: Expr; isExtra: boolean }>;

function standard(name: string, source: string, through?: string): Dimension {
  const key = through ? call(through, column(source)) : column(source);
  return { name, source, key, isExtra: false };
}

/** Of values that select the same requests, the one of the earlier dimension names them. */
const STANDARD: readonly Dimension[] = [
  standard("client", "ip_address"),
  standard("subnet", "ip_address", "subnet"),
  standard("route", "endpoint", "route"),
  standard("agent", "user_agent"),
  standard("referring site", "referer", "referer_host"),
  standard("method", "method"),
  standard("code", "response_code"),
  standard("host", "host"),
  standard("user", "user_id"),
  standard("forwarded for", "forwarded_for"),
  standard("protocol", "protocol"),
];

/** A column with one of these words in its name tells when a request came or what it cost, and not what caused it. */
const NOT_A_CAUSE = new RegExp(
  `(^|_)(${`time timestamp ts date datetime utc local msec second minute hour day weekday week month year
    duration latency elapsed overhead timer timers ms us rt urt uct uht taken
    bytes size length count line raw status substatus`.replace(/\s+/g, "|")})(_|$)`,
  "i",
);

const MOST_EXTRAS = 40;

function isExtra({ name, type }: Field): boolean {
  const isLabel = type.kind === "string" || type.kind === "boolean" || isIntegral(type);
  const words = name.replace(/([a-z])([A-Z])/g, "$1_$2");
  const isTaken = STANDARD.some((each) => sameName(each.source, name) || each.name === name);
  return isLabel && !isTaken && !name.startsWith("_") && !NOT_A_CAUSE.test(words);
}

/** The standard dimensions whose columns some rows have, and then one for each further column of labels. */
export function dimensionsOf(schema: Schema): Dimension[] {
  const countOf = (name: string) => schema.filter((each) => sameName(each.name, name)).length;
  const extras = schema
    .filter(isExtra)
    .slice(0, MOST_EXTRAS)
    .map(({ name }) => ({ name, source: name, key: column(name), isExtra: true }));
  // A name that a join has doubled cannot be used in a condition.
  return [...STANDARD, ...extras].filter(({ source }) => countOf(source) === 1);
}
