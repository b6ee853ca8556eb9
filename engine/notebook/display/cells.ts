import { type DataType, decimalOf, type Schema, type SimpleKind, STRING, typeName } from "../../core/plan/types";
import { type Long, toLong, type Value } from "../../core/plan/values";
import { decimalText } from "../../core/values/decimal";
import { displayText } from "../../core/values/text";
import type { Cell, Column, PointCell } from "./data-output";

/** Longer text is saved only in part. */
const LONGEST_TEXT = 2000;
const DAY = 86_400_000;

const INTEGERS = ["tinyint", "smallint", "int", "bigint"];
const EXACT_KINDS = [...INTEGERS, "float", "double", "boolean", "string", "date", "timestamp"];

/** What can be done with a column, given the name of its type. */
export type Family = "number" | "time" | "text";

export function familyOf(type: string): Family {
  if (type === "date" || type === "timestamp") return "time";
  return isWhole(type) || type === "double" || type === "float" || type.startsWith("decimal(") ? "number" : "text";
}

export const isWhole = (type: string) => INTEGERS.includes(type);

export const columnsOf = (schema: Schema): Column[] => schema.map(({ name, type }) => ({ name, type: typeName(type) }));

/** The type that a column's saved cells can be read back as: its own, or else text. */
export function savedType(type: string): DataType {
  const decimal = /^decimal\((\d+),(\d+)\)$/.exec(type);
  if (decimal) return decimalOf(Number(decimal[1]), Number(decimal[2]));
  return EXACT_KINDS.includes(type) ? { kind: type as SimpleKind } : STRING;
}

/** Arrays, maps, structs, binary and intervals are saved, sorted and compared as their text. */
export const isHeldAsText = (type: string) => typeName(savedType(type)) !== type;

/** Writes a value as a cell, whole however long it is. */
export function wholeCellWriter(type: DataType, timeZone: string): (value: Value) => Cell {
  const write = writerOf(type, timeZone);
  return (value) => (value === null ? null : write(value));
}

function writerOf(type: DataType, timeZone: string): (value: Value) => Cell {
  switch (type.kind) {
    case "boolean":
    case "string":
    case "tinyint":
    case "smallint":
    case "int":
      return (value) => value as Cell;
    case "bigint":
      return (value) => (typeof value === "number" ? value : String(value));
    case "float": {
      // Widened to a double, the float 0.1 would gain digits that it never had.
      const text = displayText(type, timeZone);
      return (value) => (Number.isFinite(value) ? Number(text(value)) + 0 : String(value));
    }
    case "double":
      return (value) => (Number.isFinite(value) ? (value as number) + 0 : String(value));
    case "decimal":
      return (value) => decimalText(value as bigint, type.scale);
    case "date":
      return (value) => isoText((value as number) * DAY)?.split("T")[0] ?? String(value);
    case "timestamp":
      return (value) => instantText(value as Long);
    default:
      return displayText(type, timeZone);
  }
}

export function shortened(cell: Cell): Cell {
  if (typeof cell !== "string" || cell.length <= LONGEST_TEXT) return cell;
  return { start: cell.slice(0, LONGEST_TEXT).replace(/[\ud800-\udbff]$/, "") };
}

export function wholeCellsOf(schema: Schema, rows: readonly (readonly Value[])[], timeZone: string): Cell[][] {
  const writers = schema.map(({ type }) => wholeCellWriter(type, timeZone));
  return rows.map((row) => writers.map((write, i) => write(row[i])));
}

/** Rows as they are saved. */
export function cellsOf(schema: Schema, rows: readonly (readonly Value[])[], timeZone: string): Cell[][] {
  return wholeCellsOf(schema, rows, timeZone).map((row) => row.map(shortened));
}

function isoText(milliseconds: number): string | undefined {
  const date = new Date(milliseconds);
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString();
}

/** A time too far off for the calendar stays a bare count. */
function instantText(value: Long): string {
  const micros = ((BigInt(value) % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const seconds = isoText(Number((BigInt(value) - micros) / 1000n))?.slice(0, -".000Z".length);
  if (seconds === undefined) return String(value);
  return micros === 0n ? `${seconds}Z` : `${seconds}.${String(micros).padStart(6, "0").replace(/0+$/, "")}Z`;
}

/** The engine's value for a cell. Cells are untrusted, so one that does not fit its type is null. */
export function valueOfCell(cell: Cell | undefined, type: DataType): Value {
  if (cell === null || cell === undefined) return null;
  const text = typeof cell === "object" ? cell.start : String(cell);
  const whole = /^-?\d+$/.test(text);
  switch (type.kind) {
    case "string":
      return text;
    case "boolean":
      return cell === true;
    case "float":
      return Math.fround(Number(text));
    case "double":
      return Number(text);
    case "decimal": {
      const parts = /^(-?\d+)(?:\.(\d+))?$/.exec(text);
      return parts && BigInt(parts[1] + (parts[2] ?? "").padEnd(type.scale, "0").slice(0, type.scale));
    }
    case "date":
      return whole ? Number(text) : orNull(Date.parse(`${text}T00:00:00Z`) / DAY);
    case "timestamp":
      return whole ? toLong(BigInt(text)) : microsOf(text);
    default:
      return whole ? toLong(BigInt(text)) : null;
  }
}

const orNull = (number: number) => (Number.isNaN(number) ? null : number);

function microsOf(instant: string): Long | null {
  const parts = /^(.+T\d\d:\d\d:\d\d)(?:\.(\d{1,6}))?Z$/.exec(instant);
  const milliseconds = parts && orNull(Date.parse(`${parts[1]}Z`));
  if (parts === null || milliseconds === null) return null;
  return toLong(BigInt(milliseconds) * 1000n + BigInt((parts[2] ?? "").padEnd(6, "0")));
}

export const isOther = (cell: PointCell | undefined): cell is { other: true } =>
  typeof cell === "object" && cell !== null && "other" in cell;

export const isShortened = (cell: PointCell | undefined): cell is { start: string } =>
  typeof cell === "object" && cell !== null && "start" in cell;

/** A number's place on an axis, or NaN if it has none. */
export function numberOf(cell: PointCell | undefined): number {
  const number = typeof cell === "number" || typeof cell === "string" ? Number(cell) : Number.NaN;
  return Number.isFinite(number) ? number : Number.NaN;
}

/** A time's place on an axis, in milliseconds, or NaN. A date is its midnight in UTC, so it never leaves its day. */
export function millisecondsOf(cell: PointCell | undefined): number {
  if (typeof cell !== "string" || /^-?\d+$/.test(cell)) return Number.NaN;
  return Date.parse(cell.includes("T") ? cell : `${cell}T00:00:00Z`);
}

/** The cell of a date or a timestamp at a place on an axis. */
export function timeCell(milliseconds: number, type: string): string {
  const text = new Date(milliseconds).toISOString();
  return type === "date" ? text.split("T")[0] : text.replace(".000Z", "Z");
}
