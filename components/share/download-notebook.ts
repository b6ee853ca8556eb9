import type { Notebook } from "@/engine/notebook/document/document";
import { notebookFileName, serializeNotebook } from "@/engine/notebook/document/file";
import { download } from "../ui";

export function downloadNotebook(notebook: Notebook, options?: { outputs: boolean }): void {
  const text = serializeNotebook(notebook, options);
  download(notebookFileName(notebook.title), new Blob([text], { type: "application/json" }));
}
