import type { NotebookFile } from "@/engine/hosts/browser/files";
import type { Notebook } from "@/engine/notebook/document/document";
import { parseNotebook } from "@/engine/notebook/document/file";
import { attachedIn } from "@/engine/notebook/share/attached";
import { notebookFile } from "../files/picked";

export type Received = Readonly<{ notebook: Notebook; data: readonly NotebookFile[] }>;

/** A notebook from a link or a file, marked as someone else's, and the data that came with it. */
export function received(fileText: string): Received {
  const notebook: Notebook = { ...parseNotebook(fileText), foreign: true };
  return { notebook, data: attachedIn(fileText).map(({ path, blob }) => notebookFile(path, blob)) };
}
