import type { Backend } from "../../core/ports/backend";
import { GRID_COLUMNS, type Notebook, newNotebook, newParagraph, type Paragraph, UNTITLED } from "../document/document";
import { isProse } from "../document/language";
import type { Form } from "../document/output";
import { importedForms } from "./forms";
import { type Note, type NoteParagraph, parseNote } from "./note";
import { importedResults } from "./results";
import { importedText } from "./text";

function widthOf(colWidth: number | string | undefined): number {
  const width = Math.round(Number(colWidth));
  return width >= 1 && width <= GRID_COLUMNS ? width : GRID_COLUMNS;
}

function usesNoteForm(text: string, { name }: Form): boolean {
  const uses = text.matchAll(/\$\$\{(?:\w+(?:\([^)]*\))?:)?([^(=}]+)|z\.note\w+\(\s*["']([^"']+)/g);
  return [...uses].some(([, inTemplate, inCode]) => (inTemplate ?? inCode).trim() === name);
}

async function importedParagraph(source: NoteParagraph, note: Note, noteForms: readonly Form[], backend: Backend) {
  const { title = "", config, settings } = source;
  const text = importedText(source.text, note.defaultInterpreterGroup, config?.editorMode);
  const forms = importedForms(settings?.forms ?? new Map(), settings?.params ?? new Map(), "paragraph");
  const { outputs, views } = await importedResults(source, backend);
  const controls = [...forms.shown, ...noteForms.filter((form) => usesNoteForm(text, form))];
  return newParagraph({
    title,
    text,
    width: widthOf(config?.colWidth),
    hideCode: config?.editorHide ?? false,
    hideOutput: config?.tableHide ?? false,
    forms: forms.values,
    views,
    // Markdown without forms is drawn from its text.
    outputs: isProse(text) ? [] : [...controls, ...outputs],
  });
}

/** Reads the text of a `note.json` or `.zpln` file. The backend only draws charts, from their saved rows. */
export async function importZeppelinNote(text: string, backend: Backend): Promise<Notebook> {
  const note = parseNote(text);
  const { values, shown } = importedForms(note.noteForms, note.noteParams, "notebook");
  const paragraphs: Paragraph[] = [];
  for (const source of note.paragraphs) {
    const paragraph = await importedParagraph(source, note, shown, backend);
    if (paragraph.text || paragraph.title || paragraph.outputs.length > 0) paragraphs.push(paragraph);
  }
  return newNotebook({ title: note.name?.trim() || UNTITLED, forms: values, paragraphs, foreign: true });
}
