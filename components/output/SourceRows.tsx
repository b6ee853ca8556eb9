import { type ReactNode, use, useCallback, useMemo } from "react";
import { flushSync } from "react-dom";
import { Dialog, plural, Spinner } from "@/components/ui";
import { BlimpError } from "@/engine/core/plan/errors";
import type { Query } from "@/engine/core/plan/plan";
import type { Backend } from "@/engine/core/ports/backend";
import { all } from "@/engine/notebook/display/conditions";
import type { Column, DataOutput } from "@/engine/notebook/display/data-output";
import { isSummary } from "@/engine/notebook/display/lineage";
import { lineColumnsOf } from "@/engine/notebook/display/lines/line";
import type { Picked } from "@/engine/notebook/display/plot/describe";
import { showQuery } from "@/engine/notebook/display/show";
import { rowsBehind } from "@/engine/notebook/display/trace";
import exploreStyles from "../explore/Explore.module.css";
import { ExploreButtons } from "../explore/ExploreButtons";
import { type Explorer, ExplorerContext } from "../explore/explorer";
import { ErrorView } from "./ErrorView";
import { LineViewer } from "./lines/LineViewer";
import styles from "./Outputs.module.css";
import { ResultView } from "./ResultView";
import { useAsync } from "./use-async";

type Props = { picked: Picked; columns: readonly Column[]; backend: Backend; query?: Query; onClose(): void };

const notLive = () =>
  new BlimpError({
    code: "OUTPUT_NOT_LIVE",
    message: "This is a saved result, and the rows behind it were not saved with it.",
    hint: "Run the paragraph again.",
  });

/** As lines if they have them, and else as a table. Nothing that is seen or chosen here is saved. */
function Rows(props: { output: DataOutput; query: Query; backend: Backend }) {
  const { output, query } = props;
  const places = useMemo(() => lineColumnsOf(output.columns), [output]);
  if (places) {
    const column = { name: "_raw", index: places.text };
    const table = (value: string) => (
      <ResultView {...props} filters={value ? [{ test: "contains", column, value }] : []} />
    );
    return <LineViewer {...props} places={places} table={table} />;
  }
  const why = isSummary(query.plan) ? "are themselves groups of rows" : "have no raw lines";
  return (
    <div className={styles.data}>
      <p className={styles.notes}>These rows {why}, so they are shown as a table.</p>
      <ResultView {...props} />
    </div>
  );
}

function RowsDialog({ picked, columns, backend, query, children, onClose }: Props & { children?: ReactNode }) {
  const { value, error } = useAsync(
    useCallback(
      async (signal: AbortSignal) => {
        if (!query) throw notLive();
        const source = await rowsBehind(query, columns, picked, backend, { signal });
        return { query: source, output: await showQuery(source, undefined, null, backend, { signal }) };
      },
      [query, columns, picked, backend],
    ),
  );
  const explorer = use(ExplorerContext);
  // What a click in here does is seen in the notebook behind, which can take the focus only once the dialog has gone.
  const closing: Explorer | undefined =
    explorer &&
    ((verb, click, onAccepted) =>
      explorer(verb, click, () => {
        flushSync(onClose);
        onAccepted?.();
      }));
  const description = value ? plural(value.output.total, "source row") : "Source rows";
  return (
    <Dialog full title={picked.label} description={description} onClose={onClose}>
      <ExplorerContext value={closing}>
        <div className={exploreStyles.buttons}>{children}</div>
        {value && <Rows {...value} backend={backend} />}
      </ExplorerContext>
      {error && <ErrorView error={error} />}
      {!value && !error && (
        <p className={styles.notes} role="status">
          <Spinner /> Finding the rows…
        </p>
      )}
    </Dialog>
  );
}

/** The rows behind a bar, a point or a grouped row, in the line viewer. */
export function SourceRows(props: Props) {
  return (
    <RowsDialog {...props}>
      {/* A finding has its own buttons, in its list. */}
      {!props.picked.finding && <ExploreButtons query={props.query} columns={props.columns} picked={props.picked} />}
    </RowsDialog>
  );
}

const NO_COLUMNS: readonly Column[] = [];

/**
 * All the rows of a query, in the line viewer. `query` must stay the same object between renders. A line's fields
 * offer Keep and Exclude if there is an `ExplorerContext` around it.
 */
export function AllRows({ title, ...rest }: { title: string; query: Query; backend: Backend; onClose(): void }) {
  const picked = useMemo(() => ({ label: title, where: all([]) }), [title]);
  return <RowsDialog {...rest} picked={picked} columns={NO_COLUMNS} />;
}
