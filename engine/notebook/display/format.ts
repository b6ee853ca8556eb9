import { wallClock } from "../../core/time/wall-clock";
import { formatBytes } from "../../core/values/byte-size";
import { doubleText, floatText } from "../../core/values/text";
import { familyOf, isOther, isShortened, isWhole, millisecondsOf } from "./cells";
import { seemsLabel, type Unit } from "./column-names";
import type { Cell, Column, PointCell } from "./data-output";

const numbers = (options: Intl.NumberFormatOptions) => new Intl.NumberFormat("en-US", options);
const threeDigits = numbers({ maximumSignificantDigits: 3 });
const fourDigits = numbers({ maximumSignificantDigits: 4 });
const twoPlaces = numbers({ maximumFractionDigits: 2 });
const fourPlaces = numbers({ maximumFractionDigits: 4 });
const compact = numbers({ notation: "compact", maximumSignificantDigits: 6 });

/** Puts separators into digits without going through a double, so none is lost. */
const separated = (text: string) => text.replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));

/** A timestamp on the zone's clocks: `2015-05-17 10:05:03`. */
function localText(cell: string, timeZone: string): string {
  const wall = new Date(wallClock(millisecondsOf(cell), timeZone));
  if (Number.isNaN(wall.getTime())) return cell;
  return wall.toISOString().slice(0, -".000Z".length).replace("T", " ") + (/\.\d+/.exec(cell)?.[0] ?? "");
}

/** A value in full, with no separators. */
export function plainText(cell: PointCell | undefined, type: string, timeZone: string): string {
  if (isOther(cell)) return "other";
  if (isShortened(cell)) return `${cell.start}…`;
  return type === "timestamp" && typeof cell === "string" ? localText(cell, timeZone) : String(cell ?? null);
}

/** What a search looks in: the text that the engine gets by casting to a string. */
export function searchedText(cell: Cell, type: string, timeZone: string): string {
  if (typeof cell !== "number" || isWhole(type)) return plainText(cell, type, timeZone);
  return type === "float" ? floatText(Math.fround(cell)) : doubleText(cell);
}

const isExtreme = (number: number) => number !== 0 && (Math.abs(number) >= 1e21 || Math.abs(number) < 1e-6);

/** A value as a table shows it: separators, and no more decimals than can be read. */
export function cellText(cell: PointCell | undefined, { name, type }: Column, timeZone: string): string {
  const text = plainText(cell, type, timeZone);
  if (familyOf(type) !== "number" || seemsLabel(name)) return text;
  if (typeof cell !== "number" || isWhole(type)) return separated(text);
  if (isExtreme(cell)) return cell.toPrecision(4);
  return (Math.abs(cell) < 1 ? fourDigits : fourPlaces).format(cell);
}

function roundedText(amount: number): string {
  if (isExtreme(amount)) return amount.toPrecision(3);
  return (Math.abs(amount) < 1 ? threeDigits : twoPlaces).format(amount);
}

function secondsText(seconds: number): string {
  const short = seconds !== 0 && Math.abs(seconds) < 0.9995;
  return short ? `${threeDigits.format(seconds * 1000)} ms` : `${roundedText(seconds)} s`;
}

/** An amount in a handy unit: `1.2 GB`, `35 ms`, `12,345`. */
export function amountText(amount: number, unit: Unit): string {
  if (unit === "bytes") return formatBytes(amount, threeDigits);
  if (unit === "seconds") return secondsText(amount);
  if (unit === "milliseconds") return secondsText(amount / 1000);
  return roundedText(amount) + (unit === "percent" ? "%" : "");
}

/** A round amount on an axis whose largest is `largest`. */
export function tickText(amount: number, unit: Unit, largest: number): string {
  if (amount === 0) return unit === "percent" ? "0%" : "0";
  if (unit === "bytes") return formatBytes(amount, fourDigits);
  return unit === "plain" && largest >= 100_000 && largest < 1e15 ? compact.format(amount) : amountText(amount, unit);
}

/** A cell as a figure: rounded only if it has a unit or a fraction. */
export function figureText(cell: PointCell | undefined, type: string, unit: Unit): string {
  const amount = typeof cell === "number" || typeof cell === "string" ? Number(cell) : Number.NaN;
  if (!Number.isFinite(amount)) return cell === null || cell === undefined ? "–" : plainText(cell, type, "UTC");
  return unit === "plain" && typeof cell === "string" ? separated(cell) : amountText(amount, unit);
}

const SUFFIXES = { bytes: " B", seconds: " s", milliseconds: " ms", percent: "%", plain: "" };

/** Adding and interpolating doubles leaves dust in their last digits: 0.0846999999999998 is 0.0847. */
function withoutNoise(number: number): number {
  const short = Number(number.toPrecision(10));
  return Math.abs(short - number) < 1e-14 * Math.abs(number) ? short : Number(number.toPrecision(15));
}

/** A cell with every digit that means something. The last two of a double are only the dust of arithmetic. */
export function exactText(cell: PointCell | undefined, type: string, unit: Unit): string {
  if (cell === null || cell === undefined) return "no value";
  const digits = typeof cell === "number" && !Number.isInteger(cell) ? withoutNoise(cell) : cell;
  const exact = separated(plainText(digits, type, "UTC")) + SUFFIXES[unit];
  return unit === "bytes" && Math.abs(Number(cell)) >= 1000 ? `${exact} (${figureText(cell, type, unit)})` : exact;
}

export const countText = (count: number) => separated(String(count));

export const shareText = (share: number) => (share > 0 && share < 0.001 ? "<0.1%" : `${(share * 100).toFixed(1)}%`);
