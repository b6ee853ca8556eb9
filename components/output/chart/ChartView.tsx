import { type ReactNode, useMemo, useState } from "react";
import type { View } from "vega";
import type { Query } from "@/engine/core/plan/plan";
import type { Backend } from "@/engine/core/ports/backend";
import { chartTypeOf } from "@/engine/notebook/display/chart-types";
import type { Chart, DataOutput } from "@/engine/notebook/display/data-output";
import { figureNotes, figuresOf } from "@/engine/notebook/display/figures";
import { isSummary } from "@/engine/notebook/display/lineage";
import { notesOf, type Picked, pickMark } from "@/engine/notebook/display/plot/describe";
import { withFindings } from "@/engine/notebook/display/plot/finding-marks";
import { type Model, modelOf } from "@/engine/notebook/display/plot/model";
import { chartRequests } from "../blocking/chart-requests";
import { useBlockList } from "../blocking/use-block-list";
import { Footer } from "../Footer";
import outputStyles from "../Outputs.module.css";
import styles from "./Chart.module.css";
import { PictureMenu } from "./PictureMenu";
import { Plot } from "./Plot";
import { Stats } from "./Stats";
import { StrayNote } from "./StrayNote";
import { useRange } from "./use-range";
import { useTopList } from "./use-top-list";

type Props = {
  output: DataOutput;
  chart: Chart;
  query?: Query;
  backend?: Backend;
  /** What a picture of the chart must say under it. */
  caption?: string;
  /** A table's filters have left out some of the query's rows. */
  isFiltered?: boolean;
  findings?: DataOutput;
  tools: ReactNode;
  busy?: boolean;
  onPick?(picked: Picked): void;
};

function emptyText({ view, total }: DataOutput, isFiltered?: boolean): string {
  if (view.minSpan && total > 0) {
    return `These rows span less than ${view.minSpan}, the least that this chart is drawn for.`;
  }
  return isFiltered
    ? "No rows to chart. Remove a filter above to see more."
    : "No rows to chart. Widen the query's filters, then run it again.";
}

const fileName = ({ keys, values }: Model) =>
  `${values[0]?.title} by ${keys.title}`.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "");

export function ChartView(props: Props) {
  const { output, chart: saved, query, backend, caption, isFiltered, findings, tools, busy, onPick } = props;
  const { chart, ...list } = useTopList(output, saved, query, backend);
  const unmarked = useMemo(() => modelOf(output, chart), [output, chart]);
  const model = useMemo(() => withFindings(unmarked, findings), [unmarked, findings]);
  const [view, setView] = useState<View>();
  const range = useRange(unmarked, query, onPick);
  const stats = chartTypeOf(output.view).mark === "figures";
  const drawn = !stats && model.keys.slots.length > 0;
  const showsHint = drawn && range.plot.onZoom !== undefined;
  const { openBlockList, blockListDialog } = useBlockList();
  const blockLists = () =>
    chartRequests(chart, { output, query, backend }).map(({ label, ...request }) => ({
      label,
      onSelect: () => openBlockList(request),
    }));
  return (
    <>
      {stats && (
        <Stats figures={figuresOf(output, chart)} onPick={query && isSummary(query.plan) ? onPick : undefined} />
      )}
      {!stats && !drawn && <p className={outputStyles.empty}>{emptyText(output, isFiltered)}</p>}
      {drawn && (
        <Plot
          model={model}
          {...range.plot}
          onView={setView}
          onPick={onPick && ((target) => onPick(pickMark(model, target)))}
        />
      )}
      {range.bar}
      <Footer
        notes={stats ? figureNotes(output, chart) : [...notesOf(model), ...list.notes]}
        busy={busy || list.busy}
        action={
          <>
            <StrayNote model={model} onPick={onPick} />
            {showsHint && (
              <span className={styles.hint}>
                Drag to zoom<span>, Shift-drag to select</span>
              </span>
            )}
            {list.buttons}
          </>
        }
      >
        {tools}
        {drawn && <PictureMenu view={view} name={fileName(model)} caption={caption} more={blockLists} />}
      </Footer>
      {blockListDialog}
    </>
  );
}
