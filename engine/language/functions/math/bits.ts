import { BlimpError } from "../../../core/plan/errors";
import { isAnsi } from "../../../core/plan/settings";
import { BIGINT, BINARY, INT, isNumeric, STRING, TINYINT } from "../../../core/plan/types";
import { type Long, toLong } from "../../../core/plan/values";
import { hexBytes } from "../../../core/values/text";
import { implicitCast } from "../cast/convert";
import { bitsOf } from "../cast/rules";
import { defineScalar } from "../entry";
import { ansiError, unexpectedType } from "../errors";

const unsigned = (value: Long) => BigInt.asUintN(64, BigInt(value));

function defineShift(
  name: string,
  doc: string,
  result: string,
  narrow: (value: number, places: number) => number,
  wide: (value: bigint, places: bigint) => bigint,
) {
  return defineScalar({
    name,
    params: [
      { name: "value", type: "any" },
      { name: "places", type: INT },
    ],
    doc,
    example: { sql: `${name}(-8, 1)`, result },
    coerce(call) {
      const [value, places] = call.args;
      return [value.type.kind === "bigint" ? value : implicitCast(value, INT, call, name, "value"), places];
    },
    returns: ({ args }) => args[0].type,
    row({ type }) {
      if (type.kind === "int") return narrow;
      return (value: Long, places: number) => toLong(BigInt.asIntN(64, wide(BigInt(value), BigInt(places & 63))));
    },
  });
}

const LARGEST_UNSIGNED = 2n ** 64n - 1n;

/** The number that the leading digits make, or undefined beyond 64 bits. */
function leadingNumber(text: string, base: number): bigint | undefined {
  let value = 0n;
  for (const char of text) {
    const digit = Number.parseInt(char, base);
    if (Number.isNaN(digit)) break;
    value = value * BigInt(base) + BigInt(digit);
    if (value > LARGEST_UNSIGNED) return undefined;
  }
  return value;
}

/** Follows MySQL, as Spark does: numbers are unsigned 64-bit ones, unless the new base is negative. */
function convertBase(input: string, from: number, to: number, ansi: boolean): string | null {
  const text = input.replace(/^ +/, "");
  if (text === "" || from < 2 || from > 36 || Math.abs(to) < 2 || Math.abs(to) > 36) return null;
  const minus = text.startsWith("-");
  const size = leadingNumber(minus ? text.slice(1) : text, from);
  if (size === undefined && ansi) throw ansiError("ARITHMETIC_OVERFLOW", `"${input}" does not fit in 64 bits.`);
  const signed = BigInt.asIntN(64, size ?? LARGEST_UNSIGNED);
  const digits = (value: bigint) => unsigned(value).toString(Math.abs(to)).toUpperCase();
  if (to > 0) return digits(!minus ? signed : signed < 0n ? -1n : -signed);
  return signed < 0n ? `-${digits(-signed)}` : `${minus ? "-" : ""}${digits(signed)}`;
}

export function unhex(text: string): Uint8Array | null {
  if (!/^[\da-f]*$/i.test(text)) return null;
  const pairs = (text.length % 2 ? `0${text}` : text).match(/../g) ?? [];
  return Uint8Array.from(pairs, (pair) => Number.parseInt(pair, 16));
}

export const bitFunctions = [
  defineShift(
    "shiftleft",
    "Moves the bits of a number to the left: `value << places`.",
    "-16",
    (x, n) => x << n,
    (x, n) => x << n,
  ),
  defineShift(
    "shiftright",
    "Moves the bits to the right, keeping the sign: `value >> places`.",
    "-4",
    (x, n) => x >> n,
    (x, n) => x >> n,
  ),
  defineShift(
    "shiftrightunsigned",
    "Moves the bits to the right, filling with zeros: `value >>> places`.",
    "2147483644",
    (x, n) => (x >>> n) | 0,
    (x, n) => unsigned(x) >> n,
  ),
  defineScalar({
    name: "bit_count",
    params: [{ name: "value", type: "any" }],
    doc: "How many of a number's bits are set.",
    example: { sql: "bit_count(255)", result: "8" },
    coerce({ args, span }) {
      if (/int$|^boolean$|^void$/.test(args[0].type.kind)) return args;
      throw unexpectedType("bit_count", "value", "a whole number or a boolean", args[0], span);
    },
    returns: INT,
    row: () => (value: Long) => unsigned(value).toString(2).replaceAll("0", "").length,
  }),
  defineScalar({
    name: "bit_get",
    aliases: ["getbit"],
    params: [
      { name: "value", type: "integral" },
      { name: "position", type: INT },
    ],
    doc: "One bit of a number, counted from 0 at the right.",
    example: { sql: "bit_get(5, 2)", result: "1" },
    returns: TINYINT,
    row:
      ({ args }) =>
      (value: Long, position: number) => {
        const bits = bitsOf(args[0].type);
        if (position >= 0 && position < bits) return Number((BigInt(value) >> BigInt(position)) & 1n);
        const message = `The position of a bit must be from 0 to ${bits - 1}, but it is ${position}.`;
        throw new BlimpError({ code: "INVALID_PARAMETER_VALUE.BIT_POSITION_RANGE", message });
      },
  }),
  defineScalar({
    name: "bin",
    params: [{ name: "value", type: BIGINT }],
    doc: "A whole number in binary.",
    example: { sql: "bin(10)", result: "1010" },
    returns: STRING,
    row: () => (value: Long) => unsigned(value).toString(2),
  }),
  defineScalar({
    name: "hex",
    params: [{ name: "value", type: "any" }],
    doc: "A whole number, or the bytes of a string, in hexadecimal.",
    example: { sql: "hex(255)", result: "FF" },
    coerce(call) {
      const [value] = call.args;
      if (isNumeric(value.type)) return [implicitCast(value, BIGINT, call, "hex", "value")];
      const text = value.type.kind === "binary" ? value : implicitCast(value, STRING, call, "hex", "value");
      return [implicitCast(text, BINARY, call, "hex", "value")];
    },
    returns: STRING,
    row: () => (value: Long | Uint8Array) =>
      value instanceof Uint8Array ? hexBytes(value).join("") : unsigned(value).toString(16).toUpperCase(),
  }),
  defineScalar({
    name: "unhex",
    params: [{ name: "text", type: STRING }],
    doc: "The bytes that hexadecimal text stands for, or null if it is not hexadecimal.",
    example: { sql: "unhex('474554')", result: "GET" },
    returns: BINARY,
    nullable: true,
    row: () => unhex,
  }),
  defineScalar({
    name: "conv",
    params: [
      { name: "text", type: STRING },
      { name: "fromBase", type: INT },
      { name: "toBase", type: INT },
    ],
    doc: "Rewrites a number from one base to another, each from 2 to 36. The result is unsigned unless `toBase` is negative.",
    example: { sql: "conv('ff', 16, 2)", result: "11111111" },
    returns: STRING,
    nullable: true,
    row:
      ({ settings }) =>
      (text: string, from: number, to: number) =>
        convertBase(text, from, to, isAnsi(settings)),
  }),
];
