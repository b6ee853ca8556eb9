import { allOf, call, cast, column, isNotTrue, literal, typedLiteral } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { mapExpr } from "../../core/plan/expr-walk";
import { DATE, type DataType, INT, isFloating, isNumeric, STRING, TIMESTAMP } from "../../core/plan/types";
import { SECONDS_PER_DAY, secondsOf } from "../../core/time/calendar";
import { type Zone, zoneOf } from "../../core/time/zone";
import { parseNetwork } from "../functions/log/address";
import { parseExpression } from "../sql/parse";
import { type Columns, findField, POSITION_COLUMNS, type SearchField, unknownField } from "./fields";
import { searchedPeriod, withOffset } from "./periods";
import { invalidSearch, parseSearch, rewriteTerms, type Term } from "./terms";

// A search as an ordinary condition. Both backends run this same one, so they give the same rows.

/** What is searched. `whyNoLines` is absent if the rows have `_raw`. */
export type Searched = Readonly<{ columns: Columns; timeZone: string; whyNoLines?: NoLines }>;

const NO_LINES = {
  lost: {
    reason: "these rows have none: they were grouped or combined, or were not read from a text file",
    mend: "Search the log before a groupBy, a distinct or a union",
  },
  spark: {
    reason: "on Spark only the rows of a log or a text file have them",
    mend: "Run it without Spark",
  },
  several: {
    reason: "these rows are joined from the lines of several files",
    mend: "Search before the join",
  },
};

export type NoLines = keyof typeof NO_LINES;

function wordCondition(word: string, { whyNoLines }: Searched): Expr {
  if (!whyNoLines) return call("contains", call("lower", column("_raw")), literal(word.toLowerCase()));
  const { reason, mend } = NO_LINES[whyNoLines];
  throw new BlimpError({
    code: "SEARCH_NEEDS_RAW_LINES",
    message: `search() looks for "${word}" in the raw lines (_raw), and ${reason}.`,
    hint: `${mend}, or name a column, as in column:*word*.`,
  });
}

/** The values that one text stands for. `last` is among them, unless the span `isOpen`. */
type Span = Readonly<{ first: Expr; last: Expr; isOpen?: boolean }>;

/** How the values of an ordered column are read. `read` gives undefined for text that is not one of them. */
type Scale = Readonly<{ read(text: string): Span | undefined; what: string; hint: string }>;

const numberScale = (type: DataType): Scale => ({
  what: "a number",
  hint: "Write digits with no unit or separator, as in 1500 or 0.25.",
  read(text) {
    if (!/^[+-]?(\d{1,38}(\.\d{0,30})?|\.\d{1,30})(e[+-]?\d{1,2})?$/i.test(text)) return undefined;
    const rounded = type.kind === "float" ? Math.fround(Number(text)) : Number(text);
    const value = isFloating(type) ? typedLiteral(rounded, type) : parseExpression(text);
    return { first: value, last: value };
  },
});

const STATUS_SCALE: Scale = {
  what: "a status",
  hint: "Write a code such as 404, or a class such as 5xx.",
  read(text) {
    if (!/^(\d{1,3}|\d[\dx]x)$/i.test(text)) return undefined;
    const [first, last] = ["0", "9"].map((digit) => literal(Number(text.replace(/x/gi, digit))));
    return { first, last: /x/i.test(text) ? last : first };
  },
};

const ASN_SCALE: Scale = {
  what: "the number of a network",
  hint: "Write it as 15169 or AS15169. To search by a network's name, use org.",
  read(text) {
    const [, digits] = /^(?:AS)?(\d{1,10})$/i.exec(text) ?? [];
    const value = digits && literal(Number(digits));
    return value ? { first: value, last: value } : undefined;
  },
};

const timeScale = (zone: Zone): Scale => ({
  what: "a time",
  hint: "Write a day such as 2025-01-29, or a time such as 2025-01-29T12:30 or 2025-01-29T12:30:05+01:00.",
  read(text) {
    const period = searchedPeriod(text, zone);
    if (!period) return undefined;
    const [first, last] = [period.from, period.to].map((micros) => typedLiteral(micros, TIMESTAMP));
    return { first, last, isOpen: true };
  },
});

const DATE_SCALE: Scale = {
  what: "a date",
  hint: "Write a day such as 2025-01-29, or a month such as 2025-01.",
  read(text) {
    const period = searchedPeriod(text, zoneOf("UTC"));
    const days = period ? [period.from, period.to].map((micros) => secondsOf(micros) / SECONDS_PER_DAY) : [];
    if (!period || !days.every(Number.isInteger)) return undefined;
    const [first, last] = days.map((day) => typedLiteral(day, DATE));
    return { first, last, isOpen: true };
  },
};

function scaleOf({ type, role }: SearchField, zone: Zone): Scale | undefined {
  if (role === "asn") return ASN_SCALE;
  if (isNumeric(type)) return role === "status" ? STATUS_SCALE : numberScale(type);
  if (type.kind === "timestamp") return timeScale(zone);
  return type.kind === "date" ? DATE_SCALE : undefined;
}

/** A range is `low..high`, with both ends in it. Any other value is both of its own ends. */
export function endsOf({ value, comparison }: Term): readonly [low: string, high: string] {
  const [, low = value, high = value] = (comparison ? null : /^(.+?)\.\.(.+)$/.exec(value)) ?? [];
  return [low, high];
}

