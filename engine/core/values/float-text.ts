/** As Java's `Double.toString`: `100.0`, `1.0E7`, `NaN`. */
export function doubleText(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(value) ? `${value}.0` : String(value);
  return javaText(value, 53, () => size.toExponential(size === Number.MIN_VALUE ? 1 : undefined));
}

const LEAST_FLOAT = 2 ** -149;

/** As Java's `Float.toString`: just enough digits to tell it from other floats. */
export function floatText(value: number): string {
  const size = Math.abs(value);
  return javaText(value, 24, () => {
    let places = size === LEAST_FLOAT ? 1 : 0;
    while (places < 8 && Math.fround(Number(size.toExponential(places))) !== size) places++;
    return size.toExponential(places);
  });
}

function javaText(value: number, bits: number, shortest: () => string): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const size = Math.abs(value);
  const exponential = size >= 2 ** bits && size < 2 ** 63 ? wholeDigits(size, bits) : shortest();
  const sign = value < 0 ? "-" : "";
  if (size >= 1e-3 && size < 1e7) return sign + doubleText(Number(exponential));
  const [mantissa, exponent] = exponential.split("e");
  return `${sign}${mantissa}${mantissa.includes(".") ? "" : ".0"}E${Number(exponent)}`;
}

/** Java 17 prints a large whole number with nearly all its digits, which can be more than the fewest that would do. */
function wholeDigits(size: number, bits: number): string {
  const whole = BigInt(size);
  const spareBits = whole.toString(2).length - bits - 2;
  const unit = 10n ** BigInt(Math.max(0, Math.floor(spareBits * Math.log10(2))));
  const digits = String(((whole + unit / 2n) / unit) * unit);
  return `${digits[0]}.${digits.slice(1).replace(/0+$/, "") || "0"}e${digits.length - 1}`;
}
