import { CellParser, type Dialect } from "../../../language/functions/csv/cells";

/** A record's cells, with "" for an empty one. `filled` counts the others. */
export type Row = Readonly<{ line: number; cells: readonly string[]; filled: number }>;

const UNUSUAL = /[^\t -~]|="/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's colour codes begin with an escape
const COLOUR_CODE = /\x1b\[[\d;]*m/g;
const FENCE = /^```\w*\s*$/;

/** Gives a function that cuts a record into cells, and takes out of them what cannot be seen. */
export function rowParser(dialect: Dialect): (line: number, text: string) => Row {
  const parser = new CellParser(dialect);
  return (line, text) => {
    const isUsual = !UNUSUAL.test(text);
    const found = FENCE.test(text) ? [] : parser.parse(isUsual ? text : text.replace(COLOUR_CODE, ""));
    const cells = found.map(isUsual ? (cell) => cell ?? "" : tidy);
    let filled = 0;
    for (const cell of cells) if (cell !== "") filled++;
    return { line, cells, filled };
  };
}

/** `="007"` is how exports keep a spreadsheet from dropping the zeros. */
function tidy(cell: string | null): string {
  if (cell === null || !UNUSUAL.test(cell)) return cell ?? "";
  return cell
    .normalize()
    .replace(/^[\u00a0\ufeff\u200b]+|(?<![\u00a0\u200b])[\u00a0\u200b]+$/g, "")
    .replace(/[\u00a0\u202f]/g, " ")
    .replace(/^="([^"]*)"$/, "$1");
}
