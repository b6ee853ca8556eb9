import { BlimpError, type Span } from "../../../core/plan/errors";
import { type DecimalType, decimalOf } from "../../../core/plan/types";
import { type Decimal, decimalText } from "../../../core/values/decimal";

// The formats of to_number and to_char, such as `$9,999.00`, which picture a number character by character.

/** Each token is `<`, `>`, `S`, `MI`, `$`, `.`, or digits with commas among them. */
export type Picture = Readonly<{ tokens: readonly string[]; type: DecimalType }>;

const SHAPE = /^(?:MI|S)?\$?(?:[09]+(?:,[09]+)*)?(?:\.[09]*)?\$?(?:MI|S|PR)?$/;

const digitsIn = (text: string) => text.replace(/[^09]/g, "").length;

export function pictureOf(format: string, span?: Span): Picture {
  const text = format.toUpperCase().replaceAll("G", ",").replaceAll("D", ".");
  const tokens: string[] = text.match(/MI|PR|[09,]+|./g) ?? [];
  const marks = tokens.filter((token) => digitsIn(token) === 0);
  if (!SHAPE.test(text) || digitsIn(text) === 0 || new Set(marks).size < marks.length || /[09.]\$/.test(text)) {
    const hint = "Use 9 or 0 for each digit, as in 'S$9,999.00'. A sign is S or MI at either end, or PR at the last.";
    throw new BlimpError({ code: "INVALID_FORMAT", message: `"${format}" is not a number format.`, hint, span });
  }
  return {
    tokens: text.endsWith("PR") ? ["<", ...tokens.slice(0, -1), ">"] : tokens,
    type: decimalOf(digitsIn(text), digitsIn(text.split(".")[1] ?? "")),
  };
}

/** A group that starts with 0 must be full, and one that starts with 9 may be short. */
function fitsGroups(written: string, token: string, isFraction: boolean): boolean {
  const [given, wanted] = [written.split(",").reverse(), token.split(",").reverse()];
  const fits = (group: string, { length } = "") =>
    group[0] === "0" && !isFraction ? length === group.length : length <= group.length;
  return given.length <= wanted.length && wanted.every((group, i) => fits(group, given[i]));
}

const PATTERNS: Readonly<Record<string, string>> = {
  S: "[+-]?",
  MI: "-?",
  $: "\\$",
  ".": "\\.?",
  "<": "<?",
  ">": ">?",
};

/** Gives the unscaled number, or null if the text does not match the picture. */
export function pictureReader({ tokens, type }: Picture): (text: string) => bigint | null {
  // Each token takes all that it can, and gives nothing back.
  const pattern = new RegExp(
    `^${tokens.map((token, i) => `(?=(${PATTERNS[token] ?? "[\\d,\\s]*"}))\\${i + 1}`).join("")}$`,
  );
  const fitsToken = (part: string, i: number) =>
    tokens[i] in PATTERNS || fitsGroups(part.replace(/\s/g, ""), tokens[i], tokens[i - 1] === ".");
  return (text) => {
    const parts = pattern.exec(text)?.slice(1);
    if (!parts?.every(fitsToken) || !/\d/.test(text) || parts.includes("<") !== parts.includes(">")) return null;
    const [whole, fraction = ""] = text.replace(/[^\d.]/g, "").split(".");
    const negative = parts.filter((part) => part === "-" || part === "<").length % 2 === 1;
    return BigInt(`${negative ? "-" : ""}0${whole}${fraction.padEnd(type.scale, "0")}`);
  };
}

// Padding goes before a leading sign, and after a trailing one.
const padded = (text: string) => text.replace(/[<+-]*$/, " $&");
const withoutLonePoint = (text: string) => text.replace(/\.( *)$/, " $1");
const signed = (text: string, sign: string) => withoutLonePoint(text).replace(/ *$/, `${sign}$&`);

/** Undefined if the token is digits. */
function withMark(text: string, token: string, negative: boolean): string | undefined {
  switch (token) {
    case "$":
      return `${text}$`;
    case "S":
      return signed(text, negative ? "-" : "+");
    case "MI":
      return negative ? signed(text, "-") : `${text} `;
    case "<":
      return negative ? `${text}<` : text;
    case ">":
      return negative ? signed(text, ">") : `${withoutLonePoint(text)}  `;
    case ".":
      return `${text.replace(/ $/, "0")}.`;
    default:
      return undefined;
  }
}

/** Takes the token's digits from the front of `digits`, in which a space is one that the number lacks. */
function withDigits(start: string, token: string, digits: string[]): string {
  let text = start;
  for (const [i, group] of token.split(",").entries()) {
    if (i > 0) text = /\d$/.test(text) ? `${text},` : padded(text);
    for (const digit of digits.splice(0, group.length)) {
      text = digit === " " && group[0] === "9" ? padded(text) : text + digit.replace(" ", "0");
    }
  }
  return text;
}

/** The number as wide as the picture, with # for every digit if it does not fit. */
export function writePictured({ unscaled, scale }: Decimal, { tokens, type }: Picture): string {
  const negative = unscaled < 0n;
  const [before, after = ""] = decimalText(negative ? -unscaled : unscaled, scale).split(".");
  const [whole, fraction] = [before.replace(/^0+/, ""), after.replace(/0+$/, "")];
  const room = type.precision - type.scale;
  const fits = whole.length <= room && fraction.length <= type.scale;
  const digits = [...(fits ? whole.padStart(room) + fraction.padEnd(type.scale, "0") : "#".repeat(type.precision))];
  return withoutLonePoint(
    tokens.reduce((text, token) => withMark(text, token, negative) ?? withDigits(text, token, digits), ""),
  );
}
