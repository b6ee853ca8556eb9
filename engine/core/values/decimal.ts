import { type DecimalType, decimalOf } from "../plan/types";

export const MAX_PRECISION = 38;

/** The number `unscaled / 10^scale`. */
export type Decimal = Readonly<{ unscaled: bigint; scale: number }>;

export type Rounding = "halfUp" | "halfEven" | "floor" | "ceiling" | "down";

const POWERS = Array.from({ length: 2 * MAX_PRECISION + 1 }, (_, n) => 10n ** BigInt(n));

export const pow10 = (n: number): bigint => POWERS[n] ?? 10n ** BigInt(n);

const abs = (value: bigint) => (value < 0n ? -value : value);

export function divideRounded(dividend: bigint, divisor: bigint, rounding: Rounding = "halfUp"): bigint {
  const quotient = dividend / divisor;
  const remainder = dividend % divisor;
  if (remainder === 0n || rounding === "down") return quotient;
  const negative = dividend < 0n !== divisor < 0n;
  const away = negative ? quotient - 1n : quotient + 1n;
  if (rounding === "floor") return negative ? away : quotient;
  if (rounding === "ceiling") return negative ? quotient : away;
  const excess = 2n * abs(remainder) - abs(divisor);
  if (excess === 0n && rounding === "halfEven") return quotient % 2n === 0n ? quotient : away;
  return excess >= 0n ? away : quotient;
}

/** The same number with `to` decimal places in place of `from`. */
export function rescale(unscaled: bigint, from: number, to: number, rounding: Rounding = "halfUp"): bigint {
  if (to === from) return unscaled;
  return to > from ? unscaled * pow10(to - from) : divideRounded(unscaled, pow10(from - to), rounding);
}

/** Rounds to `places`, which may be negative, and keeps the scale. */
export function round(unscaled: bigint, scale: number, places: number, rounding: Rounding = "halfUp"): bigint {
  return places >= scale ? unscaled : rescale(rescale(unscaled, scale, places, rounding), places, scale);
}

/** The value, or null if it has more than `precision` digits. */
export const fitPrecision = (unscaled: bigint, precision: number): bigint | null =>
  abs(unscaled) < pow10(precision) ? unscaled : null;

/** The nearest double. */
export function toNumber(unscaled: bigint, scale: number): number {
  const whole = Number(unscaled);
  // Both operands are then exact, so the one division rounds correctly.
  if (Number.isSafeInteger(whole) && scale >= 0 && scale <= 22) return whole / Number(POWERS[scale]);
  return Number(`${unscaled}e${-scale}`);
}

const DECIMAL_TEXT = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,9}))?$/;

/** Reads `-1.50` or `1e3`. The scale may be negative. */
export function parseDecimal(text: string): Decimal | null {
  const match = DECIMAL_TEXT.exec(text);
  if (!match) return null;
  const [, sign, whole, fraction = "", exponent = "0"] = match;
  if (whole === "" && fraction === "") return null;
  return { unscaled: BigInt(sign + whole + fraction), scale: fraction.length - Number(exponent) };
}

/** A double's shortest digits, which is how Spark reads one as a decimal. Null for NaN and the infinities. */
export const fromNumber = (value: number): Decimal | null => parseDecimal(String(value));

/** Rounds half up to a type's scale. Null if it does not fit. */
export function toDecimalType({ unscaled, scale }: Decimal, type: DecimalType): bigint | null {
  // An exponent from text can be huge: settle those without raising ten to it.
  if (Math.abs(scale) > 2 * MAX_PRECISION) {
    const wholeDigits = String(abs(unscaled)).length - scale;
    if (unscaled === 0n || wholeDigits < -MAX_PRECISION) return 0n;
    if (wholeDigits > MAX_PRECISION) return null;
  }
  return fitPrecision(rescale(unscaled, scale, type.scale), type.precision);
}

/** With all of its scale, and no exponent. */
export function decimalText(unscaled: bigint, scale: number): string {
  if (scale <= 0) return String(rescale(unscaled, scale, 0));
  const digits = String(abs(unscaled)).padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** As Java's `BigDecimal.toString`, which gives numbers under 1e-6 an exponent. */
export function scientificDecimalText(unscaled: bigint, scale: number): string {
  const digits = String(abs(unscaled));
  const exponent = digits.length - 1 - scale;
  return exponent >= -6 ? decimalText(unscaled, scale) : `${decimalText(unscaled, digits.length - 1)}E${exponent}`;
}

export const boundedDecimal = (precision: number, scale: number): DecimalType =>
  decimalOf(Math.min(precision, MAX_PRECISION), Math.min(scale, MAX_PRECISION));

const LEAST_ADJUSTED_SCALE = 6;

/** The type of an arithmetic result: past 38 digits, Spark gives up decimal places, but keeps six. */
export function adjustedDecimal(precision: number, scale: number): DecimalType {
  if (precision <= MAX_PRECISION) return decimalOf(precision, scale);
  const room = MAX_PRECISION - (precision - scale);
  return decimalOf(MAX_PRECISION, Math.max(room, Math.min(scale, LEAST_ADJUSTED_SCALE)));
}
