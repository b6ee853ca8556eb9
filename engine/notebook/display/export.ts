import { type DataType, isNumeric, typeName } from "../../core/plan/types";
import type { MapValue, Value } from "../../core/plan/values";
import { offsetName } from "../../core/time/wall-clock";
import { familyOf, millisecondsOf, wholeCellWriter } from "./cells";
import type { Cell, Column } from "./data-output";
import { cellText, plainText } from "./format";
import type { RowStream } from "./table";

type Writer = (value: Value) => string;

/** Rows are turned into text this many at a time, so that a page can breathe in between. */
const CHUNK_ROWS = 4096;

/** Timestamps are on the notebook's clocks, with the offset, so that they read as on screen and stay exact. */
function textWriter(type: DataType, timeZone: string): Writer {
  const [write, name] = [wholeCellWriter(type, timeZone), typeName(type)];
  if (type.kind !== "timestamp") return (value) => plainText(write(value), name, timeZone);
  return (value) => {
    const cell = write(value);
    const offset = offsetName(millisecondsOf(cell) || 0, timeZone);
    return plainText(cell, name, timeZone).replace(" ", "T") + (offset === "+00:00" ? "Z" : offset);
  };
}

/** A spreadsheet runs a cell that begins like a formula, and a log holds whatever visitors sent. A lone dash is safe. */
const defused = (text: string) => (/^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(text) && text !== "-" ? `'${text}` : text);

/** Empty text is quoted, to tell it from null. Semicolons and tabs are, since some spreadsheets split at them. */
const quoted = (text: string) => (/^$|[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

function csvWriter(type: DataType, timeZone: string): Writer {
  const write = textWriter(type, timeZone);
  if (isNumeric(type)) return (value) => (value === null ? "" : write(value));
  return (value) => (value === null ? "" : quoted(defused(write(value))));
}

async function* slices({ chunks }: RowStream): AsyncIterable<readonly (readonly Value[])[]> {
  for await (const rows of chunks) {
    for (let start = 0; start < rows.length; start += CHUNK_ROWS) yield rows.slice(start, start + CHUNK_ROWS);
  }
}

/** A piece of a file, and how many rows it holds. */
export type Piece = Readonly<{ text: string; rows: number }>;

export async function* csvPieces(stream: RowStream, timeZone: string): AsyncIterable<Piece> {
  const writers = stream.schema.map(({ type }) => csvWriter(type, timeZone));
  yield { text: `${stream.schema.map(({ name }) => quoted(defused(name))).join(",")}\r\n`, rows: 0 };
  for await (const rows of slices(stream)) {
    const lines = rows.map((row) => `${writers.map((write, i) => write(row[i])).join(",")}\r\n`);
    yield { text: lines.join(""), rows: rows.length };
  }
}

/** A repeated name would hide a column from whoever reads the object. */
function uniqueNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    let unique = name;
    for (let n = 2; taken.has(unique) || (unique !== name && names.includes(unique)); n++) unique = `${name}_${n}`;
    taken.add(unique);
    return unique;
  });
}

function jsonOf(type: DataType, timeZone: string): Writer {
  const text = textWriter(type, timeZone);
  switch (type.kind) {
    case "array": {
      const item = jsonWriter(type.element, timeZone);
      return (value) => `[${(value as Value[]).map(item).join(",")}]`;
    }
    case "map": {
      const [key, item] = [textWriter(type.key, timeZone), jsonWriter(type.value, timeZone)];
      return (value) => {
        const { keys, values } = value as MapValue;
        return `{${keys.map((name, i) => `${JSON.stringify(key(name))}:${item(values[i])}`).join(",")}}`;
      };
    }
    case "struct": {
      const names = uniqueNames(type.fields.map(({ name }) => name)).map((name) => JSON.stringify(name));
      const fields = type.fields.map((field) => jsonWriter(field.type, timeZone));
      return (value) => `{${fields.map((write, i) => `${names[i]}:${write((value as Value[])[i])}`).join(",")}}`;
    }
    case "boolean":
      return String;
    default:
      // Numbers are written digit for digit, so big integers and decimals stay exact. JSON has no NaN, which is text.
      return (value) => (isNumeric(type) && Number.isFinite(Number(value)) ? text(value) : JSON.stringify(text(value)));
  }
}

function jsonWriter(type: DataType, timeZone: string): Writer {
  const write = jsonOf(type, timeZone);
  return (value) => (value === null ? "null" : write(value));
}

/** An array with an object for each row, one to a line. */
export async function* jsonPieces(stream: RowStream, timeZone: string): AsyncIterable<Piece> {
  const write = jsonOf({ kind: "struct", fields: stream.schema }, timeZone);
  let before = "[\n";
  for await (const rows of slices(stream)) {
    yield { text: before + rows.map(write).join(",\n"), rows: rows.length };
    before = ",\n";
  }
  yield { text: before === ",\n" ? "\n]\n" : "[]\n", rows: 0 };
}

/** An underscore inside a word is not emphasis, so names such as `ip_address` stay readable. */
const escaped = (text: string) =>
  text.replace(/[\\`*[\]<>|~&]|(?<![a-z0-9])_|_(?![a-z0-9])/gi, "\\$&").replace(/\r\n?|\n/g, " ");

export function markdownTable(
  columns: readonly Column[],
  rows: readonly (readonly Cell[])[],
  timeZone: string,
): string {
  const lines = [
    columns.map(({ name }) => escaped(name)),
    columns.map(({ type }) => (familyOf(type) === "number" ? "---:" : "---")),
    ...rows.map((row) => columns.map((column, i) => escaped(cellText(row[i], column, timeZone)))),
  ];
  return lines.map((cells) => `| ${cells.join(" | ")} |\n`).join("");
}
