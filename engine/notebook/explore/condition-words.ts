import { call } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { namesIn } from "../../core/plan/expr-walk";
import { dateText, parseTimestamp } from "../../core/time/iso";
import { parsePeriod } from "../../core/time/period";
import { zoneOf } from "../../core/time/zone";
import { instantText, microsAt } from "../../language/sql/literal-text";
import { sqlText } from "../../language/sql/sql-text";
import { countryName } from "../display/countries";
import { conjunctsOf } from "../display/expressions";
import { withoutZone } from "./any-zone";
import { argsOf, disjunctsOf, oppositeOf } from "./condition-text";
import { instantWords, rangeWords } from "./time-words";
import { combinedKeys, dropsNulls, listIn, ruledOutBy, withListsMerged } from "./value-lists";

// A filter's condition as a chip says it. What has no words stays SQL, part by part.

/** What a log's columns, and the usual functions of them, are called. */
const SUBJECTS = new Map(
  Object.entries({
    ip_address: "client",
    ip: "client",
    user_id: "user",
    response_code: "status",
    content_size: "size",
    response_time: "response time",
    user_agent: "agent",
    forwarded_for: "forwarded client",
    "trim(split_part(forwarded_for, ',', 1))": "forwarded client",
    ts: "time",
    _raw: "line",
    _file: "file",
    _line: "line number",
    "lower(_raw)": "line",
    "status_class(response_code)": "status",
    "url_path(endpoint)": "path",
    "route(endpoint)": "route",
    "regexp_extract(endpoint, '^/+[^/?]+/', 0)": "folder",
    "subnet(ip_address)": "network",
    "ip_country(ip_address)": "country",
    "ip_city(ip_address)": "city",
    "ip_asn(ip_address)": "ASN",
    asn: "ASN",
    "ip_org(ip_address)": "organisation",
    org: "organisation",
    "cdn_name(ip_address)": "CDN",
    cdn: "CDN",
    "proxy_name(ip_address, forwarded_for)": "proxy",
    "proxy_name(nvl(proxy_address, ip_address), forwarded_for)": "proxy",
    "referer_host(referer)": "referring site",
    "ua_browser(user_agent)": "browser",
    "ua_os(user_agent)": "system",
    "client_kind(user_agent)": "kind of client",
    "bot_name(user_agent)": "crawler",
    "bot_purpose(user_agent)": "crawler's purpose",
    "bot_source(user_agent, ip_address)": "crawler's source",
    "probe_kind(endpoint)": "probe",
    "to_date(ts)": "day",
    "hour(ts)": "hour",
    "dayname(ts)": "weekday",
    "date_format(ts, 'E')": "weekday",
    "date_format(ts, 'EEE')": "weekday",
    "date_format(ts, 'EEEE')": "weekday",
  }),
);

export const subjectNamed = (name: string) => SUBJECTS.get(name) ?? name;

/** A country's code reads as its name. */
export const valueNamed = (subject: string, value: string) => (subject === "country" && countryName(value)) || value;

/** Each test in words, and then its opposite. */
export const VERBS = new Map<string, readonly [string, string]>([
  ["=", ["is", "is not"]],
  ["<=>", ["is", "is not"]],
  [">", ["is above", "is not above"]],
  [">=", ["is at least", "is not at least"]],
  ["<", ["is below", "is not below"]],
  ["<=", ["is at most", "is not at most"]],
  ["in", ["is one of", "is none of"]],
  ["in_cidr", ["is in", "is not in"]],
  ["like", ["matches", "does not match"]],
  ["ilike", ["matches", "does not match"]],
  ["rlike", ["matches", "does not match"]],
  ["contains", ["contains", "does not contain"]],
  ["startswith", ["starts with", "does not start with"]],
  ["endswith", ["ends with", "does not end with"]],
  ["isnull", ["is missing", "is not missing"]],
  ["isnotnull", ["is not missing", "is missing"]],
  ["is_asset", ["is an asset", "is not an asset"]],
]);

/** A chart compares some columns as text, which says nothing to a reader. */
export const withoutTextCast = (key: Expr) => (key.kind === "cast" && key.type.kind === "string" ? key.input : key);

