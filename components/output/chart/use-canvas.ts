import { type RefObject, useEffect, useMemo, useState } from "react";
import { usePrinting, useTheme } from "@/components/ui";
import { PALETTES } from "@/engine/notebook/display/plot/colors";
import type { Canvas } from "@/engine/notebook/display/plot/layers";
import { loadVega } from "../lazy-views";
import { useMeasure, useSize } from "../measure";

/** While a window is being resized, its charts wait until it rests for this long. */
const RESIZE_PAUSE = 120;

let queue: Promise<unknown> = Promise.resolve();

/** Charts are drawn one to a task, so that a notebook full of them never holds up the page. */
function nextTurn(): Promise<unknown> {
  queue = Promise.allSettled([queue, loadVega()]).then(() => new Promise((resolve) => setTimeout(resolve)));
  return queue;
}

/** The room and the colours for a chart in this element, once it is that chart's turn to be drawn. */
export function useCanvas(element: RefObject<HTMLElement | null>): Canvas | undefined {
  const { width } = useSize(element);
  const palette = PALETTES[useTheme()];
  const measure = useMeasure();
  const wanted = useMemo(() => (width > 0 ? { width, palette, measure } : undefined), [width, palette, measure]);
  const [canvas, setCanvas] = useState<Canvas>();
  // A page that is being printed cannot wait for its turn.
  if (usePrinting() && wanted && wanted !== canvas) setCanvas(wanted);
  useEffect(() => {
    if (!wanted || wanted === canvas) return;
    let current = true;
    const redraw = () => nextTurn().then(() => current && setCanvas(wanted));
    const timer = setTimeout(redraw, canvas && canvas.width !== wanted.width ? RESIZE_PAUSE : 0);
    return () => {
      current = false;
      clearTimeout(timer);
    };
  }, [wanted, canvas]);
  return canvas;
}