function orderedCondition(expr: Expr, term: Term, scale: Scale): Expr {
  const [low, high] = endsOf(term).map(scale.read);
  if (!low || !high) {
    throw invalidSearch(`"${term.name}" takes ${scale.what}, and "${term.value}" is not one.`, scale.hint);
  }
  const notBelow = call(">=", expr, low.first);
  const notAbove = call(high.isOpen ? "<" : "<=", expr, high.last);
  switch (term.comparison) {
    case ">=":
      return notBelow;
    case "<=":
      return notAbove;
    case "<":
      return call("<", expr, low.first);
    case ">":
      return call(high.isOpen ? ">=" : ">", expr, high.last);
    default: {
      const isSingle = low.first === low.last && endsOf(term)[0] === term.value;
      return isSingle ? call("=", expr, low.first) : call("and", notBelow, notAbove);
    }
  }
}

function textCondition({ expr, type }: SearchField, value: string): Expr {
  if (/^\*+$/.test(value)) return call("isnotnull", expr);
  const text = call("lower", type.kind === "string" ? expr : cast(expr, STRING));
  const wanted = value.toLowerCase();
  if (!wanted.includes("*")) return call("=", text, literal(wanted));
  return call("like", text, literal(wanted.replace(/[\\%_]/g, "\\$&").replace(/\*+/g, "%")));
}

/** An address is compared as a network of one, which finds it however it is spelt. */
function addressCondition(field: SearchField, value: string): Expr | undefined {
  const isClient = field.role === "address";
  if (!isClient && !value.includes("/")) return undefined;
  if (parseNetwork(value)) {
    const inNetwork = call("in_cidr", field.expr, literal(value));
    // Another column may hold the networks themselves, as that of `subnet` does.
    return isClient ? inNetwork : call("or", textCondition(field, value), inNetwork);
  }
  // What is left may be a host's name, which some servers log in place of its address.
  if (!isClient || !/^[\d.]+$|^[\da-f.]*[:/][\da-f.:/]*$/i.test(value)) return undefined;
  throw invalidSearch(
    `"${value}" is not an address or a network.`,
    "Write a whole address, a network such as 10.0.0.0/8, or the start of an address with a star, as in 10.1.*",
  );
}

function fieldCondition(field: SearchField, term: Term, zone: Zone): Expr {
  const { name, value, comparison } = term;
  const { expr, type, role } = field;
  if (role === "path" && value.includes("?")) {
    throw invalidSearch(
      `"${name}" leaves out the query, so it never holds a question mark.`,
      "Search endpoint instead.",
    );
  }
  if (value.includes("*") && !comparison) return textCondition(field, value);
  if (role === "country" && !/^(?!uk)[a-z]{2}$/i.test(value)) {
    throw invalidSearch(
      `"${name}" takes a code of two letters, and "${value}" is not one.`,
      "Write DE for Germany, GB for the United Kingdom, and so on.",
    );
  }
  const scale = scaleOf(field, zone);
  if (scale) return orderedCondition(expr, term, scale);
  if (role === "status" && endsOf(term).every(STATUS_SCALE.read) && (comparison || /\D/.test(value))) {
    // A status that was read as text may also be a class already, as that of `status_class` is.
    const byNumber = orderedCondition({ kind: "cast", input: expr, type: INT, safe: true }, term, STATUS_SCALE);
    return comparison ? byNumber : call("or", byNumber, textCondition(field, value));
  }
  if (comparison) {
    throw invalidSearch(
      `"${name}" holds neither numbers nor times, so it cannot be compared with ${comparison}.`,
      "Compare a column of numbers or times, or put the value in quotes to look for it as it is.",
    );
  }
  if (type.kind === "boolean" && !/^(true|false)$/i.test(value)) {
    throw invalidSearch(`"${name}" is true or false, and "${value}" is neither.`, "Write true or false.");
  }
  return (type.kind === "string" && addressCondition(field, value)) || textCondition(field, value);
}

function termCondition(term: Term, searched: Searched): Expr {
  if (term.name === undefined) return wordCondition(term.value, searched);
  const field = findField(term.name, searched.columns);
  if (!field) throw unknownField(term.name, searched.columns);
  return fieldCondition(field, term, zoneOf(searched.timeZone));
}

/** Fails with why, if a term does not suit the rows. */
export function searchCondition(text: string, searched: Searched): Expr {
  // Words come last, so that only the lines that the columns let through are read.
  const terms = parseSearch(text).sort((a, b) => Number(a.name === undefined) - Number(b.name === undefined));
  return allOf(
    terms.map((term) => {
      const condition = termCondition(term, searched);
      // A plain NOT would also drop the rows for which the term is null.
      return term.negated ? isNotTrue(condition) : condition;
    }),
  );
}

/** An expression that may be a search, as the condition that it stands for, for code that looks into a plan that has run. */
export function speltOut(expr: Expr, schema: Columns, timeZone: string): Expr {
  const searched = { columns: [...schema, ...POSITION_COLUMNS], timeZone };
  return mapExpr(expr, (part) => (part.kind === "search" ? searchCondition(part.text, searched) : undefined));
}

/** The search with an offset on each of its times, so that it keeps the same rows when the zone is changed. */
export function withOffsets(text: string, { columns, timeZone }: Searched): string {
  const zone = zoneOf(timeZone);
  return rewriteTerms(text, (term) => {
    if (term.name === undefined || findField(term.name, columns)?.type.kind !== "timestamp") return undefined;
    const [low, high] = endsOf(term);
    const [start, end] = [withOffset(low, "from", zone), withOffset(high, "to", zone)];
    if (term.comparison) return { ...term, value: term.comparison === ">=" || term.comparison === "<" ? start : end };
    // A day on which the clocks change ends with another offset than it began with.
    return { ...term, value: start === end ? start : `${start}..${end}` };
  });
}