/** How much of a written time names one bucket of `date_trunc`. */
const WRITTEN_LENGTHS = new Map(Object.entries({ year: 4, month: 7, day: 10, hour: 13, minute: 16, second: 19 }));

/** Gives the words for one part of a condition. */
type Say = (negated: boolean, isInner: boolean) => string;

export const TIME_VERBS = new Map<string, readonly [string, string]>([
  [">", ["is after", "is not after"]],
  [">=", ["is from", "is before"]],
  ["<", ["is before", "is not before"]],
  ["<=", ["is up to", "is after"]],
]);

/** The "other" of a top list names every row above it, and the chip's tooltip has the code for whoever wants them all. */
const MOST_LISTED = 3;

function shortened(items: readonly string[], separator: string, last: string): string {
  if (items.length <= MOST_LISTED) return items.join(separator);
  return `${items.slice(0, MOST_LISTED - 1).join(separator)} ${last} ${items.length - MOST_LISTED + 1} more`;
}

/** `a <> b` of two columns, which reads best after what is said of their values. */
function differing(condition: Expr): readonly Expr[] | undefined {
  const opposite = oppositeOf(condition);
  const sides = opposite && (argsOf(opposite, "=") ?? argsOf(opposite, "<=>"));
  return sides?.every((side) => namesIn(side).length > 0) ? sides : undefined;
}

/** A panel leaves out the rows that lack its key. Beside a test of the same column, that goes without saying. */
function withoutGuards(conditions: readonly Expr[]): Expr[] {
  const tested = conditions.filter((each) => !argsOf(each, "isnotnull")).flatMap(namesIn);
  return conditions.filter(
    (each) => !argsOf(each, "isnotnull") || !namesIn(each).some((name) => tested.includes(name)),
  );
}

/** A panel gives a label to the rows that lack a value, or takes a log's dash for none. This is the value itself. */
function unlabelled(key: Expr): Expr | undefined {
  // `trafficKind()` lists its exceptions, and then falls back on the agent.
  if (key.kind === "case" && key.otherwise && argsOf(key.otherwise, "client_kind")) return key.otherwise;
  if (key.kind !== "call") return undefined;
  const [first, second, third] = key.args;
  if (second?.kind !== "literal") return undefined;
  if (/^(coalesce|nvl|ifnull|nullif)$/.test(key.name) && !third) return first;
  return key.name === "if" && second.value === null ? third : undefined;
}

class Speaker {
  constructor(private readonly zone: string) {}

  /** `isInner` puts brackets round words that have several parts. */
  words(expr: Expr, negated: boolean, isInner = false): string {
    const opposite = oppositeOf(expr);
    if (opposite) return this.words(opposite, !negated, isInner);
    const written = conjunctsOf(expr);
    const conditions = withListsMerged(withoutGuards(written), (key) => this.subject(key));
    if (negated && written.length > 1 && conditions.some(oppositeOf)) {
      const said = this.exceptions(conditions, written);
      return isInner ? `(${said})` : said;
    }
    if (conditions.length === 1 && conditions[0] !== expr) return this.words(conditions[0], negated, isInner);
    const isChoice = argsOf(expr, "or") !== undefined;
    const said = (isChoice ? this.choices(disjunctsOf(expr)) : this.parts(conditions)).map((say, _, { length }) =>
      say(negated && length === 1, isInner || length > 1),
    );
    if (said.length === 1) return said[0];
    const joined = isChoice ? shortened(said, " or ", "or") : said.join(" and ");
    if (isInner) return `${negated ? "not " : ""}(${joined})`;
    return negated ? `without: ${joined}` : joined;
  }

