import { use, useCallback } from "react";
import { Dialog, plural, Spinner } from "@/components/ui";
import { BlimpError } from "@/engine/core/plan/errors";
import type { Query } from "@/engine/core/plan/plan";
import type { Backend } from "@/engine/core/ports/backend";
import type { Column } from "@/engine/notebook/display/data-output";
import type { Picked } from "@/engine/notebook/display/plot/describe";
import { showQuery } from "@/engine/notebook/display/show";
import { rowsBehind } from "@/engine/notebook/display/trace";
import exploreStyles from "../explore/Explore.module.css";
import { ExploreButtons } from "../explore/ExploreButtons";
import { type Explorer, ExplorerContext } from "../explore/explorer";
import { ErrorView } from "./ErrorView";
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

/** The rows behind a bar, a point or a grouped row, in a table of their own. */
export function SourceRows({ picked, columns, backend, query, onClose }: Props) {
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
  // What a click in here does is seen in the notebook behind.
  const closing: Explorer | undefined = explorer && ((verb, click) => explorer(verb, click).then(onClose));
  const description = value ? plural(value.output.total, "source row") : "Source rows";
  return (
    <Dialog wide title={picked.label} description={description} onClose={onClose}>
      <ExplorerContext value={closing}>
        <div className={exploreStyles.buttons}>
          <ExploreButtons query={query} columns={columns} picked={picked} />
        </div>
        {value && <ResultView {...value} backend={backend} />}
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
