import { X } from "lucide-react";
import type { ReactNode } from "react";
import { Checkbox, IconButton, Select } from "@/components/ui";
import { familyOf } from "@/engine/notebook/display/cells";
import { chartTypeOf } from "@/engine/notebook/display/chart-types";
import {
  AGGREGATES,
  type Aggregate,
  type Column,
  type DataOutput,
  type Measure,
  type View,
} from "@/engine/notebook/display/data-output";
import { pivotOf } from "@/engine/notebook/display/pivot";
import { modelOf } from "@/engine/notebook/display/plot/model";
import { isStacked } from "@/engine/notebook/display/plot/series-chart";
import styles from "./PivotEditor.module.css";

const ROWS = "rows";

type ShelfProps<T> = {
  noun: string;
  items: readonly T[];
  columns: readonly Column[];
  /** Holds just one item, so that adding replaces it. */
  single: boolean;
  /** Stands for "count the rows". */
  rows?: T;
  itemFor(column: string): T;
  nameOf(item: T): string;
  control?(item: T, replace: (item: T) => void): ReactNode;
  onChange(items: T[]): void;
};

function Shelf<T>({ noun, items, columns, single, rows, itemFor, nameOf, control, onChange }: ShelfProps<T>) {
  function add(choice: string) {
    const item = choice === ROWS && rows ? rows : itemFor(columns[Number(choice)].name);
    onChange(single ? [item] : [...items, item]);
  }
  return (
    <fieldset className={styles.shelf}>
      <legend>{noun}s</legend>
      {items.map((item, i) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a column can be here twice
        <span key={i} className={styles.chip}>
          {control?.(item, (changed) => onChange(items.with(i, changed)))}
          <span>{nameOf(item)}</span>
          <IconButton
            icon={X}
            size="small"
            label={`Remove ${noun} ${nameOf(item)}`}
            onClick={() => onChange(items.toSpliced(i, 1))}
          />
        </span>
      ))}
      <Select
        aria-label={`${single ? "Choose" : "Add"} a ${noun}`}
        value=""
        onChange={(event) => add(event.target.value)}
      >
        <option value="" disabled>
          {single ? "Choose…" : "Add…"}
        </option>
        {rows && <option value={ROWS}>Count of rows</option>}
        {columns.map(({ name }, i) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: names can repeat
          <option key={i} value={i}>
            {name}
          </option>
        ))}
      </Select>
    </fieldset>
  );
}

/** Keys, groups and values. It starts from what is drawn, whether the user or Blimp chose that. */
export function PivotEditor({ output, onChange }: { output: DataOutput; onChange(view: View): void }) {
  const { columns, view, chart: points } = output;
  const chart = chartTypeOf(view);
  const pivot = pivotOf(view, columns);
  const nameAt = (index: number) => columns[index].name;
  const [keys, groups] = [pivot.keys.map(nameAt), pivot.groups.map(nameAt)];
  const values = pivot.values.map(
    ({ column, aggregate }): Measure => (column === undefined ? { aggregate } : { column: nameAt(column), aggregate }),
  );
  // Figures have no keys to keep, and a histogram no values, so the next chart chooses those afresh.
  const whole: View = {
    ...view,
    ...(chart.keys !== "none" && { keys, groups }),
    ...(chart.values !== "none" && { values }),
  };
  const change = (part: Partial<View>) => onChange({ ...whole, ...part });
  const names = { columns, itemFor: String, nameOf: String };

  function aggregateControl(measure: Measure, replace: (measure: Measure) => void) {
    const type = columns.find(({ name }) => name === measure.column)?.type;
    if (chart.keys === "exact") return null;
    return (
      <Select
        aria-label={`Aggregate of ${measure.column ?? ROWS}`}
        value={measure.aggregate}
        onChange={(event) => replace({ ...measure, aggregate: event.target.value as Aggregate })}
      >
        {(type && familyOf(type) === "number" ? AGGREGATES : ["count"]).map((aggregate) => (
          <option key={aggregate}>{aggregate}</option>
        ))}
      </Select>
    );
  }

  return (
    <div className={styles.editor}>
      {chart.keys !== "none" && (
        <Shelf
          {...names}
          noun="key"
          items={keys}
          single={chart.keys === "exact" || chart.keys === "bins"}
          onChange={(keys) => change({ keys })}
        />
      )}
      {chart.groups !== "none" && (
        <Shelf
          {...names}
          noun="group"
          items={groups}
          single={chart.groups === "axis"}
          onChange={(groups) => change({ groups })}
        />
      )}
      {chart.values !== "none" && (
        <Shelf<Measure>
          noun="value"
          items={values}
          columns={columns}
          single={chart.values === "one"}
          rows={chart.keys === "exact" ? undefined : { aggregate: "count" }}
          itemFor={(column) => ({ column })}
          nameOf={({ column }) => column ?? ROWS}
          control={aggregateControl}
          onChange={(values) => change({ values })}
        />
      )}
      {points && groups.length + values.length > 1 && chart.stacks && (
        <Checkbox
          checked={isStacked(modelOf(output, points))}
          onChange={(event) => change({ stacked: event.target.checked })}
        >
          Stacked
        </Checkbox>
      )}
    </div>
  );
}