  /** The opposite of conditions of which some are negative. Those become exceptions, so that no "not" is in another. */
  private exceptions(conditions: readonly Expr[], written: readonly Expr[]): string {
    const hasPositive = !conditions.every(oppositeOf);
    const negative = conditions.filter((each) => oppositeOf(each) && !(hasPositive && differing(each)));
    const excepted = negative.map((each) => {
      const [key, ...values] = ruledOutBy(each) ?? [];
      if (!key || !dropsNulls(written, key)) return this.words(each, true, negative.length > 1);
      return `${this.subject(key)} is missing or ${values.length > 1 ? "one of " : ""}${this.values(values)}`;
    });
    if (!hasPositive) return excepted.join(", or ");
    const parts = this.parts(conditions.filter((each) => !negative.includes(each)));
    const left = `without: ${parts.map((say) => say(false, true)).join(" and ")}`;
    return excepted.length > 0 ? `${left}, except where ${excepted.join(", or ")}` : left;
  }

  /** Several values of one key read as a list, and the two sides of a range as all but that range. */
  private choices(options: readonly Expr[]): Say[] {
    const [below, above] = [argsOf(options[0], "<"), argsOf(options[1], ">=")];
    const gap = options.length === 2 && below && above && this.range(call(">=", ...below), call("<", ...above));
    if (gap) return [(negated, isInner) => gap(!negated, isInner)];
    const combined = combinedKeys(options)?.map((key) => this.subject(key));
    if (combined) {
      const count = `${options.length} ${combined.length === 2 ? "pairs" : "combinations"}`;
      return [(negated) => `${combined.join(" with ")} ${VERBS.get("in")?.[Number(negated)]} ${count}`];
    }
    const lists = options.map(listIn);
    const keys = new Set(lists.map((list) => list && this.sql(list[0])));
    if (keys.size > 1 || !lists[0]) return options.map((option) => this.inner(option));
    const args = [lists[0][0], ...lists.flatMap((list) => list?.slice(1) ?? [])];
    return [(negated) => this.test(call("in", ...args), negated)];
  }

  private inner(expr: Expr): Say {
    return (negated, isInner) => this.words(expr, negated, isInner);
  }

  /** A lower bound and the upper bound after it read as one range. */
  private parts(written: readonly Expr[]): Say[] {
    const isOneTest = written.length === 1 && !argsOf(written[0], "or");
    if (isOneTest) return [(negated) => this.test(written[0], negated)];
    const conditions = [...written.filter((each) => !differing(each)), ...written.filter(differing)];
    const parts: Say[] = [];
    for (let at = 0; at < conditions.length; at++) {
      const range = this.range(conditions[at], conditions[at + 1]);
      parts.push(range ?? this.difference(conditions[at], conditions[at - 1]) ?? this.inner(conditions[at]));
      if (range) at++;
    }
    return parts;
  }

  /** It does not repeat the subject of the condition before it. */
  private difference(condition: Expr, before: Expr | undefined): Say | undefined {
    const [subject, other] = differing(condition)?.map((side) => this.subject(side)) ?? [];
    if (other === undefined) return undefined;
    const [key] = (before && (ruledOutBy(before) ?? listIn(before))) ?? [];
    return () => `${key && this.subject(key) === subject ? "" : `${subject} `}differs from ${other}`;
  }

  /** The codes from 400 to 499 are a class, and have its name. */
  private span(key: Expr, low: Expr, high: Expr, isOpen: boolean, negated: boolean): string {
    const [subject, from, to] = [this.subject(key), this.value(low), this.value(high)];
    const isClass = subject === "status" && /^[1-5]00$/.test(from) && Number(to) - Number(from) === (isOpen ? 100 : 99);
    const said = isClass ? `${from[0]}xx` : `${from} to ${isOpen ? "under " : ""}${to}`;
    return `${subject} is ${negated ? "not " : ""}${said}`;
  }

  private range(lower: Expr, upper: Expr | undefined): Say | undefined {
    const [key, low] = argsOf(lower, ">=") ?? [];
    const isOpen = upper && argsOf(upper, "<");
    const [again, high] = isOpen ?? (upper && argsOf(upper, "<=")) ?? [];
    if (!low || !high || this.sql(key) !== this.sql(again)) return undefined;
    const [from, to] = [this.time(low), this.time(high)];
    if (isOpen && from !== undefined && to !== undefined) return (negated) => this.period(key, from, to, negated);
    return (negated) => this.span(key, low, high, Boolean(isOpen), negated);
  }

