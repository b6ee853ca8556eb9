import { useCallback, useMemo, useState } from "react";
import type { Query } from "@/engine/core/plan/plan";
import type { Backend } from "@/engine/core/ports/backend";
import { type Chart, type DataOutput, MOST_LISTED } from "@/engine/notebook/display/data-output";
import { withView } from "@/engine/notebook/display/show";
import { categoryCounts, firstOf, isTopList } from "@/engine/notebook/display/top-list";
import { useAsync } from "../use-async";
import styles from "./Chart.module.css";

const LEAST_STEP = 20;

/**
 * As much of a top list as the reader has asked for, and the buttons that ask. The saved points come first, and then
 * the query gives more. Any other chart is handed back whole.
 */
export function useTopList(output: DataOutput, saved: Chart, query?: Query, backend?: Backend) {
  const top = isTopList(output.view, saved) ? output.view.top : undefined;
  const [asked, setAsked] = useState<{ of: Chart; count: number; before: Chart }>();
  const current = asked?.of === saved ? asked : undefined;
  const count = current?.count ?? top;
  const counts = categoryCounts(saved);
  const lacks = count !== undefined && Math.min(count, counts.all) > counts.saved;
  const ask = useCallback(
    async (signal: AbortSignal) =>
      backend && (await withView(output, query, { ...output.view, top: count }, backend, { signal })).chart,
    [output, query, backend, count],
  );
  const { value: longer, error } = useAsync(lacks ? ask : undefined);
  const points = (lacks && (longer ?? current?.before)) || saved;
  const chart = useMemo(() => (count === undefined ? saved : firstOf(points, count)), [saved, points, count]);
  if (top === undefined || count === undefined) return { chart, notes: [] };

  const { saved: shown, all } = categoryCounts(chart);
  const most = Math.min(all, query && backend ? MOST_LISTED : counts.saved);
  const busy = lacks && !longer && !error;
  const show = (count: number) => setAsked({ of: saved, count, before: chart });
  const isLong = shown > top;
  // One button does both jobs at the ends, so that the keyboard's focus is not lost with it.
  const buttons = (shown < most || isLong) && (
    <div className={styles.more}>
      <button
        type="button"
        onClick={() => show(shown < most ? Math.min(shown + Math.max(shown, LEAST_STEP), most) : top)}
      >
        {shown < most ? "Show more" : "Show fewer"}
      </button>
      {shown < most && isLong && (
        <button type="button" onClick={() => show(top)}>
          Show fewer
        </button>
      )}
    </div>
  );
  const end = query && backend ? "The table has them all" : "The rest were not saved";
  return { chart, buttons, busy, notes: error ? [error.message] : shown >= most && shown < all ? [end] : [] };
}
