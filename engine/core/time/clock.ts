import type { Settings } from "../plan/settings";

const starts = new WeakMap<Settings, number>();

/** A copy of the settings for one query, under which every `now()` gives the same time. */
export function startQuery(settings: Settings): Settings {
  const copy = { ...settings };
  starts.set(copy, queryTime(settings));
  return copy;
}

/** When the query began, as a timestamp. */
export const queryTime = (settings: Settings): number => starts.get(settings) ?? Date.now() * 1000;
