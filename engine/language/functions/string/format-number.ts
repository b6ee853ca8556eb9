import { unsupported } from "../../../core/plan/errors";
import { type DataType, isFloating, isNumeric, STRING } from "../../../core/plan/types";
import { type Decimal, decimalText, fromNumber, parseDecimal, rescale } from "../../../core/values/decimal";
import { defineScalar } from "../entry";
import { unexpectedType } from "../errors";
import { remember } from "./remember";

export const scaleOf = (type: DataType) => (type.kind === "decimal" ? type.scale : 0);

export function grouped(digits: string, size = 3): string {
  let text = digits;
  for (let at = digits.length - size; size > 0 && at > 0; at -= size) text = `${text.slice(0, at)},${text.slice(at)}`;
  return text;
}

/** What a pattern of Java's DecimalFormat, such as `#,##0.0#`, asks for. */
type Layout = Readonly<{
  prefix: string;
  suffix: string;
  groupSize: number;
  leastWhole: number;
  leastPlaces: number;
  mostPlaces: number;
}>;

function layoutOf(pattern: string): Layout {
  const match = /^([^#0,.;']*)([#,]*[0,]*)(?:\.(0*)(#*))?([^#0,.;']*)$/.exec(pattern || "#,##0");
  if (!match) throw unsupported(`the number pattern "${pattern}"`, "Use # and 0 for digits, as in '#,##0.00'.");
  const [, prefix, whole, zeros = "", hashes = "", suffix] = match;
  // Without a 0 anywhere, Java takes the digit beside the point as one.
  const implied = !pattern.includes("0") && pattern.includes(".");
  return {
    prefix,
    suffix,
    groupSize: whole.includes(",") ? whole.length - whole.lastIndexOf(",") - 1 : 0,
    leastWhole: implied && whole ? 1 : whole.replace(/[^0]/g, "").length,
    leastPlaces: implied && !whole ? 1 : zeros.length,
    mostPlaces: zeros.length + hashes.length,
  };
}

/** A double's shortest digits, unless they must be rounded: only its exact value can say whether it is a tie. */
function digitsOf(value: number, places: number): Decimal {
  const shortest = fromNumber(value) as Decimal;
  return shortest.scale > places && places < 80 ? (parseDecimal(value.toFixed(100)) as Decimal) : shortest;
}

function formatNumber(value: number | bigint, type: DataType, layout: Layout): string {
  if (Number.isNaN(value)) return "NaN";
  const { prefix, suffix, mostPlaces } = layout;
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  const factor = `${prefix}${suffix}`.includes("%") ? 100 : 1;
  if (typeof value === "number" && !Number.isFinite(value * factor)) return `${sign}${prefix}∞${suffix}`;
  const { unscaled, scale } = isFloating(type)
    ? digitsOf(Number(value) * factor, mostPlaces)
    : { unscaled: BigInt(value) * BigInt(factor), scale: scaleOf(type) };
  const rounded = rescale(unscaled < 0n ? -unscaled : unscaled, scale, mostPlaces, "halfEven");
  const [digits, decimals = ""] = decimalText(rounded, mostPlaces).split(".");
  const fraction = decimals.replace(/0+$/, "").padEnd(layout.leastPlaces, "0");
  const whole = digits.replace(/^0$/, fraction ? "" : "0").padStart(layout.leastWhole, "0");
  return `${sign}${prefix}${grouped(whole, layout.groupSize)}${fraction && "."}${fraction}${suffix}`;
}

/** Java's limit. */
const MOST_PLACES = 340;

export const formatNumberFunction = defineScalar({
  name: "format_number",
  params: [
    { name: "number", type: "any" },
    { name: "places", type: "any", literal: true },
  ],
  coerce: (call) => {
    const [number, places] = call.args;
    if (!isNumeric(number.type) && number.type.kind !== "void") {
      throw unexpectedType("format_number", "number", "a number", number, call.span);
    }
    if (["string", "int", "void"].includes(places.type.kind)) return call.args;
    throw unexpectedType("format_number", "places", "an int or a pattern", places, call.span);
  },
  returns: STRING,
  nullable: true,
  doc: "A number with commas between thousands, rounded half to even. `places` is a count, or a pattern such as `'#,##0.#'`.",
  example: { sql: "format_number(1048576.25, 1)", result: "1,048,576.2" },
  row: ({ args }) => {
    const layout = remember(layoutOf);
    return (value: number | bigint, places: number | string) => {
      if (typeof places === "string") return formatNumber(value, args[0].type, layout(places));
      if (places < 0) return null;
      return formatNumber(value, args[0].type, layout(`#,##0.${"0".repeat(Math.min(places, MOST_PLACES))}`));
    };
  },
});
