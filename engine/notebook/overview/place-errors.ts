// Where the error log's paragraphs go in a notebook.

import { dependentsOf, footprintOf } from "../document/dependencies";
import { type Notebook, newParagraph, type Paragraph } from "../document/document";
import { filtersIn } from "../explore/filter-code";
import { logLoader } from "../explore/searched-log";
import { ERROR_PANEL_TITLE, errorPanel, LOAD_ERRORS_TITLE } from "./error-panel";
import { TIMELINE } from "./time-panels";

export const isErrorPanel = ({ panel, title }: Paragraph) => Boolean(panel) && title === ERROR_PANEL_TITLE;

const gives = (name: string) => (paragraph: Paragraph) => footprintOf(paragraph).gives.has(`name ${name}`);

/**
 * Gives the notebook's error log its panel, just below the Timeline if there is one, where their peaks can be compared.
 * Nothing moves if the user has changed the panel, or has given the log's name to something else.
 */
export function withErrorPanel(notebook: Notebook): Notebook {
  const loader = notebook.paragraphs.find(({ title }) => title === LOAD_ERRORS_TITLE);
  const name = /^const (\w+) = spark\.read\.errorLog\(/.exec(loader?.text ?? "")?.[1];
  if (!loader || name === undefined) return notebook;
  const isRenaming = (each: Paragraph) => each !== loader && gives(name)(each) && filtersIn(each.text)?.name !== name;
  const old = notebook.paragraphs.find(isErrorPanel);
  const written = [true, false].map((hasLogs) => errorPanel(name, hasLogs).text);
  if (old && (!written.includes(old.text) || dependentsOf(notebook, old.id).size > 0)) return notebook;
  if (notebook.paragraphs.some(isRenaming)) return notebook;

  const mayMove = [...dependentsOf(notebook, loader.id)].every((id) => id === old?.id);
  const timeline = notebook.paragraphs.find(({ panel, title }) => panel && title === TIMELINE.title);
  const moved = timeline && mayMove ? [loader] : [];
  const others = notebook.paragraphs.filter((each) => each !== old && !moved.includes(each));
  const index = others.findLastIndex((each) => each === timeline || gives(name)(each)) + 1;
  const log = logLoader(notebook);
  const hasLogs = others.slice(0, index).some((each) => each.id === log && gives("logs")(each));
  const draft = errorPanel(name, hasLogs);
  const panel = old?.text === draft.text ? old : newParagraph({ ...draft, hideCode: true, panel: true });
  return { ...notebook, paragraphs: others.toSpliced(index, 0, ...moved, panel) };
}
