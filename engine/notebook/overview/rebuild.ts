// Putting today's panels into a notebook, in the place of those that it has.

import { dependentsOf, providersOf } from "../document/dependencies";
import { type Notebook, newParagraph, type Paragraph } from "../document/document";
import { oncePerParagraph } from "../document/per-paragraph";
import { LOAD_ENDING, LOAD_TITLE, PANELS } from "./overview";
import { isErrorPanel, withErrorPanel } from "./place-errors";
import { isReleasedPanel, RELEASED_LOAD_ENDING } from "./released";

const isCurrentPanel = ({ title, text }: Paragraph) =>
  PANELS.some((panel) => panel.title === title && panel.text === text);

const isOldPanel = oncePerParagraph((paragraph) => paragraph.title !== "" && isReleasedPanel(paragraph));

const isAsWritten = (paragraph: Paragraph) => isCurrentPanel(paragraph) || isOldPanel(paragraph);

export const hasOverview = ({ paragraphs }: Notebook) =>
  paragraphs.some((each) => (each.panel && !isErrorPanel(each)) || isAsWritten(each));

/** Whether its panels are an earlier release's, and so hold the facts of the log that they were made for. */
export const hasOldOverview = ({ paragraphs }: Notebook) =>
  !paragraphs.some(isCurrentPanel) && paragraphs.some(isOldPanel);

/** A panel that the user has changed, or whose variable one of their paragraphs reads, is theirs. */
function replaceablePanels(notebook: Notebook): Paragraph[] {
  const written = notebook.paragraphs.filter(isAsWritten);
  const ids = new Set(written.map(({ id }) => id));
  return written.filter(({ id }) => [...dependentsOf(notebook, id)].every((dependent) => ids.has(dependent)));
}

function withCurrentLoad(load: Paragraph, notebook: Notebook): Paragraph {
  if (load.title !== LOAD_TITLE || !load.text.endsWith(RELEASED_LOAD_ENDING)) return load;
  const needs = notebook.paragraphs.flatMap(({ id }) => providersOf(notebook, id));
  if (needs.some(([key, provider]) => provider === load.id && /^name (read|rejected)$/.test(key))) return load;
  return { ...load, text: load.text.replace(RELEASED_LOAD_ENDING, LOAD_ENDING) };
}

/** The new panels go where the first of the old ones was, or else last. */
export function withOverview(notebook: Notebook): Notebook {
  const old = replaceablePanels(notebook);
  const index = old.length > 0 ? notebook.paragraphs.indexOf(old[0]) : notebook.paragraphs.length;
  const others = notebook.paragraphs.filter((each) => !old.includes(each));
  const added = PANELS.map((panel) => newParagraph({ ...panel, hideCode: true, panel: true }));
  const paragraphs = others.map((each) => withCurrentLoad(each, notebook)).toSpliced(index, 0, ...added);
  const rebuilt = { ...notebook, paragraphs };
  return paragraphs.some(isErrorPanel) ? withErrorPanel(rebuilt) : rebuilt;
}
