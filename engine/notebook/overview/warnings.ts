import type { Notebook } from "../document/document";
import { indexOf, paragraphOf } from "../document/edit";
import { LOAD_ERRORS_TITLE } from "./error-panel";
import { LOAD_TITLE } from "./overview";

/** Every query on a log repeats the warnings about its files. Once Load has shown them, later paragraphs need not. */
export function fileWarningsAbove(notebook: Notebook, id: string): string[] {
  if (!paragraphOf(notebook, id)?.outputs.some(({ kind }) => kind === "warning")) return [];
  return notebook.paragraphs
    .slice(0, indexOf(notebook, id))
    .filter(({ title, hideOutput }) => [LOAD_TITLE, LOAD_ERRORS_TITLE].includes(title) && !hideOutput)
    .flatMap(({ outputs }) => outputs.flatMap((output) => (output.kind === "warning" ? [output.message] : [])));
}
