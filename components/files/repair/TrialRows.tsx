import type { Trial } from "@/engine/notebook/files/trial";
import { classes } from "../../ui";
import files from "../Files.module.css";
import styles from "./Repair.module.css";

/** The first rows of a trial. The `changed` columns come first, so that a choice shows without scrolling. */
export function TrialRows({ trial: { columns, rows }, changed }: { trial: Trial; changed: readonly string[] }) {
  const shown = columns
    .map((name, at) => ({ name, at, isChanged: changed.includes(name) }))
    .sort((a, b) => Number(b.isChanged) - Number(a.isChanged));
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: many columns must be scrollable by keyboard
    <div className={files.scroller} tabIndex={0}>
      <table className={classes(files.table, styles.parsed)} aria-label="Parsed columns">
        <thead>
          <tr>
            {shown.map(({ name }) => (
              <th key={name} scope="col">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ line, cells }) => (
            <tr key={line}>
              {shown.map(({ name, at, isChanged }) => (
                <td key={name} className={classes(isChanged && styles.changed)} title={cells[at]}>
                  {cells[at]}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
