import { BIGINT, type DataType, DOUBLE, decimalOf, INT } from "../../../core/plan/types";
import { MAX_PRECISION } from "../../../core/values/decimal";
import { fitsLong } from "../../../core/values/long";

export type DecimalMark = "." | ",";

const PLAIN_WHOLE = /^-?(?:0|[1-9]\d*)$/;
const PLAIN = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;
const NAMED = /^([+-]?)(?:(nan)|inf(?:inity)?|∞)$/i;
export const CURRENCY = /\p{Sc}/u;

/** Groups of three, or India's twos, with one separator throughout. A whole part never begins with a spare zero. */
function numberPattern(mark: DecimalMark): RegExp {
  const other = mark === "." ? "," : ".";
  const grouped = String.raw`[1-9]\d{0,2}([${other} '’])(?:\d{3}\3)*\d{3}|[1-9]\d?(?:,\d\d)+,\d{3}`;
  const whole = `0|[1-9]\\d*|${mark === "." ? grouped : grouped.split("|")[0]}`;
  return new RegExp(String.raw`^([+-]?)(${whole})?(?:[${mark}](\d+))?([eE][+-]?\d{1,3})?$`);
}

/** Gives a function that rewrites a number as programs write it, and gives null for anything else. */
export function numberSpelling(mark: DecimalMark): (text: string) => string | null {
  const pattern = numberPattern(mark);
  const usual = mark === "." ? PLAIN : PLAIN_WHOLE;
  return (text) => {
    if (usual.test(text)) return text;
    if (text.length > 100) return null;
    const match = pattern.exec(text) ?? pattern.exec(withPlainSigns(text));
    if (!match) return namedNumber(text);
    const [, sign, whole, , fraction, exponent = ""] = match;
    if (whole === undefined && fraction === undefined) return null;
    // +4930123456 is a telephone number, and 12e45 the start of a hash.
    if (fraction === undefined && ((sign === "+" && whole.length > 6) || /^.\d/.test(exponent))) return null;
    const digits = whole?.replace(/\D/g, "") ?? "0";
    const plain = `${sign === "-" ? "-" : ""}${digits}${fraction === undefined ? "" : `.${fraction}`}${exponent}`;
    return exponent === "" || Number.isFinite(Number(plain)) ? plain : null;
  };
}

/** Takes off a currency sign, and makes a leading "-" of a typeset minus, a trailing one, or an accountant's brackets. */
function withPlainSigns(text: string): string {
  return text
    .replace(/[\uff08-\uff19]/g, (wide) => wide.normalize("NFKC"))
    .replace(/[\u2212\u2013]/, "-")
    .replace(/[\u00a0\u202f\u2009]/g, " ")
    .replace(/^([-(]?)\p{Sc} ?| ?\p{Sc}(?=\)?$)/u, "$1")
    .replace(/^\((.*)\)$|^(.*)-$/, "-$1$2");
}

function namedNumber(text: string): string | null {
  const match = NAMED.exec(text);
  return match && (match[2] ? "NaN" : `${match[1]}Infinity`);
}

/** A double gives back up to 17 digits, but whole numbers only up to 15. */
const DOUBLE_DIGITS = 17;
const DOUBLE_WHOLE_DIGITS = 15;

/** The narrowest type that holds every number shown to it, digit for digit. */
export class NumberRange {
  private wholeDigits = 0;
  private scale = 0;
  private isInt = true;
  private isLong = true;
  private isFloating = false;
  private exceedsDouble = false;

  add(plain: string): void {
    if (/[eEIN]/.test(plain)) {
      this.isFloating = true;
      return;
    }
    const point = plain.indexOf(".");
    const wholeDigits = (point < 0 ? plain.length : point) - (plain[0] === "-" ? 1 : 0);
    this.wholeDigits = Math.max(this.wholeDigits, wholeDigits);
    this.exceedsDouble ||= wholeDigits > DOUBLE_WHOLE_DIGITS;
    if (point >= 0) {
      this.scale = Math.max(this.scale, plain.length - point - 1);
      this.exceedsDouble ||= plain.length > DOUBLE_DIGITS && significantDigits(plain) > DOUBLE_DIGITS;
    } else if (wholeDigits > 9) {
      this.isInt &&= (Number(plain) | 0) === Number(plain);
      this.isLong &&= wholeDigits < 19 || (wholeDigits === 19 && fitsLong(BigInt(plain)));
    }
  }

  addAll(other: NumberRange): void {
    this.wholeDigits = Math.max(this.wholeDigits, other.wholeDigits);
    this.scale = Math.max(this.scale, other.scale);
    this.isInt &&= other.isInt;
    this.isLong &&= other.isLong;
    this.isFloating ||= other.isFloating;
    this.exceedsDouble ||= other.exceedsDouble;
  }

  /** Undefined if no numeric type would do. */
  get type(): DataType | undefined {
    if (this.scale === 0 && this.isLong && !this.isFloating) return this.isInt ? INT : BIGINT;
    if (!this.exceedsDouble) return DOUBLE;
    const precision = this.wholeDigits + this.scale;
    return precision <= MAX_PRECISION && !this.isFloating ? decimalOf(precision, this.scale) : undefined;
  }
}

const significantDigits = (plain: string) => /[1-9](?:\d*[1-9])?/.exec(plain.replace(".", ""))?.[0].length ?? 0;
