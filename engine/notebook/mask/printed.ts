import type { Origins } from "../../core/plan/origin";
import { grid, records, widthOf } from "../display/print";
import type { Output, PrintedTable } from "../document/output";
import { ColumnMasker } from "./columns";
import type { ValueMasker } from "./values";

type Text = Extract<Output, { kind: "text" }>;
type Table = Readonly<{ names: string[]; cells: string[][] }>;

const RULE = /^\+(-+\+)+$/;
/** A table that came without origins: from `console.table`, or in an imported notebook. */
const ANY_GRID = /^(\+[-+]+\+)\n\|.*\n\1\n(?:\|.*\n)*\1$/gm;
const FOOTER = /^(only showing top \d+ rows?|\(0 rows\)|)$/;
const NUMERIC = /^(-?\d+(\.\d+)?(E-?\d+)?|NULL|null|NaN|)$/;

/** By the columns' widths, since a value may hold a bar. */
function cellsOf(line: string, widths: readonly number[]): string[] {
  let at = 1;
  return widths.map((width) => {
    let cell = line.slice(at, at + width);
    while (widthOf(cell) > width) cell = cell.slice(0, -1);
    at += cell.length + 1;
    return cell.trim();
  });
}

function readGrid([rule, ...lines]: readonly string[]): Table {
  const widths = rule.match(/-+/g)?.map(({ length }) => length) ?? [];
  // The limit on a paragraph's output can cut the last line short.
  const whole = lines.filter((line) => line.startsWith("|") && widthOf(line) === rule.length);
  const [names = [], ...cells] = whole.map((line) => cellsOf(line, widths));
  return { names, cells };
}

function readRecords(lines: readonly string[]): Table {
  const rows: string[][][] = [];
  for (const line of lines) {
    const bar = line.indexOf(" | ");
    if (line.startsWith("-RECORD ")) rows.push([]);
    else if (bar >= 0) rows.at(-1)?.push([line.slice(0, bar).trim(), line.slice(bar + 3).trim()]);
  }
  return { names: rows[0]?.map(([name]) => name) ?? [], cells: rows.map((row) => row.map(([, cell]) => cell)) };
}

/** Reads the table back, masks its cells, and lays it out afresh. */
function maskTable(text: string, saved: Origins | undefined, values: ValueMasker) {
  const lines = text.split("\n");
  const isGrid = RULE.test(lines[0]);
  const { names, cells } = isGrid ? readGrid(lines) : readRecords(lines);
  const kinds = names.map((name, i) => ({ name, isText: cells.some((row) => !NUMERIC.test(row[i] ?? "")) }));
  const columns = new ColumnMasker(kinds, saved, values);
  const maskCell = (cell: string, i: number, row: readonly string[]) => {
    const origin = columns.origins[i];
    const isCut = cell.endsWith("...");
    const isName = origin === "address" || origin === "user";
    if (origin === "plain" && NUMERIC.test(cell)) return cell;
    return (
      (isCut && isName && values.names.ofStart(cell.slice(0, -3))) || columns.cell(cell, i, (at) => row[at], isCut)
    );
  };
  const masked = cells.map((row) => row.map(maskCell));
  const alignsRight = !lines.some((line) => / \|/.test(line) && !/\| /.test(line));
  const body = isGrid ? grid(columns.names, masked, alignsRight) : records(columns.names, masked);
  const footer = lines.slice(lines.findLastIndex((line) => !FOOTER.test(line)) + 1);
  return { text: [...body, ...footer].join("\n"), origins: columns.saved() };
}

function maskFreeText(text: string, values: ValueMasker): string {
  return values.text(text.replace(ANY_GRID, (table) => maskTable(table, undefined, values).text));
}

/** What `show()` printed is masked by its columns' origins, and the rest by pattern. */
export function maskPrinted(output: Text, values: ValueMasker): Text {
  const tables: PrintedTable[] = [];
  let [text, done] = ["", 0];
  for (const { start, end, origins } of output.tables ?? []) {
    if (start < done || end < start) continue;
    text += maskFreeText(output.text.slice(done, start), values);
    const table = maskTable(output.text.slice(start, end), origins, values);
    tables.push({ start: text.length, end: text.length + table.text.length, origins: table.origins });
    text += table.text;
    done = end;
  }
  text += maskFreeText(output.text.slice(done), values);
  const { credits } = output;
  return { kind: "text", text, ...(tables.length > 0 && { tables }), ...(credits && { credits }) };
}
