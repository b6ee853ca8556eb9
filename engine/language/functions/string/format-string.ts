import type { SubclassOf } from "../../../core/plan/error-codes";
import { BlimpError, type Span, unsupported } from "../../../core/plan/errors";
import { type DataType, isFloating, isIntegral, STRING, typeName } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { type Decimal, decimalText, fromNumber, rescale } from "../../../core/values/decimal";
import { castText } from "../../../core/values/text";
import { bitsOf, isAtomic, isDatetime, isInterval } from "../cast/rules";
import { defineScalar } from "../entry";
import { repeated, withoutHalves } from "./code-points";
import { grouped } from "./format-number";
import { textParam } from "./params";
import { remember } from "./remember";

/** One `%…` of a format, as Java's Formatter reads it. */
type Spec = Readonly<{ flags: string; width: number; precision?: number; conversion: string }>;
type Piece = (values: readonly Value[]) => string;

const SPEC = /%(?:(\d+)\$)?([-#+ 0,(<]*)(\d+)?(?:\.(\d{1,3}))?([a-zA-Z%]?)|[^%]+/g;

function justified(text: string, { flags, width }: Spec): string {
  const spaces = repeated(" ", width - text.length);
  return flags.includes("-") ? text + spaces : spaces + text;
}

function signed(negative: boolean, digits: string, { flags, width }: Spec, radixMark = ""): string {
  const [minus, close] = flags.includes("(") && negative ? ["(", ")"] : ["-", ""];
  const open = (negative ? minus : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "") + radixMark;
  const zeros = flags.includes("0") ? repeated("0", width - open.length - digits.length - close.length) : "";
  return open + zeros + digits + close;
}

function fixed({ unscaled, scale }: Decimal, places: number, { flags }: Spec): string {
  const [whole, fraction] = decimalText(rescale(unscaled, scale, places), places).split(".");
  return (flags.includes(",") ? grouped(whole) : whole) + (fraction ? `.${fraction}` : "");
}

/** The power of ten of the first digit, once the number is rounded to `digits` of them. */
function exponentOf({ unscaled, scale }: Decimal, digits: number): number {
  if (unscaled === 0n) return 0;
  const exponent = String(unscaled).length - 1 - scale;
  return exponent + String(rescale(unscaled, scale + exponent, digits - 1)).length - digits;
}

function scientific(number: Decimal, places: number, spec: Spec): string {
  const exponent = exponentOf(number, places + 1);
  const mantissa = fixed({ unscaled: number.unscaled, scale: number.scale + exponent }, places, spec);
  return `${mantissa}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

/** Unlike C, Java rounds a double's shortest digits, half up. */
function fractional(value: number, spec: Spec): string {
  const negative = value < 0 || Object.is(value, -0);
  if (Number.isNaN(value)) return "NaN";
  const number = fromNumber(Math.abs(value));
  if (!number) return signed(negative, "Infinity", { ...spec, width: 0 });
  const precision = spec.precision ?? 6;
  if (spec.conversion === "f") return signed(negative, fixed(number, precision, spec), spec);
  if (spec.conversion === "e") return signed(negative, scientific(number, precision, spec), spec);
  const digits = Math.max(1, precision);
  const exponent = exponentOf(number, digits);
  const isPlain = exponent >= -4 && exponent < digits;
  return signed(
    negative,
    isPlain ? fixed(number, digits - 1 - exponent, spec) : scientific(number, digits - 1, spec),
    spec,
  );
}

function whole(value: number | bigint, type: DataType, spec: Spec): string {
  const { conversion, flags } = spec;
  if (conversion === "d") {
    const digits = String(value).replace("-", "");
    return signed(value < 0, flags.includes(",") ? grouped(digits) : digits, spec);
  }
  const [radix, mark] = conversion === "x" ? [16, "0x"] : [8, "0"];
  const digits = BigInt.asUintN(bitsOf(type), BigInt(value)).toString(radix);
  return signed(false, digits, spec, flags.includes("#") ? mark : "");
}

/** Undefined if the conversion does not suit the type. Spark hands Java a date, a timestamp or an interval as its bare number. */
function converter(spec: Spec, type: DataType): ((value: never) => string) | undefined {
  const cut = (text: string) => (spec.precision === undefined ? text : withoutHalves(text.slice(0, spec.precision)));
  const isCount = isDatetime(type) || isInterval(type);
  if (type.kind === "void") return String;
  switch (spec.conversion) {
    case "s": {
      if (!isAtomic(type) || type.kind === "binary") return undefined;
      const text = isCount ? String : castText(type, "UTC", false);
      return (value) => cut(text(value));
    }
    case "b":
      return (value) => cut(String(value !== false));
    case "c":
      return type.kind === "int"
        ? (code: number) => String.fromCodePoint(code >>> 0 > 0x10ffff ? 0xfffd : code)
        : undefined;
    case "d":
    case "x":
    case "o":
      return isIntegral(type) || isCount ? (value) => whole(value, type, spec) : undefined;
    default:
      return isFloating(type) ? (value) => fractional(value, spec) : undefined;
  }
}

function compileFormat(format: string, types: readonly DataType[], span?: Span): Piece[] {
  const invalid = (message: string, hint?: string, subclass: SubclassOf<"INVALID_PARAMETER_VALUE"> = "FORMAT") =>
    new BlimpError({ code: `INVALID_PARAMETER_VALUE.${subclass}`, message, hint, span });
  let next = 0;
  let last = -1;
  return Array.from(format.matchAll(SPEC), ([text, position, flags, width, precision, letter]): Piece => {
    if (letter === undefined) return () => text;
    const spec = {
      flags,
      width: Number(width ?? 0),
      precision: precision ? Number(precision) : undefined,
      conversion: letter.toLowerCase(),
    };
    if (letter === "%" || letter === "n") return () => justified(letter === "n" ? "\n" : "%", spec);
    if (/[ath]/i.test(letter)) throw unsupported(`%${letter} in a format`, "For times, use date_format.", span);
    if (!/[sbcdxofegSBCXEG]/.test(letter)) throw invalid(`"${text}" is not a format.`, "Write %% for a percent sign.");
    if (position === "0") throw invalid("Arguments count from 1$.", undefined, "ZERO_INDEX");
    const index = flags.includes("<") ? last : position ? Number(position) - 1 : next++;
    last = index;
    if (!types[index]) throw invalid(`There is no argument for "${text}".`);
    // Any conversion takes a null, whatever its type.
    const refuse = (): string => {
      const hint =
        "Use %d for whole numbers, %f for doubles and %s for text; cast a decimal to a double, and other values to a string.";
      throw invalid(`"${text}" cannot format a value of type ${typeName(types[index])}.`, hint);
    };
    const convert = converter(spec, types[index]) ?? refuse;
    const missing = (spec.conversion === "b" ? "false" : "null").slice(0, spec.precision);
    return (values) => {
      const result = values[index] === null ? missing : convert(values[index] as never);
      return justified(letter === spec.conversion ? result : result.toUpperCase(), spec);
    };
  });
}

const defineFormat = (name: string, literal: true | undefined) =>
  defineScalar({
    name,
    params: [textParam("format", { literal }), { name: "values", type: "any", rest: true }],
    returns: STRING,
    nulls: "own",
    nullable: ({ args }) => args[0].nullable,
    doc: "Fills in a printf-style format: `%s`, `%d`, `%f`, `%e`, `%g`, `%x`, `%o`, `%b` and `%c`, with Java's flags and widths.",
    example: { sql: `${name}('%s: %,d hits', '/', 12500)`, result: "/: 12,500 hits" },
    row: ({ args, span }) => {
      const types = args.slice(1).map((arg) => arg.type);
      const compiled = remember((format) => compileFormat(format, types, span));
      return (format: string | null, ...values: Value[]) => {
        if (format === null) return null;
        let text = "";
        for (const piece of compiled(format)) text += piece(values);
        return text;
      };
    },
  });

export const formatStringFunctions = [defineFormat("format_string", true), defineFormat("printf", undefined)];
