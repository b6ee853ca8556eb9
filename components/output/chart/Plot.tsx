import { Suspense, useMemo, useRef, useState } from "react";
import type { View } from "vega";
import { chartTypeOf } from "@/engine/notebook/display/chart-types";
import { markText, tooltipOf } from "@/engine/notebook/display/plot/describe";
import { draw } from "@/engine/notebook/display/plot/draw";
import type { Drawing, Track } from "@/engine/notebook/display/plot/layers";
import { isRanked } from "@/engine/notebook/display/plot/list";
import type { Model } from "@/engine/notebook/display/plot/model";
import { LazyMap, LazyVega } from "../lazy-views";
import styles from "./Chart.module.css";
import { TooltipBox } from "./TooltipBox";
import { useCanvas } from "./use-canvas";
import { type Brush, type Handlers, usePointer } from "./use-pointer";

/** With more marks than this, an element for each would slow the page down. */
const MOST_SVG_MARKS = 2500;
/** About the height of a chart, held for it until it is drawn. */
const USUAL_HEIGHT = 260;

function Band({ track, brush: { from, to }, className }: { track: Track; brush: Brush; className: string }) {
  const [{ left }, { right }] = [track.keys[Math.min(from, to)], track.keys[Math.max(from, to)]];
  const style = { left, width: Math.max(1, right - left), top: track.top, height: track.bottom - track.top };
  return <div className={className} style={style} />;
}

/** The arrow keys can reach a row of a long list that is off screen. */
function follow(band: HTMLElement | null): void {
  if (band?.parentElement?.matches(":focus-visible")) band.scrollIntoView({ block: "nearest" });
}

function RowBand({ top, bottom, width }: NonNullable<Drawing["rows"]>[number]) {
  return <div ref={follow} className={styles.band} style={{ insetInline: 0, width, top, height: bottom - top }} />;
}

export function Plot({
  model,
  brush,
  onView,
  ...handlers
}: { model: Model; brush?: Brush; onView(view: View): void } & Handlers) {
  const holder = useRef<HTMLDivElement>(null);
  const canvas = useCanvas(holder);
  const drawing = useMemo(() => canvas && draw(model, canvas), [model, canvas]);
  const [view, setView] = useState<View>();
  const [failure, setFailure] = useState<{ error: unknown }>();
  const track = drawing?.track;
  const { hover, shownBrush, events } = usePointer(model, view, drawing, brush, handlers);
  const row = hover && drawing?.rows?.[hover.target.key];
  if (failure) throw failure.error;
  const Drawn = model.output.view.chart === "map" ? LazyMap : LazyVega;
  const measured = model.values.map(({ title }) => title).join(", ");
  return (
    <div className={styles.frame}>
      <div
        ref={holder}
        className={styles.plot}
        data-fits={isRanked(model) || undefined}
        style={{ height: drawing?.height ?? USUAL_HEIGHT, cursor: hover && handlers.onPick ? "pointer" : undefined }}
        role="application"
        aria-label={`${chartTypeOf(model.output.view).label} of ${measured} by ${model.keys.title}`}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the arrow keys step through the chart
        tabIndex={0}
        {...events}
      >
        {drawing && (
          <Suspense>
            <Drawn
              spec={drawing.spec}
              renderer={drawing.marks > MOST_SVG_MARKS ? "canvas" : "svg"}
              onError={(error) => setFailure({ error })}
              onView={(view) => {
                setView(view);
                onView(view);
              }}
            />
          </Suspense>
        )}
        {track && shownBrush && <Band track={track} brush={shownBrush} className={styles.brush} />}
        {track && hover && (
          <Band track={track} brush={{ from: hover.target.key, to: hover.target.key }} className={styles.band} />
        )}
        {row && <RowBand key={row.top} {...row} />}
        {canvas && hover && (
          <TooltipBox tooltip={tooltipOf(model, hover.target, canvas.palette)} x={hover.x} y={hover.y} />
        )}
        <span className="visually-hidden" aria-live="polite">
          {hover && document.activeElement === holder.current && markText(model, hover.target)}
        </span>
      </div>
    </div>
  );
}
