import { SlidersHorizontal } from "lucide-react";
import { useEffect, useMemo, useRef, useState } from "react";
import { IconButton, reveal } from "@/components/ui";
import { type ErrorData, errorData } from "@/engine/core/plan/errors";
import { creditText } from "@/engine/core/plan/lookups";
import type { Query } from "@/engine/core/plan/plan";
import type { Backend } from "@/engine/core/ports/backend";
import { CHARTS, type ChartKind } from "@/engine/notebook/display/chart-types";
import type { DataOutput, TableFilter, View } from "@/engine/notebook/display/data-output";
import { fits } from "@/engine/notebook/display/pivot";
import type { Picked } from "@/engine/notebook/display/plot/describe";
import { hasAllRows, withView } from "@/engine/notebook/display/show";
import { lastingPlan } from "@/engine/notebook/display/source";
import {
  filteredOutput,
  filteredQuery,
  filtersCaption,
  matchedText,
  usableFilters,
  withFilters,
} from "@/engine/notebook/display/table-filters";
import { ChartPicker } from "./ChartPicker";
import { ChartView } from "./chart/ChartView";
import { PivotEditor } from "./chart/PivotEditor";
import { ErrorView } from "./ErrorView";
import { FieldsView } from "./fields/FieldsView";
import { FindingsView } from "./findings/FindingsView";
import styles from "./Outputs.module.css";
import { SourceRows } from "./SourceRows";
import { TableFilters } from "./table/TableFilters";
import { TableView } from "./table/TableView";
import { allFilters, choicesOf, useTableChoices } from "./table/use-table-choices";

type Props = {
  output: DataOutput;
  backend?: Backend;
  query?: Query;
  /** The filters that the table starts with. */
  filters?: readonly TableFilter[];
  /** The findings that a chart of time marks. */
  findings?: DataOutput;
  onChange?(output: DataOutput): void;
};

/** The output as the reader last chose to see it, and a way to choose again. */
function useView({ output, backend, query, onChange }: Props) {
  const [chosen, setChosen] = useState<{ of: DataOutput; shown?: DataOutput; error?: ErrorData; busy?: boolean }>();
  const stopper = useRef<AbortController>(undefined);
  const current = chosen?.of === output ? chosen : undefined;
  // biome-ignore lint/correctness/useExhaustiveDependencies: a view of the old rows must not replace a new output
  useEffect(() => () => stopper.current?.abort(), [output]);

  async function choose(view: View): Promise<void> {
    // With no engine there are only the saved chart and the saved rows to go between.
    if (!backend) {
      const rows = { ...output, view: withFilters(view, []), chart: undefined };
      return setChosen({
        of: output,
        shown: view.chart === "table" || view.chart !== output.view.chart ? rows : output,
      });
    }
    stopper.current?.abort();
    stopper.current = new AbortController();
    const { signal } = stopper.current;
    const before = { of: output, shown: current?.shown };
    setChosen({ ...before, busy: true });
    try {
      const shown = await withView(output, query, view, backend, { signal });
      if (signal.aborted) return;
      setChosen({ of: output, shown });
      onChange?.(shown);
    } catch (error) {
      if (!signal.aborted) setChosen({ ...before, error: errorData(error) });
    }
  }
  return { shown: current?.shown ?? output, error: current?.error, busy: current?.busy, choose };
}

/** The engine holds the results of the user's functions for as long as their output is shown. */
function useRelease(backend: Backend | undefined, query: Query | undefined): void {
  useEffect(() => {
    const plan = query && lastingPlan(query.plan);
    if (!backend || !query || !plan || plan === query.plan) return;
    // An engine that has gone holds nothing, so a failure here leaves nothing to mend.
    return () => void backend.release({ ...query, plan }).catch(() => {});
  }, [backend, query]);
}

function chartsOffered({ output, backend }: Props): readonly ChartKind[] {
  const areFindings = fits({ chart: "findings" }, output.columns);
  const areFields = output.total === 1 || output.view.chart === "fields";
  if (backend)
    return CHARTS.filter((chart) => (chart !== "findings" || areFindings) && (chart !== "fields" || areFields));
  if (output.view.chart === "fields") return ["table", "fields"];
  if (!output.chart && areFindings) return ["table", "findings"];
  return output.chart && hasAllRows(output) ? ["table", output.view.chart] : [];
}

