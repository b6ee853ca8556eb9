/** `step` is how many of one unit make the next, and `limit` is the size from which the next is used. */
type Scale = Readonly<{ step: number; limit: number; units: readonly string[] }>;

const DECIMAL: Scale = { step: 1000, limit: 999.5, units: ["B", "kB", "MB", "GB", "TB", "PB", "EB"] };
const BINARY: Scale = { step: 1024, limit: 1024, units: ["B", "KB", "MB", "GB", "TB"] };

/** Gives a number its digits. An `Intl.NumberFormat` is one. */
type Digits = Readonly<{ format(size: number): string }>;

const THREE_DIGITS: Digits = { format: (size) => size.toLocaleString("en-US", { maximumSignificantDigits: 3 }) };
const ONE_PLACE: Digits = { format: (size) => String(Number(size.toFixed(1))) };

/** A size in a handy unit, such as `1.07 GB`. */
export function formatBytes(bytes: number, digits = THREE_DIGITS, { step, limit, units } = DECIMAL): string {
  let size = bytes;
  let unit = 0;
  for (; Math.abs(size) >= limit && unit < units.length - 1; unit++) size /= step;
  return `${digits.format(size)} ${units[unit]}`;
}

/** Spark's settings count memory in steps of 1,024, so a budget of `4g` is shown as `4 GB`. */
export const formatMemory = (bytes: number) => formatBytes(bytes, ONE_PLACE, BINARY);
