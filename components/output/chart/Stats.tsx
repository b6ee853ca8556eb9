import { familyOf } from "@/engine/notebook/display/cells";
import { isLabel } from "@/engine/notebook/display/column-names";
import type { Chart, DataOutput, PointCell } from "@/engine/notebook/display/data-output";
import { exactText, figureText, plainText } from "@/engine/notebook/display/format";
import { measuredValue, type Value } from "@/engine/notebook/display/plot/model";
import styles from "./Chart.module.css";

function Tile({ value, cell, timeZone }: { value: Value; cell: PointCell; timeZone: string }) {
  const { field, title, unit } = value;
  const amount = cell === null || (familyOf(field.type) === "number" && !isLabel(title));
  return (
    <div>
      {/* The figure has a unit of its own, which may not be the one in the name. */}
      <dt>{title.replaceAll("_", " ").replace(/ (seconds|ms)$/, "")}</dt>
      {amount ? (
        <dd title={exactText(cell, field.type, unit)}>{figureText(cell, field.type, unit)}</dd>
      ) : (
        <dd className={styles.words}>{plainText(cell, field.type, timeZone)}</dd>
      )}
    </div>
  );
}

/** One row, as large figures. */
export function Stats({ output, chart }: { output: DataOutput; chart: Chart }) {
  return (
    <dl className={styles.stats}>
      {chart.fields.map((field, i) => (
        <Tile
          // biome-ignore lint/suspicious/noArrayIndexKey: names can repeat, and tiles never move
          key={i}
          value={measuredValue(field, output, chart.merged)}
          cell={chart.points[0]?.[i] ?? null}
          timeZone={output.timeZone}
        />
      ))}
    </dl>
  );
}
