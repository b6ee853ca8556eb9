"use client";

import { useSyncExternalStore } from "react";
import { flushSync } from "react-dom";

const listeners = new Set<() => void>();
let printing = false;

/** The browser lays the pages out as soon as its listeners return, so all that follows must be drawn by then. */
function setPrinting(now: boolean): void {
  if (now === printing) return;
  printing = now;
  flushSync(() => {
    for (const listener of [...listeners]) listener();
  });
}

if (typeof window !== "undefined") {
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
  // Developer tools, and programs that drive a browser, switch to the print styles without those events.
  const paper = matchMedia("print");
  printing = paper.matches;
  paper.addEventListener("change", ({ matches }) => setPrinting(matches));
}

export const isPrinting = () => printing;

export function onPrintingChange(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export const usePrinting = (): boolean => useSyncExternalStore(onPrintingChange, isPrinting, () => false);
