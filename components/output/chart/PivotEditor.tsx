import { X } from "lucide-react";
import { type ReactNode, useState } from "react";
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
import { fits, hasTimeAxis, type PivotValue, pivotOf } from "@/engine/notebook/display/pivot";
import { modelOf } from "@/engine/notebook/display/plot/model";
import { isStacked } from "@/engine/notebook/display/plot/series-chart";
import { HOUR_OF_WEEK } from "@/engine/notebook/display/time-grid";
import { BucketField } from "./BucketField";
import styles from "./PivotEditor.module.css";

const ROWS = "rows";

type ShelfProps<T> = {
  noun: string;
  legend?: string;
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

function Shelf<T>(props: ShelfProps<T>) {
  const { noun, legend = `${noun}s`, items, columns, single, rows, itemFor, nameOf, control, onChange } = props;
  function add(choice: string) {
    const item = choice === ROWS && rows ? rows : itemFor(columns[Number(choice)].name);
    onChange(single ? [item] : [...items, item]);
  }
  return (
    <fieldset className={styles.shelf}>
      <legend>{legend}</legend>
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

/** The view with every choice spelt out, whether the user or Blimp made it. */
function wholeView({ columns, view }: DataOutput): View {
  const chart = chartTypeOf(view);
  // An earlier release drew some views that are now refused.
  const pivot = pivotOf(fits(view, columns) ? view : { chart: view.chart }, columns);
  const nameAt = (index: number) => columns[index].name;
  const measureOf = ({ column, ...rest }: PivotValue): Measure =>
    column === undefined ? rest : { column: nameAt(column), ...rest };
  // Figures have no keys to keep, and a histogram no values, so the next chart chooses those afresh.
  return {
    ...view,
    ...(chart.keys !== "none" && { keys: pivot.keys.map(nameAt), groups: pivot.groups.map(nameAt) }),
    ...(chart.values !== "none" && { values: pivot.values.map(measureOf) }),
    ...(pivot.below && { below: pivot.below.map(measureOf) }),
  };
}

/** What must be chosen before the chart can be drawn, if anything. */
function lackOf(view: View): string | undefined {
  const chart = chartTypeOf(view);
  if (chart.keys !== "none" && !view.keys?.length) return "key";
  if (chart.groups === "axis" && !view.groups?.length && view.bucket !== HOUR_OF_WEEK) return "group";
  return chart.keys === "exact" && !view.values?.length ? "value" : undefined;
}

/** Whether the chart has one key, which holds times. Of text, only the drawn chart can tell. */
function hasTimeKey(view: View, { columns, chart }: DataOutput): boolean {
  const [key, ...more] = view.keys ?? [];
  const index = columns.findIndex(({ name }) => name === key);
  if (index < 0 || more.length > 0 || view.top !== undefined || !hasTimeAxis(view)) return false;
  return familyOf(columns[index].type) === "time" || !!chart?.fields.some((f) => f.column === index && f.pattern);
}

/** Keys, groups and values. It starts from what is drawn, which stays until the settings are complete again. */
export function PivotEditor({ output, onChange }: { output: DataOutput; onChange(view: View): void }) {
  const { columns, chart: points } = output;
  const [draft, setDraft] = useState<{ of: DataOutput; view: View }>();
  const view = draft?.of === output ? draft.view : wholeView(output);
  const { keys = [], groups = [], values = [], below = [] } = view;
  const chart = chartTypeOf(view);
  const lack = lackOf(view);
  const isTimed = hasTimeKey(view, output);

  function change(part: Partial<View>) {
    const next = { ...view, ...part };
    setDraft({ of: output, view: next });
    if (lackOf(next)) return;
    const { bucket: _bucket, minSpan: _minSpan, below: _below, ...untimed } = next;
    onChange(hasTimeKey(next, output) ? next : untimed);
  }
  const names = { columns, itemFor: String, nameOf: String };

  function aggregateControl(measure: Measure, replace: (measure: Measure) => void) {
    const type = columns.find(({ name }) => name === measure.column)?.type;
    if (chart.keys === "exact") return null;
    return (
      <Select
        aria-label={`Aggregate of ${measure.column ?? ROWS}`}
        value={measure.aggregate}
        onChange={(event) => replace({ column: measure.column, aggregate: event.target.value as Aggregate })}
      >
        {(type && familyOf(type) === "number" ? AGGREGATES : ["count"]).map((aggregate) => (
          <option key={aggregate}>{aggregate}</option>
        ))}
      </Select>
    );
  }

  const measures = {
    columns,
    itemFor: (column: string): Measure => ({ column }),
    nameOf: ({ column }: Measure) => column ?? ROWS,
    control: aggregateControl,
  };

  return (
    <div className={styles.editor}>
      {chart.keys !== "none" && (
        <Shelf
          {...names}
          noun="key"
          items={keys}
          single={chart.keys === "exact" || chart.keys === "bins" || chart.mark === "countries"}
          onChange={(keys) => change({ keys })}
        />
      )}
      {chart.groups !== "none" && view.bucket !== HOUR_OF_WEEK && (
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
          {...measures}
          noun="value"
          items={values}
          single={chart.values === "one"}
          rows={chart.keys === "exact" ? undefined : { aggregate: "count" }}
          onChange={(values) => change({ values })}
        />
      )}
      {isTimed && chart.groups !== "axis" && (
        <Shelf<Measure>
          {...measures}
          noun="line"
          legend="Lines below"
          items={below}
          single={false}
          onChange={(below) => change({ below })}
        />
      )}
      {isTimed && (
        <BucketField
          bucket={view.bucket}
          isHeatMap={chart.groups === "axis"}
          onChange={(bucket) => change(bucket === HOUR_OF_WEEK ? { bucket, groups: [] } : { bucket })}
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
      {lack && (
        <p className={styles.lack} role="status">
          Choose a {lack} to draw the chart again.
        </p>
      )}
    </div>
  );
}