  /** The request's own time goes without saying. */
  private period(key: Expr, from: number, to: number, negated: boolean): string {
    const words = (negated ? "not " : "") + rangeWords(from, to, this.zone);
    return namesIn(key).includes("ts") ? words : `${this.subject(key)} is ${words}`;
  }

  private test(expr: Expr, negated: boolean): string {
    const [key, ...values] = expr.kind === "call" ? expr.args : [];
    const name = expr.kind === "call" && key ? expr.name : "";
    if (name === "between") return this.span(key, values[0], values[1], false, negated);
    const asksWhose = /^is(not)?null$/.test(name) && ["proxy", "CDN"].includes(this.subject(key));
    if (asksWhose) return `client is ${negated === (name === "isnull") ? "a" : "no"} ${this.subject(key)}`;
    const verb = VERBS.get(name)?.[Number(negated)];
    if (!verb) return negated ? `not (${this.sql(expr)})` : this.sql(expr);
    const time = values.length === 1 ? this.time(values[0]) : undefined;
    const end =
      time !== undefined && (name === "=" || name === "<=>") ? this.bucketEnd(key, values[0], time) : undefined;
    if (time !== undefined && end !== undefined) return this.period(key, time, end, negated);
    const timeVerb = time === undefined ? undefined : TIME_VERBS.get(name)?.[Number(negated)];
    const subject = this.subject(key);
    return `${subject} ${timeVerb ?? verb} ${this.values(values, subject)}`.trimEnd();
  }

  private values(values: readonly Expr[], subject = ""): string {
    const said = values.map((each) => valueNamed(subject, this.value(each)));
    return shortened(said, ", ", "and");
  }

  /** Where the bucket that starts at `time` ends, if the key is a day or a truncated time. */
  private bucketEnd(key: Expr, value: Expr, time: number): number | undefined {
    const [unit] = argsOf(key, "date_trunc") ?? [];
    const isDate = "type" in value && value.type.kind === "date";
    const length = WRITTEN_LENGTHS.get(isDate ? "day" : unit?.kind === "literal" ? `${unit.value}`.toLowerCase() : "");
    if (length === undefined) return undefined;
    const written = `${instantText(microsAt(time), this.zone).slice(0, 16)}:00`.slice(0, length);
    const period = parsePeriod(written, zoneOf(this.zone));
    return period ? time + (Number(period.to) - Number(period.from)) / 1000 : undefined;
  }

  private subject(expr: Expr): string {
    const key = withoutTextCast(expr);
    const inner = unlabelled(key);
    return inner ? this.subject(inner) : subjectNamed(this.sql(key));
  }

  private value(expr: Expr): string {
    const time = this.time(expr);
    if (time !== undefined) return instantWords(time, this.zone);
    if (expr.kind === "column") return this.subject(expr);
    if (expr.kind === "literal" && expr.value === null) return "missing";
    const isVisible = expr.kind === "literal" && typeof expr.value === "string" && /^\P{C}+$/u.test(expr.value);
    return isVisible ? String(expr.value) : this.sql(expr);
  }

  /** In milliseconds. A date is its midnight. */
  private time(expr: Expr): number | undefined {
    const written = expr.kind === "cast" && expr.literal ? expr.input : expr;
    if (written.kind !== "literal" || !("type" in expr) || !/^(date|timestamp)$/.test(expr.type.kind)) return undefined;
    const { value, type } = written;
    const text = type.kind === "date" ? dateText(Number(value)) : String(value);
    const micros = type.kind === "timestamp" ? value : parseTimestamp(text, zoneOf(this.zone));
    return micros === null ? undefined : Number(micros) / 1000;
  }

  private sql(expr: Expr): string {
    return sqlText(expr, this.zone);
  }
}

/** An hour or a weekday that was picked in another zone than this one says which. */
export function conditionWords(condition: Expr, zone: string): string {
  const { expr, zone: named = zone } = withoutZone(condition);
  return new Speaker(zone).words(expr, false) + (named === zone ? "" : ` (${named})`);
}
