import type { Dialect } from "../../../language/functions/csv/cells";
import { MultiLineSplitter } from "../csv/splitter";
import { splitAll } from "../records/splitter";
import { numberSpelling } from "./numbers";
import type { FileOptions } from "./options";
import { type Row, rowParser } from "./rows";
import { isMissing, spellingsOf } from "./spellings";

/** Where a table lies in a file, and how its cells are written. */
export type Layout = Readonly<{
  dialect: Dialect;
  /** The line of the header, or else of the first row. */
  firstLine: number;
  /** False if the user said where that is. */
  isGuessed: boolean;
  hasHeader: boolean;
  width: number;
  /** A line under the header that gives the columns' units. */
  unitsLine?: number;
  /** Whether the text is so regular that it would be a table under any file name. */
  isConvincing: boolean;
}>;

/** On a tie the earlier wins, since commas are the likeliest to be within cells. */
export const SEPARATORS = ["\t", ";", "|", ","];
const SEP_LINE = /^"?sep=(.)"?[,;\t]*$/im;
const SAMPLE_ROWS = 200;
const MOST_TITLE_ROWS = 30;

type Attempt = Readonly<{ dialect: Dialect; rows: readonly Row[]; width: number; score: number; records: number }>;

/** `head` is the beginning of a file. Unless it `isWhole`, its last record is taken to be cut short. */
export function detectLayout(head: string, options: Partial<FileOptions>, isWhole = true): Layout {
  const sepLine = SEP_LINE.exec(head);
  const declared = sepLine?.index === 0 ? sepLine[1] : undefined;
  const skipped = options.skipLines ?? (declared ? 1 : 0);
  const given = options.separator ?? declared;
  const attemptWith = (separator: string) => attempt(head, dialectOf(head, separator), skipped, isWhole);
  const attempts = (given ? [given] : SEPARATORS).map(attemptWith);
  // Under the wrong separator, the lines within a quoted cell pass for records, and may be as regular as the real ones.
  let best = attempts.reduce((a, b) => ((b.score - a.score || a.records - b.records) > 0 ? b : a));
  // No cell holds a line break outside quotes, so with that as the separator there is one column.
  if (!given && (best.score === 0 || isColumnOfNumbers(best))) best = attemptWith("\n");
  const { dialect, rows, width } = best;
  const start = options.skipLines === undefined ? startOf(rows, width) : 0;
  const [first, ...body] = rows.slice(start);
  const hasHeader = options.header ?? (first !== undefined && isHeader(first, body));
  return {
    dialect,
    firstLine: first?.line ?? Infinity,
    isGuessed: options.skipLines === undefined,
    hasHeader,
    width: Math.max(first?.cells.length ?? 0, hasHeader ? 0 : width),
    unitsLine: hasHeader && isUnits(body[0], body.slice(1)) ? body[0].line : undefined,
    isConvincing: given !== undefined || (width > 1 && start <= body.length && isRegular(first, body, hasHeader)),
  };
}

export function dialectOf(head: string, separator: string): Dialect {
  return { separator, quote: '"', escape: escapeOf(head, separator), comment: "", trimStart: true, trimEnd: true };
}

function attempt(head: string, dialect: Dialect, skipped: number, isWhole: boolean): Attempt {
  const parse = rowParser(dialect);
  const splitter = new MultiLineSplitter(dialect);
  // The splitter holds back an unfinished record, whose lines must not pass for rows.
  const records = isWhole ? splitAll(splitter, head) : splitter.push(head);
  const rows = records
    .filter(({ line, fault }) => line > skipped && !fault)
    .slice(0, SAMPLE_ROWS)
    .map(({ line, text }) => parse(line, text))
    .filter(({ filled }) => filled > 0);
  const counts = new Map<number, number>();
  for (const { cells } of rows) if (cells.length > 1) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const [[width, count] = [1, 0]] = [...counts].sort((a, b) => b[1] - a[1]);
  const parted = rows.filter(({ cells }) => cells.length > 1).length;
  // A list with a comma in a few of its lines is still one column, but a table may lie under a long title.
  const isTable =
    parted * 2 > rows.length || (parted > 1 && rows.slice(-parted).every(({ cells }) => cells.length > 1));
  return { dialect, rows, width, score: isTable ? (count + parted) / rows.length : 0, records: records.length };
}

