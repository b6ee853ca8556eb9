import { Suspense, useCallback, useMemo, useRef, useState } from "react";
import type { View } from "vega";
import { errorData } from "@/engine/core/plan/errors";
import { familyOf } from "@/engine/notebook/display/cells";
import type { VegaOutput } from "@/engine/notebook/display/data-output";
import type { Tooltip } from "@/engine/notebook/display/plot/describe";
import { userSpec } from "@/engine/notebook/display/plot/user-spec";
import { ErrorView } from "../ErrorView";
import { Footer } from "../Footer";
import { LazyVega } from "../lazy-views";
import outputStyles from "../Outputs.module.css";
import styles from "./Chart.module.css";
import { PictureMenu } from "./PictureMenu";
import { TooltipBox } from "./TooltipBox";
import { useCanvas } from "./use-canvas";

const textOf = (value: unknown) => (typeof value === "object" ? JSON.stringify(value) : String(value));

function tooltipFrom(value: unknown): Tooltip {
  if (typeof value !== "object" || value === null) return { title: String(value), lines: [] };
  return {
    title: "",
    lines: Object.entries(value).map(([label, part]) => ({ label, text: textOf(part), current: true })),
  };
}

let drawings = 0;

/** What `z.vega` made. It is drawn on a canvas, where no colour or style can name an address. */
export function VegaView({ output }: { output: VegaOutput }) {
  const holder = useRef<HTMLDivElement>(null);
  const canvas = useCanvas(holder);
  // A new key spares react-vega comparing specifications, which a column named "valueOf" would break.
  const drawing = useMemo(() => canvas && { key: drawings++, spec: userSpec(output, canvas) }, [output, canvas]);
  const [view, setView] = useState<View>();
  const [failure, setFailure] = useState<{ output: VegaOutput; message: string }>();
  const [hover, setHover] = useState<{ tooltip: Tooltip; x: number; y: number }>();
  const onTooltip = useCallback((value: unknown, event: MouseEvent | null) => {
    const shows = event !== null && value !== null && value !== undefined;
    setHover(shows ? { tooltip: tooltipFrom(value), x: event.clientX, y: event.clientY } : undefined);
  }, []);
  const timed = output.columns.some(({ type }) => familyOf(type) === "time");
  return (
    <div className={outputStyles.data}>
      <div ref={holder} className={styles.custom}>
        {drawing && (
          <Suspense>
            <LazyVega
              key={drawing.key}
              spec={drawing.spec}
              renderer="canvas"
              onView={setView}
              onTooltip={onTooltip}
              onError={(error) => setFailure({ output, message: errorData(error).message })}
            />
          </Suspense>
        )}
      </div>
      {hover && <TooltipBox {...hover} />}
      {failure?.output === output ? (
        <ErrorView
          error={{
            code: "INVALID_CHART",
            message: `Vega-Lite cannot draw this specification: ${failure.message}`,
            hint: "It needs a mark and an encoding whose fields are the DataFrame's columns.",
          }}
        />
      ) : (
        <Footer notes={timed ? [`Times in ${output.timeZone}`] : []}>
          <PictureMenu view={view} name="chart" />
        </Footer>
      )}
    </div>
  );
}
