// A browser that quits may give its pages no last event, and one that closes a tab may drop a write to the database
// that has begun. Local storage is written at once, so every change to a notebook's text is left there until it has
// been saved. It has no room for outputs.

import * as v from "valibot";
import { shallow } from "zustand/shallow";
import type { Notebook } from "@/engine/notebook/document/document";
import { parseSavedNotebook, serializeNotebook } from "@/engine/notebook/document/file";
import { withStorage } from "../ui/web-storage";
import { type Parting, STARTS } from "./database";
import { loadNotebook, outputsById, withResults } from "./notebooks";

/** Each open notebook has a key of its own, so that two tabs cannot overwrite one another's. */
const PREFIX = "blimp.unsaved.";

/** A tab that is still open has nearly always saved its text by then. If it has not, taking that in does no harm. */
const PATIENCE_MILLISECONDS = 500;

const LeftSchema = v.object({
  version: v.literal(1),
  id: v.string(),
  writer: v.string(),
  base: v.optional(v.string()),
  at: v.number(),
  start: v.optional(v.picklist(STARTS)),
  text: v.string(),
});

type Left = v.InferOutput<typeof LeftSchema>;

/** Whether nothing but outputs can differ. It is asked at every output, so it looks no deeper than it must. */
export const hasSameText = (a: Notebook, b: Notebook) =>
  shallow({ ...a, paragraphs: a.paragraphs.length }, { ...b, paragraphs: b.paragraphs.length }) &&
  a.paragraphs.every((each, index) => shallow({ ...each, outputs: 0 }, { ...b.paragraphs[index], outputs: 0 }));

/** All but the outputs, in a form that can be compared with a notebook that was read from storage. */
export const textOf = (notebook: Notebook) => serializeNotebook(notebook, { outputs: false });

export function leaveText({ saved: { notebook, start }, ...parting }: Parting): void {
  const left: Left = { version: 1, ...parting, start, text: textOf(notebook) };
  withStorage("local", (storage) => storage.setItem(PREFIX + parting.writer, JSON.stringify(left)));
}

export const forgetText = (writer: string) => withStorage("local", (storage) => storage.removeItem(PREFIX + writer));

const leftTexts = () =>
  (withStorage("local", (storage) => Object.entries<string>(storage)) ?? []).filter(([key]) => key.startsWith(PREFIX));

/** Hears that another tab left text and then neither saved it nor added to it, as happens when that tab has gone. */
export function onTextAbandoned(listener: () => void, signal: AbortSignal): void {
  const timers = new Map<string, ReturnType<typeof setTimeout>>();
  const tell = () => signal.aborted || listener();
  function watch(key: string, json: string | null) {
    clearTimeout(timers.get(key));
    if (json === null) timers.delete(key);
    else timers.set(key, setTimeout(tell, PATIENCE_MILLISECONDS));
  }
  for (const [key, json] of leftTexts()) watch(key, json);
  addEventListener("storage", ({ key, newValue }) => key?.startsWith(PREFIX) && watch(key, newValue), { signal });
}

/** With the outputs that were last stored. There is none if the notebook has been deleted. */
async function partingOf({ version: _, text, start, ...parting }: Left): Promise<Parting | undefined> {
  const stored = await loadNotebook(parting.id);
  if (!stored) return undefined;
  const notebook = { ...stored.notebook, ...parseSavedNotebook(text) };
  return { ...parting, saved: withResults({ notebook, runs: stored.runs, start }, outputsById(stored), stored.runs) };
}

/** Hands each text that was left to `keep`. One that cannot be read or kept stays where it is. */
export async function takeTexts(keep: (parting: Parting) => Promise<void>): Promise<void> {
  for (const [key, json] of leftTexts()) {
    try {
      const parting = await partingOf(v.parse(LeftSchema, JSON.parse(json)));
      if (parting) await keep(parting);
      // Its tab may still be open, and have left a newer one meanwhile.
      if (localStorage.getItem(key) === json) localStorage.removeItem(key);
    } catch {
      // The next page to open tries again.
    }
  }
}
