import { defaultOf, setDefault, viewChoice } from "./choices";
import type { Notebook, Paragraph } from "./document";
import { bodyOf, languageOf } from "./language";
import type { Output } from "./output";
import { sameJson } from "./same-json";

const indexes = new WeakMap<readonly Paragraph[], Map<string, number>>();

/** -1 if there is none. Every paragraph on screen asks at every keystroke, so the list is indexed once. */
export function indexOf({ paragraphs }: Notebook, id: string): number {
  let index = indexes.get(paragraphs);
  if (!index) {
    index = new Map(paragraphs.map((paragraph, at) => [paragraph.id, at]));
    indexes.set(paragraphs, index);
  }
  return index.get(id) ?? -1;
}

export const paragraphOf = (notebook: Notebook, id: string): Paragraph | undefined =>
  notebook.paragraphs[indexOf(notebook, id)];

export function updateParagraph(notebook: Notebook, id: string, change: Partial<Paragraph>): Notebook {
  const index = indexOf(notebook, id);
  if (index < 0) return notebook;
  return { ...notebook, paragraphs: notebook.paragraphs.with(index, { ...notebook.paragraphs[index], ...change }) };
}

export function insertParagraphs(notebook: Notebook, index: number, ...added: Paragraph[]): Notebook {
  return { ...notebook, paragraphs: notebook.paragraphs.toSpliced(index, 0, ...added) };
}

export function removeParagraph(notebook: Notebook, id: string): Notebook {
  return { ...notebook, paragraphs: notebook.paragraphs.filter((paragraph) => paragraph.id !== id) };
}

/** `index` is where it ends up. */
export function moveParagraph(notebook: Notebook, id: string, index: number): Notebook {
  const paragraph = paragraphOf(notebook, id);
  if (!paragraph || index < 0 || index >= notebook.paragraphs.length) return notebook;
  return insertParagraphs(removeParagraph(notebook, id), index, paragraph);
}

/**
 * Puts in an output that the user changed by hand. A new view is remembered for the `z.show` call that made it.
 * `isEdited` if the code has changed since the output was made, so that the view is later than that change too.
 */
export function changeOutput(
  paragraph: Paragraph,
  index: number,
  output: Output,
  isEdited = false,
): Partial<Paragraph> {
  const before = paragraph.outputs[index];
  if (!before) return {};
  const outputs = paragraph.outputs.with(index, output);
  if (output.kind !== "data" || before.kind !== "data") return { outputs };
  if (sameJson(output.view, before.view)) return { outputs };
  const call = outputs.slice(0, index).filter(({ kind }) => kind === "data").length;
  const length = Math.max(paragraph.views.length, call + 1);
  const written = paragraph.views[call] ? defaultOf(paragraph, viewChoice(call)) : JSON.stringify(before.view);
  return {
    outputs,
    ...setDefault(paragraph, viewChoice(call), isEdited ? undefined : written),
    views: Array.from({ length }, (_, at) => (at === call ? output.view : (paragraph.views[at] ?? null))),
  };
}

/** What to call a paragraph in a list: its title, or else its first line. */
export function labelOf({ title, text }: Paragraph): string {
  if (title) return title;
  const lines = bodyOf(text).match(/\S.*/g) ?? ["Empty paragraph"];
  // A line that only opens a comment says nothing.
  const line = lines.find((each) => /[\p{L}\p{N}]/u.test(each)) ?? lines[0];
  const plain = languageOf(text) === "markdown" ? line.replace(/^#+\s*|[*`]/g, "") : line.replace(/^(\/\/|--)\s*/, "");
  return plain.length > 60 ? `${plain.slice(0, 59)}…` : plain || line;
}
