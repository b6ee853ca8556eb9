import { literal, typedLiteral } from "../../core/plan/build";
import { unsupported } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { DEFAULT_SETTINGS } from "../../core/plan/settings";
import {
  BIGINT,
  BINARY,
  DATE,
  DOUBLE,
  decimalOf,
  FLOAT,
  INT,
  SMALLINT,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
} from "../../core/plan/types";
import { toLong } from "../../core/plan/values";
import { MAX_PRECISION } from "../../core/values/decimal";
import { caster } from "../functions/cast/caster";
import { atInterval, intervalLiteral } from "./interval";
import type { Token } from "./lexer";
import type { Parser } from "./parser";

/** The literal that starts here, if one does. */
export function acceptLiteral(parser: Parser): Expr | undefined {
  const { kind, key } = parser.peek();
  if (kind === "number" || (key === "-" && parser.peek(1).kind === "number")) return numberLiteral(parser);
  if (kind === "string") return literal(parser.string());
  if (parser.accept("NULL")) return literal(null);
  if (parser.accept("TRUE")) return literal(true);
  if (parser.accept("FALSE")) return literal(false);
  if (atInterval(parser)) return intervalLiteral(parser);
  if (TYPED_LITERALS.includes(key) && parser.peek(1).kind === "string") return typedString(parser);
  return undefined;
}

const INTEGER_SUFFIXES = new Map([
  ["Y", { type: TINYINT, bits: 8 }],
  ["S", { type: SMALLINT, bits: 16 }],
  ["L", { type: BIGINT, bits: 64 }],
]);

function numberLiteral(parser: Parser): Expr {
  const first = parser.peek();
  const sign = parser.accept("-") ? "-" : "";
  const written = parser.next().value.toUpperCase();
  const suffix = /(?:BD|[YSLDF])$/.exec(written)?.[0] ?? "";
  const text = sign + written.slice(0, written.length - suffix.length);
  const outOfRange = () =>
    parser.error(first, "INVALID_NUMERIC_LITERAL_RANGE", `${sign}${written} is out of range for its type.`);

  const integer = INTEGER_SUFFIXES.get(suffix);
  if (integer) {
    if (!fits(BigInt(text), integer.bits)) throw outOfRange();
    return typedLiteral(toLong(BigInt(text)), integer.type);
  }
  if (suffix === "D" || suffix === "F" || (suffix === "" && text.includes("E"))) {
    const value = suffix === "F" ? Math.fround(Number(text)) : Number(text);
    if (!Number.isFinite(value)) throw outOfRange();
    return typedLiteral(value, suffix === "F" ? FLOAT : DOUBLE);
  }
  if (suffix === "" && !text.includes(".")) {
    const value = BigInt(text);
    if (fits(value, 64)) return typedLiteral(toLong(value), fits(value, 32) ? INT : BIGINT);
  }
  return decimalLiteral(parser, first, text);
}

const fits = (value: bigint, bits: number) => BigInt.asIntN(bits, value) === value;

function decimalLiteral(parser: Parser, first: Token, text: string): Expr {
  const [mantissa, exponent = "0"] = text.split("E");
  const [whole, fraction = ""] = mantissa.split(".");
  const scale = fraction.length - Number(exponent);
  const digits = (whole + fraction).replace(/^-?0*/, "").length;
  const precision = Math.max(1, scale, digits - Math.min(0, scale));
  if (precision > MAX_PRECISION) {
    const message = `A decimal has at most ${MAX_PRECISION} digits.`;
    throw parser.error(first, "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION", message, "End it with D to make it a double.");
  }
  const unscaled = BigInt(whole + fraction) * 10n ** BigInt(Math.max(0, -scale));
  return typedLiteral(unscaled, decimalOf(precision, Math.max(0, scale)));
}

const TYPED_LITERALS = ["DATE", "TIMESTAMP", "TIMESTAMP_LTZ", "TIMESTAMP_NTZ", "TIME", "X"];

function typedString(parser: Parser): Expr {
  const first = parser.next();
  const text = parser.string();
  const invalid = (hint: string) =>
    parser.error(first, "INVALID_TYPED_LITERAL", `"${text}" is not a valid ${first.key} literal.`, hint);

  if (first.key === "X") {
    if (!/^[\da-f]*$/i.test(text)) throw invalid("Write hexadecimal digits, as in X'1F'.");
    const pairs = (text.length % 2 ? `0${text}` : text).match(/../g) ?? [];
    return typedLiteral(
      Uint8Array.from(pairs, (pair) => Number.parseInt(pair, 16)),
      BINARY,
    );
  }
  if (first.key === "TIME") throw unsupported("the type TIME", "Use TIMESTAMP.", parser.spanFrom(first));
  const type = first.key === "DATE" ? DATE : first.key === "TIMESTAMP_NTZ" ? TIMESTAMP_NTZ : TIMESTAMP;
  const span = parser.spanFrom(first);
  const word = text.trim().toLowerCase();
  const relative = relativeTime(word);
  if (relative) return { kind: "cast", input: relative, type, literal: true, span };
  const time = word === "epoch" ? "1970-01-01T00:00:00Z" : text;
  const value = caster(STRING, type, "try", DEFAULT_SETTINGS)(time);
  if (value === null) throw invalid(`Write it as '2015-05-17${type === DATE ? "" : " 10:05:03"}'.`);
  // Only a timestamp depends on the time zone, which is not known until the action.
  return type === TIMESTAMP
    ? { kind: "cast", input: literal(time), type, literal: true, span }
    : typedLiteral(value, type);
}

const DAYS_FROM_TODAY = new Map([
  ["yesterday", -1],
  ["today", 0],
  ["tomorrow", 1],
]);

function relativeTime(word: string): Expr | undefined {
  if (word === "now") return { kind: "call", name: "current_timestamp", args: [] };
  const days = DAYS_FROM_TODAY.get(word);
  if (days === undefined) return undefined;
  return { kind: "call", name: "date_add", args: [{ kind: "call", name: "current_date", args: [] }, literal(days)] };
}
