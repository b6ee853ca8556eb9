import { isShortened, isWhole } from "../cells";
import { isStatus } from "../column-names";
import type { Cell, Column } from "../data-output";

export const LINE_COLUMNS = ["_file", "_line", "_raw"];

/** Which columns of some rows hold what the line viewer draws. */
export type LineColumns = Readonly<{ file: number; number: number; text: number; status?: number }>;

/** A line of a file. It has `cells` if it was read as a row, and else the `reason` why it was rejected. */
export type Line = Readonly<{
  file: string;
  /** Counted from 1. Spark does not number lines. */
  number?: number;
  text: string;
  /** The line is very long, and `text` is only its start. */
  isCut: boolean;
  /** All of the text, if it is at hand. */
  whole?: string;
  status?: number;
  cells?: readonly Cell[];
  reason?: string;
}>;

/** Undefined if the rows have no raw lines, as with a Parquet file. */
export function lineColumnsOf(columns: readonly Column[]): LineColumns | undefined {
  const [file, number, text] = LINE_COLUMNS.map((wanted) => columns.findIndex(({ name }) => name === wanted));
  if (file < 0 || number < 0 || text < 0 || columns[text].empty) return undefined;
  const status = columns.findIndex(({ name, type }) => isStatus(name) && (isWhole(type) || type === "string"));
  return { file, number, text, status: status < 0 ? undefined : status };
}

/** The columns that were read or worked out from the line, less those that are null in every row. */
export function fieldsOf(columns: readonly Column[]): number[] {
  return columns.flatMap(({ name, empty }, i) => (empty || LINE_COLUMNS.includes(name) ? [] : [i]));
}

export const textOfCell = (cell: Cell) => (isShortened(cell) ? cell.start : String(cell ?? ""));

export function lineOf(cells: readonly Cell[], places: LineColumns): Line {
  const status = places.status === undefined ? "" : textOfCell(cells[places.status]);
  return {
    file: textOfCell(cells[places.file]),
    number: cells[places.number] === null ? undefined : Number(cells[places.number]),
    text: textOfCell(cells[places.text]),
    isCut: isShortened(cells[places.text]),
    status: /^[1-5]\d\d$/.test(status) ? Number(status) : undefined,
    cells,
  };
}
