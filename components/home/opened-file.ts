import { BlimpError, errorData } from "@/engine/core/plan/errors";
import type { NotebookFile } from "@/engine/hosts/browser/files";
import { opensLikeBackup } from "@/engine/notebook/document/backup";
import { checkNotebookSize } from "@/engine/notebook/document/file";
import { looksLikeZeppelinNote } from "@/engine/notebook/zeppelin/note";
import { type Received, received } from "../share/received";

/** Enough to get past the saved results of a Zeppelin note's first paragraph. */
const HEAD_BYTES = 256_000;

/** A second download is called `x.blimp (1).json`, and a renamed one is still known by how it opens. */
async function kindOf({ path, blob }: NotebookFile): Promise<"blimp" | "zeppelin" | "backup" | undefined> {
  if (/\.zpln$/i.test(path)) return "zeppelin";
  if (!/\.json$/i.test(path)) return undefined;
  const head = await blob
    .slice(0, HEAD_BYTES)
    .text()
    .catch(() => "");
  if (opensLikeBackup(head)) return "backup";
  if (/\.blimp[^./]*\.json$/i.test(path) || /^\s*\{\s*"format":\s*"blimp-notebook"/.test(head)) return "blimp";
  return looksLikeZeppelinNote(head) ? "zeppelin" : undefined;
}

/** The files that are not data. */
export async function notebooksAmong(files: readonly NotebookFile[]): Promise<NotebookFile[]> {
  const found: NotebookFile[] = [];
  for (const file of files) if (await kindOf(file)) found.push(file);
  return found;
}

export async function readNotebook(file: NotebookFile): Promise<Received> {
  try {
    const kind = await kindOf(file);
    if (kind === "backup") {
      const hint = "Use “Restore a backup” on the home page.";
      throw new BlimpError({ code: "NOT_A_NOTEBOOK", message: "It is a backup of many notebooks.", hint });
    }
    checkNotebookSize(file.blob.size);
    const text = await file.blob.text();
    return kind === "zeppelin" ? await readZeppelinNote(text) : received(text);
  } catch (error) {
    const data = errorData(error);
    throw new BlimpError({ ...data, message: `${file.path} could not be opened. ${data.message}` });
  }
}

/** A note saves a chart's rows, and the engine works out its points from them. None of the note's code runs. */
async function readZeppelinNote(text: string): Promise<Received> {
  const [{ importZeppelinNote }, { Runtime }] = await Promise.all([
    import("@/engine/notebook/zeppelin/import"),
    import("@/engine/hosts/browser/runtime"),
  ]);
  const runtime = new Runtime();
  try {
    return { notebook: await importZeppelinNote(text, runtime.backend), data: [] };
  } finally {
    runtime.dispose();
  }
}
