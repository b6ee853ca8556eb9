import { formatCount, usePrinting } from "@/components/ui";
import { familyOf } from "@/engine/notebook/display/cells";
import type { DataOutput } from "@/engine/notebook/display/data-output";
import { cellText } from "@/engine/notebook/display/format";
import styles from "./Table.module.css";
import type { Rows } from "./use-rows";

/** About five pages. */
const MOST_PRINTED_ROWS = 200;

/** The grid holds only the rows in view, and scrolls sideways. On paper, this takes its place. */
export function PaperTable({ output, rows, shown }: { output: DataOutput; rows: Rows; shown: readonly number[] }) {
  if (!usePrinting()) return null;
  const { columns, timeZone } = output;
  const first = Array.from({ length: Math.min(rows.count, MOST_PRINTED_ROWS) }, (_, row) => rows.rowAt(row));
  const loaded = first.includes(undefined) ? first.slice(0, first.indexOf(undefined)) : first;
  const look = (column: number) => (familyOf(columns[column].type) === "number" ? styles.figure : undefined);
  return (
    <table className={styles.paper} data-wide={shown.length > 7 || undefined}>
      {loaded.length < rows.count && <caption>The first {formatCount(loaded.length)} rows are printed.</caption>}
      <thead>
        <tr>
          {shown.map((column) => (
            <th key={column} className={look(column)}>
              {columns[column].name}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {loaded.map((cells, row) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: a row is known by its place
          <tr key={row}>
            {shown.map((column) => (
              <td key={column} className={look(column)}>
                {cellText(cells?.[column] ?? null, columns[column], timeZone)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
