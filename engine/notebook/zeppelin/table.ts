import type { Cell, DataOutput } from "../display/data-output";

const INTEGER = /^(0|-?[1-9]\d{0,17})$/;
/** A fraction or an exponent, or few enough digits for a double to hold. `007` stays text. */
const NUMBER = /^(-?(0|[1-9]\d{0,14})(\.\d+)?([Ee][+-]?\d+)?|NaN|-?Infinity)$/;

/** Zeppelin saves text alone. A column is a number only if all of it is; times stay text, since their zone is unknown. */
function typeOf(texts: readonly (string | null)[]): string {
  const given = texts.filter((text) => text !== null);
  if (given.length === 0) return "string";
  if (given.every((text) => INTEGER.test(text))) return "bigint";
  return given.every((text) => NUMBER.test(text)) ? "double" : "string";
}

function cellOf(text: string | null, type: string): Cell {
  if (text === null || type === "string") return text;
  const number = Number(text);
  if (type === "bigint") return Number.isSafeInteger(number) ? number : text;
  return Number.isFinite(number) ? number : String(number);
}

/** A `%table` result with all its rows, and the text after the blank line that ends them. */
export function parseTable(data: string): { table: DataOutput; comment: string } {
  const [header, ...lines] = data.replace(/\n$/, "").split(/\r?\n/);
  const names = header.split("\t");
  // In a table of one column, a blank line is an empty value.
  const blank = names.length > 1 ? lines.indexOf("") : -1;
  const texts = (blank < 0 ? lines : lines.slice(0, blank)).map((line) => {
    const cells = line.split("\t");
    // A tab inside a value gives a row too many cells. They stay, in its last.
    if (cells.length > names.length) cells.push(cells.splice(names.length - 1).join(" "));
    return names.map((_, i) => (cells[i] === undefined || cells[i] === "null" ? null : cells[i]));
  });
  const columns = names.map((name, i) => ({ name, type: typeOf(texts.map((row) => row[i])) }));
  const rows = texts.map((row) => row.map((text, i) => cellOf(text, columns[i].type)));
  const view = { chart: "table" } as const;
  return {
    table: { kind: "data", version: 1, timeZone: "UTC", columns, rows, total: rows.length, ordered: true, view },
    comment: blank < 0 ? "" : lines.slice(blank).join("\n").trim(),
  };
}
