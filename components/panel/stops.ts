import { PANEL_ID } from "./open";

const STOPS = "[role=tab][aria-selected=true], [role=tabpanel] :is(input, button:enabled)";

/** The open tab's own button, and then all that can be pressed or typed in below it. */
export const panelStops = () => [...(document.getElementById(PANEL_ID)?.querySelectorAll<HTMLElement>(STOPS) ?? [])];

/** Moves the focus to the next of them, or with -1 to the one before. */
export function stepFocus(from: EventTarget, step: number): void {
  const stops = panelStops();
  stops[stops.indexOf(from as HTMLElement) + step]?.focus();
}
