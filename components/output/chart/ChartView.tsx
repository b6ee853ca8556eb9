import { Rows3, X } from "lucide-react";
import { type ReactNode, useMemo, useState } from "react";
import type { View } from "vega";
import { Button, IconButton } from "@/components/ui";
import type { Query } from "@/engine/core/plan/plan";
import type { Backend } from "@/engine/core/ports/backend";
import { chartTypeOf } from "@/engine/notebook/display/chart-types";
import type { Chart, DataOutput } from "@/engine/notebook/display/data-output";
import { figureNotes } from "@/engine/notebook/display/figures";
import { isSummary } from "@/engine/notebook/display/lineage";
import { notesOf, type Picked, pickMark, pickRange } from "@/engine/notebook/display/plot/describe";
import { type Model, modelOf } from "@/engine/notebook/display/plot/model";
import { ExploreButtons } from "../../explore/ExploreButtons";
import { Footer } from "../Footer";
import outputStyles from "../Outputs.module.css";
import styles from "./Chart.module.css";
import { PictureMenu } from "./PictureMenu";
import { Plot } from "./Plot";
import { Stats } from "./Stats";
import type { Brush } from "./use-pointer";
import { useTopList } from "./use-top-list";

type Props = {
  output: DataOutput;
  chart: Chart;
  query?: Query;
  backend?: Backend;
  /** What a picture of the chart must say under it. */
  caption?: string;
  tools: ReactNode;
  busy?: boolean;
  onPick?(picked: Picked): void;
};

type BrushProps = { picked: Picked; children: ReactNode; onPick(picked: Picked): void; onClear(): void };

function BrushBar({ picked, children, onPick, onClear }: BrushProps) {
  return (
    <fieldset className={styles.brushBar} aria-label="Selected range">
      <span>{picked.label}</span>
      {children}
      <Button size="small" icon={Rows3} onClick={() => onPick(picked)}>
        Source rows
      </Button>
      <IconButton size="small" icon={X} label="Clear the range" onClick={onClear} />
    </fieldset>
  );
}

const fileName = ({ keys, values }: Model) =>
  `${values[0]?.title} by ${keys.title}`.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "");

export function ChartView({ output, chart: saved, query, backend, caption, tools, busy, onPick }: Props) {
  const { chart, ...list } = useTopList(output, saved, query, backend);
  const model = useMemo(() => modelOf(output, chart), [output, chart]);
  const [view, setView] = useState<View>();
  const [brushed, setBrushed] = useState<{ model: Model; brush?: Brush }>();
  const brush = brushed?.model === model ? brushed.brush : undefined;
  const range = brush && pickRange(model, brush.from, brush.to);
  const stats = chartTypeOf(output.view).mark === "figures";
  const drawn = !stats && model.keys.slots.length > 0;
  return (
    <>
      {stats && <Stats output={output} chart={chart} onPick={query && isSummary(query.plan) ? onPick : undefined} />}
      {!stats && !drawn && (
        <p className={outputStyles.empty}>No rows to chart. Widen the query's filters, then run it again.</p>
      )}
      {drawn && (
        <Plot
          model={model}
          brush={brush}
          onView={setView}
          onBrush={onPick && ((brush) => setBrushed({ model, brush }))}
          onPick={onPick && ((target) => onPick(pickMark(model, target)))}
        />
      )}
      {range && onPick && (
        <BrushBar picked={range} onPick={onPick} onClear={() => setBrushed(undefined)}>
          <ExploreButtons query={query} columns={output.columns} picked={range} />
        </BrushBar>
      )}
      <Footer
        notes={stats ? figureNotes(output, chart) : [...notesOf(model), ...list.notes]}
        busy={busy || list.busy}
        action={list.buttons}
      >
        {tools}
        {drawn && <PictureMenu view={view} name={fileName(model)} caption={caption} />}
      </Footer>
    </>
  );
}