/** Spreadsheets double a quote. Spark and MySQL put a backslash before it, which shows where the cell goes on. */
export function escapeOf(text: string, separator: string): string {
  for (const [, next] of text.matchAll(/\\"(?=(.))/g)) if (next !== '"' && next !== separator) return "\\";
  return '"';
}

/** One name over `1,5` and `2,25` is a column of numbers, not a title over two columns. */
function isColumnOfNumbers({ dialect, rows: [first, ...body] }: Attempt): boolean {
  const spellings = [numberSpelling(","), numberSpelling(".")];
  const isNumber = ({ cells }: Row) => spellings.some((plain) => plain(cells.join(",")) !== null);
  return dialect.separator === "," && first.cells.length === 1 && body.every(isNumber);
}

const SPELLINGS = spellingsOf();
const ADDRESS =
  /^(?:\d+(?:\.\d+){3}(?:\/\d+)?|[\da-f]*:[\da-f]*:[\da-f:.]*(?:\/\d+)?|\w+:\/\/\S+|\/\S*|[^\s@]+@[^\s@]+\.\w+|0\d+)$/i;

/** What a cell holds, if it is something that a column's name would not be. */
function valueKind(cell = ""): string | undefined {
  if (cell.length > 200) return undefined;
  return SPELLINGS.find(({ plain }) => plain(cell) !== null)?.family ?? (ADDRESS.test(cell) ? "address" : undefined);
}

/** Passes over titles, which fill fewer cells than the header does. */
function startOf(rows: readonly Row[], width: number): number {
  const top = rows.slice(0, MOST_TITLE_ROWS);
  const used = new Set(
    rows.flatMap(({ cells }) => cells.flatMap((cell, place) => (cell && place < width ? place : []))),
  );
  const isComment = ({ cells }: Row) => cells[0].startsWith("#") && cells.length !== width;
  // pandas leaves the name of its first column empty.
  const isWide = (row: Row) =>
    !isComment(row) && (row.filled * 2 > used.size || (row.cells[0] === "" && row.filled === used.size - 1));
  const firstWide = Math.max(0, top.findIndex(isWide));
  const names = top.findIndex((row) => !isComment(row) && row.filled >= used.size && !row.cells.some(valueKind));
  if (names <= firstWide) return firstWide;
  // Wide rows above a full row of names are titles too if an empty line lies between, or if they are "Label:, value".
  const isApart =
    top[names].line > top[names - 1].line + 1 && top.slice(0, names).every(({ filled }) => filled < used.size);
  const areLabels = top.slice(firstWide, names).every(({ cells }) => /^#|:$/.test(cells[0]));
  const overValues = rows[names + 1]?.cells.some(valueKind);
  return areLabels || (isApart && overValues) ? names : firstWide;
}

/** A row is a header unless it holds a value of the kind that lies beneath it. A run of years names columns. */
function isHeader({ cells }: Row, body: readonly Row[]): boolean {
  const years = cells.filter((cell) => /^(?:19|20)\d\d$/.test(cell)).map(Number);
  const areYears = years.length > 1 && years.every((year, i) => i === 0 || year > years[i - 1]);
  return !cells.some((cell, place) => {
    const kind = valueKind(cell);
    if (kind === undefined) return false;
    const below = body.find((row) => row.cells[place] && !isMissing(row.cells[place]))?.cells[place];
    if (areYears && years.includes(Number(cell)) && !/^(?:19|20)\d\d$/.test(below ?? "")) return false;
    return below === undefined || valueKind(below) === kind;
  });
}

const UNIT = /^(?:[[(].{1,12}[\])]|[\p{L}\p{Sc}%°/²³]{1,7})$/u;

/** A row of units has something only above numbers, unless it is in brackets. */
function isUnits(row: Row | undefined, body: readonly Row[]): boolean {
  if (!row) return false;
  // A dash stands for no unit, and other marks for a missing value.
  if (row.cells.every((cell) => cell === "" || isMissing(cell)) && !row.cells.includes("-")) return false;
  const isOverNumbers = (place: number) => body.some(({ cells }) => valueKind(cells[place]) === "number");
  const isUnit = (cell: string, place: number) =>
    UNIT.test(cell) && !valueKind(cell) && (/^[[(]/.test(cell) || isOverNumbers(place));
  const fits = row.cells.every((cell, place) => cell === "" || cell === "-" || isUnit(cell, place));
  const areAllNumbers = (cell: string, place: number) =>
    cell !== "" && body.length > 0 && body.every(({ cells }) => !cells[place] || valueKind(cells[place]) === "number");
  return fits && row.cells.length > 1 && row.cells.some(areAllNumbers);
}

/** Sentences and an application's log have commas too, but no row of short names, and no column of values. */
function isRegular(first: Row, body: readonly Row[], hasHeader: boolean): boolean {
  const alike = body.filter(({ cells }) => cells.length === first.cells.length).length;
  if (body.length === 0 || alike < body.length * 0.75) return false;
  const isName = (cell: string) => cell.length <= 60 && cell.split(" ").length <= 5 && !/\d:\d\d|[.!]$/.test(cell);
  if (hasHeader) return first.cells.every(isName);
  return alike === body.length && first.cells.every((cell) => valueKind(cell) || isName(cell));
}
