import { type RefObject, useEffect, useLayoutEffect, useState } from "react";
import { usePrinting } from "@/components/ui";
import { FONT } from "@/engine/notebook/display/plot/layers";

type Measure = (text: string, size: number) => number;

function measurer(): Measure {
  let context: CanvasRenderingContext2D | null | undefined;
  let fontSize = 0;
  return (text, size) => {
    context ??= document.createElement("canvas").getContext("2d");
    if (!context) return text.length * size * 0.6;
    if (size !== fontSize) context.font = `${size}px ${FONT}`;
    fontSize = size;
    return context.measureText(text).width;
  };
}

const withFallbackFont = measurer();
const withOwnFont = measurer();

/** Gives the width of a text in the page's font, and a new function once that font has loaded. */
export function useMeasure(): Measure {
  const font = `12px ${FONT}`;
  const [loaded, setLoaded] = useState(() => typeof document !== "undefined" && document.fonts.check(font));
  useEffect(() => {
    if (!loaded) void Promise.allSettled([document.fonts.load(font)]).then(() => setLoaded(true));
  }, [loaded, font]);
  return loaded ? withOwnFont : withFallbackFont;
}

/** The inside of an element, scroll bars left out. Zero until it is laid out; a hidden one keeps its last size. */
export function useSize(element: RefObject<HTMLElement | null>): Readonly<{ width: number; height: number }> {
  const [size, setSize] = useState({ width: 0, height: 0 });
  const printing = usePrinting();
  useLayoutEffect(() => {
    const { current } = element;
    if (!current) return;
    function resize(box: Readonly<{ width: number; height: number }>) {
      const [width, height] = [Math.floor(box.width), Math.floor(box.height)];
      if (width > 0) setSize((old) => (old.width === width && old.height === height ? old : { width, height }));
    }
    // An observer reports with the next frame, which comes too late for a page that is being printed.
    if (printing) return resize({ width: current.clientWidth, height: current.clientHeight });
    const observer = new ResizeObserver(([{ contentRect }]) => resize(contentRect));
    observer.observe(current);
    return () => observer.disconnect();
  }, [element, printing]);
  return size;
}
