import { type Long, toLong } from "../../../core/plan/values";
import { trimBlanks } from "../../../core/time/iso";

// Numbers and booleans, as a cast reads them from text. Each gives null for text that is not one.

const WHOLE = /^([+-]?)(\d+)$/;
const WHOLE_WITH_FRACTION = /^([+-]?)(?=[\d.])(\d*)(?:\.\d*)?$/;
const SAFE_DIGITS = 15;

/** The result may be beyond 64 bits. With `dropFraction`, `1.9` is 1. */
export function parseWhole(text: string, dropFraction: boolean): Long | null {
  const plain = plainDigits(text);
  if (plain >= 0) return plain;
  const match = (dropFraction ? WHOLE_WITH_FRACTION : WHOLE).exec(trimBlanks(text));
  return match && toLong(BigInt(`${match[1]}0${match[2]}`));
}

/** The common case, without a regular expression: -1 for anything but a few digits. */
function plainDigits(text: string): number {
  if (text.length === 0 || text.length > SAFE_DIGITS) return -1;
  let value = 0;
  for (let i = 0; i < text.length; i++) {
    const digit = text.charCodeAt(i) - 48;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}

const DECIMAL_FLOAT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?[df]?$/i;
const HEX_FLOAT = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)[df]?$/i;

/** Java's grammar, with its `d` and `f` suffixes and hexadecimal floats, and Spark's `inf` and `nan`. */
export function parseDouble(text: string): number | null {
  const trimmed = trimBlanks(text);
  if (DECIMAL_FLOAT.test(trimmed)) return Number.parseFloat(trimmed);
  if (/^[+-]?inf(inity)?$/i.test(trimmed)) return trimmed.startsWith("-") ? -Infinity : Infinity;
  if (/^nan$/i.test(trimmed) || /^[+-]NaN$/.test(trimmed)) return Number.NaN;
  const hex = HEX_FLOAT.exec(trimmed);
  if (!hex) return null;
  const [, sign, whole, fraction = "", exponent] = hex;
  return (sign === "-" ? -1 : 1) * Number(`0x${whole}${fraction}`) * 2 ** (Number(exponent) - 4 * fraction.length);
}

export function parseBoolean(text: string): boolean | null {
  const word = trimBlanks(text).toLowerCase();
  if (/^(t|true|y|yes|1)$/.test(word)) return true;
  return /^(f|false|n|no|0)$/.test(word) ? false : null;
}
