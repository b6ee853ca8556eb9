import { use, useState } from "react";
import { Notice } from "@/components/ui";
import { type ErrorData, errorData } from "@/engine/core/plan/errors";
import type { Query } from "@/engine/core/plan/plan";
import { chartTypeOf } from "@/engine/notebook/display/chart-types";
import { type Picked, pickRange, pickZoom } from "@/engine/notebook/display/plot/describe";
import type { Model } from "@/engine/notebook/display/plot/model";
import { ExploreButtons } from "../../explore/ExploreButtons";
import { ExplorerContext } from "../../explore/explorer";
import { RangeBar } from "./RangeBar";
import type { Brush } from "./use-pointer";

type Brushed = Readonly<{ model: Model; brush?: Brush; isZooming?: boolean; refusal?: ErrorData }>;

/** What a drag across a chart does: it zooms the notebook where there is one to zoom, and else selects. */
export function useRange(model: Model, query: Query | undefined, onPick: ((picked: Picked) => void) | undefined) {
  const explorer = use(ExplorerContext);
  const [last, setBrushed] = useState<Brushed>();
  const { brush, isZooming, refusal } = (last?.model === model && last) || {};
  const { columns } = model.output;
  // A heat map and a scatter have a second axis, and follow no drag.
  const isSeries = model.keys.scale === "time" && !["cells", "dots"].includes(chartTypeOf(model.output.view).mark);
  const canZoom = isSeries && Boolean(explorer && query && onPick);

  async function zoom(brush: Brush) {
    if (!explorer || !query) return;
    setBrushed({ model, brush, isZooming: true });
    try {
      await explorer("zoom", { query, columns, picked: pickRange(model, brush.from, brush.to) });
      setBrushed(undefined);
    } catch (error) {
      setBrushed({ model, brush, refusal: errorData(error) });
    }
  }

  const selected = brush && !isZooming ? pickRange(model, brush.from, brush.to) : undefined;
  const picked = selected ?? (canZoom ? pickZoom(model) : undefined);
  const bar = picked && onPick && (
    <>
      <RangeBar picked={picked} onPick={onPick} onClear={selected && (() => setBrushed(undefined))}>
        <ExploreButtons query={query} columns={columns} picked={picked} />
      </RangeBar>
      {refusal && (
        <Notice tone="warning">
          {refusal.message} {refusal.hint}
        </Notice>
      )}
    </>
  );
  const onBrush = onPick && ((brush: Brush | undefined) => setBrushed({ model, brush }));
  return { bar, plot: { brush, onBrush, onZoom: canZoom ? zoom : undefined } };
}
