import { typedLiteral } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { type DataType, type DayTimeUnit, typeName } from "../../core/plan/types";
import { toLong } from "../../core/plan/values";
import { DAY_TIME_UNITS } from "../../core/time/interval";
import { intervalFields } from "./data-type";
import type { Token } from "./lexer";
import type { Parser } from "./parser";

/** `size` is in months for a year or a month, and otherwise in microseconds. */
type Unit = Readonly<{ field: DayTimeUnit | "year" | "month"; size: bigint }>;
type Part = Readonly<{ amount: string; unit: string }>;

const SECOND = 1_000_000n;
const UNITS: Readonly<Record<string, Unit>> = {
  YEAR: { field: "year", size: 12n },
  MONTH: { field: "month", size: 1n },
  WEEK: { field: "day", size: 604_800n * SECOND },
  DAY: { field: "day", size: 86_400n * SECOND },
  HOUR: { field: "hour", size: 3_600n * SECOND },
  MINUTE: { field: "minute", size: 60n * SECOND },
  SECOND: { field: "second", size: SECOND },
  MILLISECOND: { field: "second", size: 1_000n },
  MICROSECOND: { field: "second", size: 1n },
};

const unitNamed = (word: string): Unit | undefined => UNITS[word.toUpperCase().replace(/S$/, "")];
const isSign = ({ key }: Token) => key === "-" || key === "+";

function atPart(parser: Parser, from: number): boolean {
  const ahead = isSign(parser.peek(from)) ? from + 1 : from;
  const { kind } = parser.peek(ahead);
  return (kind === "number" || kind === "string") && unitNamed(parser.peek(ahead + 1).key) !== undefined;
}

/** `interval` can also name a column, as in `interval - 1`. */
export function atInterval(parser: Parser): boolean {
  const { kind } = parser.peek(1);
  return parser.at("INTERVAL") && (kind === "string" || kind === "number" || atPart(parser, 1));
}

export function intervalLiteral(parser: Parser): Expr {
  const first = parser.next();
  if (parser.peek().kind === "string" && !atPart(parser, 0)) return fromParts(parser, first, partsOf(parser.string()));
  const parts: Part[] = [];
  do {
    const negative = parser.acceptOneOf("-", "+") === "-";
    const text = parser.next().value.trim();
    const amount = negative ? `-${text}`.replace(/^--/, "") : text;
    if (parser.peek(1).key === "TO" && parts.length === 0) return fromRange(parser, first, amount);
    if (!unitNamed(parser.peek().key)) throw parser.unexpected("a unit, such as DAY, HOUR or MINUTE");
    parts.push({ amount, unit: parser.next().value });
  } while (atPart(parser, 0));
  return fromParts(parser, first, parts);
}

/** `1 day -2 hours`. */
function partsOf(text: string): Part[] {
  const words = text
    .trim()
    .replace(/^interval\s+/i, "")
    .replace(/([+-])\s+/g, "$1")
    .split(/\s+/);
  return words.flatMap((amount, index) => (index % 2 ? [] : [{ amount, unit: words[index + 1] ?? "" }]));
}

function amountOf(text: string, unit: Unit): bigint | undefined {
  const match = /^([+-]?)(\d*)(?:\.(\d{0,9}))?$/.exec(text);
  if (!match || !/\d/.test(text) || (match[3] !== undefined && unit.size !== SECOND)) return undefined;
  const size = BigInt(match[2]) * unit.size + BigInt((match[3] ?? "").padEnd(6, "0").slice(0, 6));
  return match[1] === "-" ? -size : size;
}

function fromParts(parser: Parser, first: Token, parts: readonly Part[]): Expr {
  let total = 0n;
  const used = new Set<Unit["field"]>();
  for (const part of parts) {
    const unit = unitNamed(part.unit);
    const amount = unit && amountOf(part.amount, unit);
    if (!unit || amount === undefined) {
      const code = parser.peek(-1).kind === "string" ? "INVALID_TYPED_LITERAL" : "INVALID_INTERVAL_FORMAT";
      const hint = "Write a whole number and a unit, as in INTERVAL 90 MINUTES. Only seconds take a fraction.";
      throw parser.error(first, code, `"${`${part.amount} ${part.unit}`.trim()}" is not an interval.`, hint);
    }
    total += amount;
    used.add(unit.field);
  }
  const dayTime = DAY_TIME_UNITS.filter((unit) => used.has(unit));
  if (dayTime.length === used.size) {
    return checked(parser, first, total, {
      kind: "dayTimeInterval",
      start: dayTime[0],
      end: dayTime[dayTime.length - 1],
    });
  }
  if (dayTime.length > 0) {
    const hint = "Add two intervals, as in ts + INTERVAL 1 MONTH + INTERVAL 2 DAYS.";
    throw parser.error(first, "INVALID_INTERVAL_FORMAT", "One interval cannot mix months with days or less.", hint);
  }
  const [start, end] = [used.has("year") ? "year" : "month", used.has("month") ? "month" : "year"] as const;
  return checked(parser, first, total, { kind: "yearMonthInterval", start, end });
}

/** The separator before each field of `'1-2' YEAR TO MONTH` or `'1 02:03:04.5' DAY TO SECOND`, and its bound. */
const LATER_FIELDS: Readonly<Record<string, readonly [string, number]>> = {
  month: ["-", 12],
  hour: [" ", 24],
  minute: [":", 60],
  second: [":", 60],
};

function fromRange(parser: Parser, first: Token, text: string): Expr {
  const type = intervalFields(parser);
  if (type?.kind !== "dayTimeInterval" && type?.kind !== "yearMonthInterval") throw parser.unexpected("YEAR or DAY");
  const order = ["year", "month", ...DAY_TIME_UNITS];
  const names = order.slice(order.indexOf(type.start), order.indexOf(type.end) + 1);
  const later = names.slice(1).map((name) => LATER_FIELDS[name]);
  const pattern = `^[+-]?(\\d+)${later.map(([separator]) => `${separator}([\\d.]+)`).join("")}$`;
  const amounts = new RegExp(pattern).exec(text)?.slice(1) ?? [];
  let total = 0n;
  names.forEach((name, index) => {
    const amount = amountOf(amounts[index] ?? "", UNITS[name.toUpperCase()]);
    if (amount === undefined || (index > 0 && Number(amounts[index]) >= later[index - 1][1])) {
      const hint = `Write it as '1${later.map(([separator]) => `${separator}02`).join("")}'.`;
      throw parser.error(first, "INVALID_INTERVAL_FORMAT", `"${text}" is not an ${typeName(type)}.`, hint);
    }
    total += amount;
  });
  return checked(parser, first, text.startsWith("-") ? -total : total, type);
}

function checked(parser: Parser, first: Token, total: bigint, type: DataType): Expr {
  const bits = type.kind === "yearMonthInterval" ? 32 : 64;
  if (BigInt.asIntN(bits, total) === total) return typedLiteral(toLong(total), type);
  throw parser.error(first, "INVALID_INTERVAL_FORMAT", "This interval is too long.");
}