/** A picture travels without the page, so it says what filtered it and whose data it rests on. */
function captionOf(output: DataOutput): string | undefined {
  return [filtersCaption(output), ...(output.credits ?? []).map(creditText)].filter(Boolean).join(" · ") || undefined;
}

/** What `z.show` made: a table or a chart, with the tools to make it another. */
export function ResultView(props: Props) {
  const { backend, query } = props;
  const { shown, error, busy, choose } = useView(props);
  const [editing, setEditing] = useState(false);
  const [picked, setPicked] = useState<Picked>();
  useRelease(backend, query);
  const { view, chart, columns } = shown;
  const isTable = !chart && view.chart !== "findings" && view.chart !== "fields";
  const charted = usableFilters(view.filters, shown);
  const [choices, changeChoices] = useTableChoices(columns, props.filters ?? charted);
  // A filtered chart, and whatever is picked in it, know only of the rows that passed.
  const drawn = useMemo(() => (shown.view.filters ? filteredOutput(shown) : shown), [shown]);
  const drawnQuery = useMemo(() => query && filteredQuery(query, shown), [query, shown]);

  /** The search and the filters go from the table to the chart, and back. */
  function pick(kind: ChartKind) {
    if (!isTable && backend && kind === "table") changeChoices(choicesOf(charted));
    const wanted = fits({ ...view, chart: kind }, columns) ? { ...view, chart: kind } : { chart: kind };
    void choose(withFilters(wanted, isTable ? allFilters(choices) : charted));
  }
  const ignoresFilters = !isTable && !backend && JSON.stringify(allFilters(choices)) !== JSON.stringify(charted);
  const onPick = backend && setPicked;
  const tools = (
    <>
      <ChartPicker charts={chartsOffered(props)} current={view.chart} onPick={pick} />
      {backend && chart && (
        <IconButton
          icon={SlidersHorizontal}
          label="Chart settings"
          size="small"
          aria-pressed={editing}
          onClick={() => setEditing(!editing)}
        />
      )}
    </>
  );
  return (
    <div className={styles.data} data-chart={view.chart} aria-busy={busy}>
      {view.filters && (
        <TableFilters
          output={shown}
          filters={view.filters}
          onChange={backend && ((filters) => choose(withFilters(view, filters)))}
        >
          <p className={styles.notes}>{matchedText(shown)}</p>
        </TableFilters>
      )}
      {ignoresFilters && <p className={styles.notes}>This chart was saved, and does not follow the table's filters.</p>}
      {chart && (
        <ChartView
          output={drawn}
          chart={chart}
          backend={backend}
          query={drawnQuery}
          // A chart of a filtered table is of other rows than the findings are.
          findings={view.filters ? undefined : props.findings}
          caption={captionOf(shown)}
          isFiltered={drawn.total < shown.total}
          tools={tools}
          busy={busy}
          onPick={onPick}
        />
      )}
      {view.chart === "fields" && (
        <FieldsView output={drawn} query={drawnQuery} backend={backend} tools={tools} busy={busy} onPick={onPick} />
      )}
      {!chart && view.chart === "findings" && (
        <FindingsView
          output={drawn}
          query={drawnQuery}
          isFiltered={drawn.total < shown.total}
          tools={tools}
          busy={busy}
          onPick={onPick}
        />
      )}
      {isTable && (
        <TableView
          output={shown}
          backend={backend}
          query={query}
          choices={choices}
          tools={tools}
          busy={busy}
          onChoose={changeChoices}
          onPick={onPick}
        />
      )}
      {editing && chart && (
        <div ref={reveal}>
          <PivotEditor output={shown} onChange={choose} />
        </div>
      )}
      {error && (
        <div ref={reveal}>
          <ErrorView error={error} />
        </div>
      )}
      {picked && backend && (
        <SourceRows
          picked={picked}
          columns={columns}
          backend={backend}
          query={drawnQuery}
          onClose={() => setPicked(undefined)}
        />
      )}
    </div>
  );
}
