import { BlimpError } from "../../../core/plan/errors";
import type { Cell } from "../../../language/functions/csv/cells";
import { MOST_COLUMNS } from "../../../language/functions/csv/options";

/** As in Spark, a column with no name is `_c` and its place, and each of several with one name gets its place added. */
export function columnNames(header: readonly Cell[], file: string): string[] {
  if (header.length > MOST_COLUMNS) {
    throw new BlimpError({
      code: "TOO_MANY_COLUMNS",
      message: `"${file}" has more than ${MOST_COLUMNS.toLocaleString("en-US")} columns.`,
      hint: "Check its sep and lineSep, or read it with spark.read.text.",
    });
  }
  const counts = new Map<string | undefined, number>();
  for (const name of header) counts.set(name?.toLowerCase(), (counts.get(name?.toLowerCase()) ?? 0) + 1);
  const taken = new Set<string>();
  return header.map((cell, place) => {
    let name = !cell ? `_c${place}` : counts.get(cell.toLowerCase()) === 1 ? cell : `${cell}${place}`;
    // The header a,a,a1 would have a1 twice.
    while (taken.has(name.toLowerCase())) name += `_${place}`;
    taken.add(name.toLowerCase());
    return name;
  });
}

export function checkHeader(header: readonly Cell[], names: readonly string[], file: string): void {
  const matches = (name: string, place: number) => name.toLowerCase() === header[place]?.toLowerCase();
  if (header.length === names.length && names.every(matches)) return;
  throw new BlimpError({
    code: "CSV_HEADER_MISMATCH",
    message: `The header of "${file}" is ${header.join(", ")}, but the columns are ${names.join(", ")}.`,
    hint: "spark.read.csv takes columns by their place. spark.read.file unites files by their columns' names.",
  });
}

/** The fault of a record with too few cells, or too many. */
export const wrongWidth = (found: number, expected: number) =>
  `Has ${found === 1 ? "1 cell" : `${found} cells`}, not ${expected}`;
