// Which columns of an output hold addresses, and what they hold.

import { kindOf, originByName } from "../../core/plan/origin";
import { isOther } from "../display/cells";
import type { Cell, Chart, DataOutput } from "../display/data-output";
import { textOfCell } from "../display/lines/line";
import { PSEUDONYM } from "../mask/pseudonyms";
import { strictNetwork } from "./networks";

/** The values that an output saved of a column, in its rows or else in its chart. */
export function savedCells({ rows, chart }: DataOutput, column: number): Cell[] {
  return rows.length > 0 || !chart ? rows.map((row) => row[column] ?? null) : chartedCells(chart, column);
}

/** The categories that a chart draws of a column. */
export function chartedCells({ fields, points }: Chart, column: number): Cell[] {
  const at = fields.findIndex((field) => field.column === column && field.role !== "value");
  return at < 0 ? [] : points.map((point) => point[at]).filter((cell): cell is Cell => !isOther(cell));
}

/** The columns of text that come from clients' addresses, or of which most values are addresses or networks. Masked ones have nothing to block. */
export function addressColumns(output: DataOutput): number[] {
  return output.columns.flatMap(({ name, type, empty }, i) => {
    if (type !== "string" || empty) return [];
    const origin = output.origins?.columns[i];
    const texts = savedCells(output, i)
      .map(textOfCell)
      .filter((text) => text !== "" && text !== "-" && !PSEUDONYM.test(text));
    const count = texts.filter(strictNetwork).length;
    const isClients = (origin && kindOf(origin) === "address") || originByName(name, true) === "address";
    return (isClients && texts.length > 0) || count > texts.length / 2 ? [i] : [];
  });
}
