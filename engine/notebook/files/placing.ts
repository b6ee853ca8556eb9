// Where a paragraph that reads a file goes, and which names it may take.

import { footprintOf } from "../document/dependencies";
import type { Notebook, Paragraph } from "../document/document";
import { insertParagraphs } from "../document/edit";

/** The variables and views that the notebook makes, in lower case. */
export function takenNames(notebook: Notebook): string[] {
  const keys = notebook.paragraphs.flatMap((paragraph) => [...footprintOf(paragraph).gives]);
  return keys.map((key) => key.replace(/^\w+ /, "").toLowerCase());
}

/** The first paragraph that takes such a key, with nothing above it to give it. */
function firstLacking(notebook: Notebook, isWanted: (key: string) => boolean): Paragraph | undefined {
  const given = new Set<string>();
  for (const paragraph of notebook.paragraphs) {
    const { takes, gives } = footprintOf(paragraph);
    if ([...takes].some((key) => isWanted(key) && !given.has(key))) return paragraph;
    for (const key of gives) given.add(key);
  }
}

/**
 * A paragraph sees only those above it, so a loader goes above the first that needs it. If none asks for it by name,
 * it goes above the first that lacks any view, where it works once the user has renamed its own. Otherwise it goes last.
 */
export function withLoader(notebook: Notebook, loader: Paragraph): Notebook {
  const { gives } = footprintOf(loader);
  const needer =
    firstLacking(notebook, (key) => gives.has(key)) ?? firstLacking(notebook, (key) => key.startsWith("view "));
  const { paragraphs } = notebook;
  return insertParagraphs(notebook, needer ? paragraphs.indexOf(needer) : paragraphs.length, loader);
}
