import type { NotebookFile } from "@/engine/hosts/browser/files";
import type { Notebook } from "@/engine/notebook/document/document";
import { parseNotebook } from "@/engine/notebook/document/file";
import { attachedIn } from "@/engine/notebook/share/attached";
import { type Stamp, stampIn } from "@/engine/notebook/share/stamp";
import { notebookFile } from "../files/picked";

export type Received = Readonly<{ notebook: Notebook; data: readonly NotebookFile[]; stamp?: Stamp }>;

/** A notebook from a link or a file, marked as someone else's, and the data that came with it. */
export function received(fileText: string): Received {
  const notebook: Notebook = { ...parseNotebook(fileText), foreign: true };
  return {
    notebook,
    stamp: stampIn(fileText),
    data: attachedIn(fileText).map(({ path, blob }) => notebookFile(path, blob)),
  };
}
