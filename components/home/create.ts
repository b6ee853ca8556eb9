import { BlimpError } from "@/engine/core/plan/errors";
import type { NotebookFile } from "@/engine/hosts/browser/files";
import { type Notebook, newNotebook, newParagraph } from "@/engine/notebook/document/document";
import { parseNotebook } from "@/engine/notebook/document/file";
import { titleOf } from "@/engine/notebook/files/titles";
import { fetchAsset, sampleFile } from "../files/picked";
import { SAMPLE_TITLE } from "../files/titles";
import type { Start } from "../storage/database";
import { copyFiles, handedOver } from "../storage/files";
import { newNotebookId, saveNotebook } from "../storage/notebooks";
import { askToPersist } from "../storage/space";
import { holdUnstored } from "../storage/unstored";
import { notebooksAmong, readNotebook } from "./opened-file";

export type Example = Readonly<{ file: string; title: string; description: string }>;

/** Stores a new notebook, and gives the address of its page. Its files go on being copied while that opens. */
export async function createNotebook(notebook: Notebook, files: readonly NotebookFile[] = [], start?: Start) {
  const id = newNotebookId();
  if (files.length > 0) handedOver.set(id, copyFiles(id, files));
  const paths = new Set([...notebook.files, ...files].map(({ path }) => path));
  const saved = { notebook: { ...notebook, files: [...paths].map((path) => ({ path })) }, runs: new Map(), start };
  // Full storage must not keep anyone from reading a log. The notebook's page tries again, and says what is wrong.
  await saveNotebook(id, saved).catch(() => holdUnstored(id, { saved, files }));
  void askToPersist();
  return `/notebook/${id}`;
}

/** A notebook among the files is opened with the others as its data, and is not run. Logs alone get an overview. */
export async function createFromFiles(files: readonly NotebookFile[]): Promise<string> {
  if (files.length === 0) {
    throw new BlimpError({ code: "NO_FILES", message: "There were no files in that.", hint: "Drop a log file." });
  }
  const notebooks = await notebooksAmong(files);
  if (notebooks.length === 0) {
    return createNotebook(newNotebook({ title: titleOf(files.map(({ path }) => path)) }), files, "overview");
  }
  if (notebooks.length > 1) {
    throw new BlimpError({
      code: "MANY_NOTEBOOKS",
      message: "That is several notebooks.",
      hint: "Open one at a time.",
    });
  }
  const data = files.filter((file) => file !== notebooks[0]);
  const { notebook, data: attached } = await readNotebook(notebooks[0]);
  return createNotebook(notebook, [...attached.filter(({ path }) => !data.some((own) => own.path === path)), ...data]);
}

/** The same, but files that addresses are looked up in are installed. If there are no others, there is no notebook. */
export async function openFiles(files: readonly NotebookFile[]): Promise<string | undefined> {
  const others = await (await import("../lookups/install")).withoutLookups(files);
  return others && createFromFiles(others);
}

export const createFromSample = async () =>
  createNotebook(newNotebook({ title: SAMPLE_TITLE }), [await sampleFile()], "overview");

export async function createFromExample({ file }: Example): Promise<string> {
  const [response, sample] = await Promise.all([fetchAsset(`/examples/${file}`, "The example"), sampleFile()]);
  return createNotebook(parseNotebook(await response.text()), [sample], "runAll");
}

export const createEmpty = () => createNotebook(newNotebook({ paragraphs: [newParagraph()] }));
