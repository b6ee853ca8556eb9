// Rows as cards: each has a heading, its words under their labels, and its amounts as figures.

import { familyOf } from "./cells";
import { amountName, seemsLabel, unitOf } from "./column-names";
import { countryName } from "./countries";
import type { Cell, DataOutput } from "./data-output";
import type { Figure } from "./figures";
import { countText, exactText, figureText, plainText } from "./format";
import { visibleText } from "./lines/pieces";
import { pickRow } from "./plot/describe";

/** More cards than this are read better as a table. */
const MOST_CARDS = 10;

/** Only an amount has `exact`, which is the amount in full. */
export type CardField = Figure & Readonly<{ column: number }>;

/** The first column is the heading. Of the others, those that are null are left out. */
export type Card = Readonly<{ cells: readonly Cell[]; heading: string; words: CardField[]; amounts: CardField[] }>;

function wordsOf(cell: Cell, output: DataOutput, column: number): string {
  const { name, type } = output.columns[column];
  if (typeof cell === "boolean") return cell ? "Yes" : "No";
  const text = visibleText(plainText(cell, type, output.timeZone));
  return (/(^|_)country$/.test(name) && countryName(cell)) || text;
}

function fieldOf(cells: readonly Cell[], output: DataOutput, column: number): CardField {
  const { name, type } = output.columns[column];
  const cell = cells[column];
  const label = `${wordsOf(cells[0], output, 0)}: ${amountName(name)}`;
  const field = {
    column,
    name: amountName(name),
    picked: { ...pickRow(output, cells, column), label, cell: undefined },
  };
  if (familyOf(type) !== "number" || seemsLabel(name)) return { ...field, text: wordsOf(cell, output, column) };
  const unit = unitOf(name);
  return { ...field, text: figureText(cell, type, unit), exact: exactText(cell, type, unit) };
}

export function cardsOf(output: DataOutput): Card[] {
  return output.rows.slice(0, MOST_CARDS).map((cells) => {
    const fields = output.columns.flatMap((_, i) =>
      i === 0 || (cells[i] ?? null) === null ? [] : fieldOf(cells, output, i),
    );
    return {
      cells,
      heading: output.columns.length > 0 ? wordsOf(cells[0], output, 0) : "",
      words: fields.filter(({ exact, text }) => exact === undefined && text !== ""),
      amounts: fields.filter(({ exact }) => exact !== undefined),
    };
  });
}

/** What a reader must know of the cards. */
export function cardNotes({ rows, total, columns, timeZone }: DataOutput): string[] {
  const shown = Math.min(rows.length, MOST_CARDS);
  const hasTimes = columns.some(({ type, empty }) => type === "timestamp" && !empty);
  return [
    ...(total > shown ? [`The first ${shown} of ${countText(total)} rows`] : []),
    ...(hasTimes && shown > 0 ? [`Times in ${timeZone}`] : []),
  ];
}

/** The cards, as a terminal shows them. */
export function cardsText(output: DataOutput): string {
  const cards = cardsOf(output).map(({ heading, words, amounts }) => {
    const fields = [...words, ...amounts];
    const width = Math.max(0, ...fields.map(({ name }) => name.length));
    const lines = fields.map(({ name, text, exact }) => `  ${visibleText(name).padEnd(width)}  ${exact ?? text}`);
    return [heading, ...lines].join("\n");
  });
  return `${[...(cards.length > 0 ? cards : ["(0 rows)"]), ...cardNotes(output)].join("\n\n")}\n\n`;
}
