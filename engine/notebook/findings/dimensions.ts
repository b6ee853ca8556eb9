import { allOf, call, column } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { canLookUp } from "../../core/plan/lookups";
import { sameName } from "../../core/plan/names";
import type { Settings } from "../../core/plan/settings";
import { type Field, isIntegral, type Schema } from "../../core/plan/types";

/**
 * A way to tell requests apart, such as by client or by route. `key` is computed from the one column `source`. A place
 * is looked up from the client's address.
 */
export type Dimension = Readonly<{ name: string; source: string; key: Expr; isExtra: boolean; isPlace?: true }>;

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

const PLACES = [
  ["networks", standard("network", "ip_address", "ip_org")],
  ["countries", standard("country", "ip_address", "ip_country")],
] as const;

/** The place of a CDN's address is a data centre's, and says nothing of the visitor. */
const IS_VISITOR = call("isnull", call("cdn_name", column("ip_address")));

/** A request's value of a dimension. */
export const valueIn = ({ key, isPlace }: Dimension): Expr =>
  isPlace ? { kind: "case", branches: [{ when: IS_VISITOR, value: key }] } : key;

/** A test of a dimension's `key`, made to hold for just the requests that have that value. */
export const withGuard = ({ isPlace }: Dimension, test: Expr): Expr => (isPlace ? allOf([test, IS_VISITOR]) : test);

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
  // Which of a CDN's machines passed a request on is no cause of it.
  const isPeer = name === "proxy_address";
  return isLabel && !isTaken && !isPeer && !name.startsWith("_") && !NOT_A_CAUSE.test(words);
}

/** The standard dimensions whose columns some rows have, one for each further column of labels, and the places that are known. */
export function dimensionsOf(schema: Schema, settings: Settings): Dimension[] {
  const countOf = (name: string) => schema.filter((each) => sameName(each.name, name)).length;
  const extras = schema
    .filter(isExtra)
    .slice(0, MOST_EXTRAS)
    .map(({ name }) => ({ name, source: name, key: column(name), isExtra: true }));
  // A log that has its own column of countries knows better.
  const places = PLACES.filter(([topic, { name }]) => canLookUp(settings, topic) && countOf(name) === 0).map(
    ([, place]): Dimension => ({ ...place, isPlace: true }),
  );
  // A name that a join has doubled cannot be used in a condition.
  return [...STANDARD, ...extras, ...places].filter(({ source }) => countOf(source) === 1);
}
