// The browser may drop a parting that is still waiting for the database when its page goes. The tab's own storage is
// written at once, and outlives a reload, so the notebook's text is left there too. It has no room for outputs.

import { paragraphOf } from "@/engine/notebook/document/edit";
import { parseSavedNotebook, serializeNotebook } from "@/engine/notebook/document/file";
import { withStorage } from "../ui/web-storage";
import type { Parting } from "./database";
import { loadNotebook } from "./notebooks";

const KEY = "blimp-parting-1";

type Left = Omit<Parting, "saved"> & Readonly<{ text: string }>;

export function leaveText({ saved, ...parting }: Parting): void {
  const left: Left = { ...parting, text: serializeNotebook(saved.notebook, { outputs: false }) };
  withStorage("session", (storage) => storage.setItem(KEY, JSON.stringify(left)));
}

/** For when the page has lived on, and saved everything. */
export const forgetText = () => withStorage("session", (storage) => storage.removeItem(KEY));

/** The text that was left, if any, with the outputs that were last stored. */
export async function takeText(): Promise<Parting | undefined> {
  const json = withStorage("session", (storage) => storage.getItem(KEY));
  if (!json) return undefined;
  forgetText();
  const { text, ...parting }: Left = JSON.parse(json);
  const stored = await loadNotebook(parting.id);
  // A save that the same page began later has all this, and perhaps more.
  if (!stored || (stored.writer === parting.writer && stored.savedAt >= parting.at)) return undefined;
  const left = parseSavedNotebook(text);
  const paragraphs = left.paragraphs.map((each) => ({
    ...each,
    outputs: paragraphOf(stored.notebook, each.id)?.outputs ?? [],
  }));
  const notebook = { ...stored.notebook, ...left, paragraphs };
  return { ...parting, saved: { notebook, runs: stored.runs, start: stored.start } };
}
