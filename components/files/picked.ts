import { BlimpError } from "@/engine/core/plan/errors";
import type { NotebookFile } from "@/engine/hosts/browser/files";
import { randomId } from "@/engine/notebook/document/document";
import { heldStill } from "./growing";

export const SAMPLE_PATH = "access.log.gz";

export const notebookFile = (path: string, blob: Blob): NotebookFile => ({ path, blob, version: randomId(12) });

/** What systems leave in folders, such as `.DS_Store`. */
const isClutter = (name: string) => name.startsWith(".") || name === "Thumbs.db" || name === "desktop.ini";

function pickedFiles(files: Iterable<File>): Promise<NotebookFile[]> {
  const wanted = [...files].filter((file) => !file.webkitRelativePath.split("/").slice(1).some(isClutter));
  return Promise.all(
    wanted.map(async (file) => notebookFile(file.webkitRelativePath || file.name, await heldStill(file))),
  );
}

/** Must be called during the drop event, after which the browser empties `transfer`. */
export async function droppedFiles(transfer: DataTransfer): Promise<NotebookFile[]> {
  const reads = [...transfer.items].map((item) => {
    const entry = item.webkitGetAsEntry();
    if (entry) return filesUnder(entry);
    const file = item.getAsFile();
    return file ? [notebookFile(file.name, file)] : [];
  });
  return withDistinctPaths((await Promise.all(reads)).flat());
}

/** Two logs of one name can be dropped together from different folders, and neither may replace the other. */
export function withDistinctPaths(files: readonly NotebookFile[]): NotebookFile[] {
  const taken = new Set<string>();
  return files.map((file) => {
    let path = file.path;
    for (let copy = 2; taken.has(path); copy++) path = `${copy}-${file.path}`;
    taken.add(path);
    return { ...file, path };
  });
}

async function filesUnder(entry: FileSystemEntry): Promise<NotebookFile[]> {
  if (entry.isFile) {
    const pick = () => new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [notebookFile(entry.fullPath.slice(1), await heldStill(await pick(), pick))];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const entries: FileSystemEntry[] = [];
  // A reader gives a hundred entries at a time, then none.
  for (;;) {
    const more = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (more.length === 0) break;
    entries.push(...more);
  }
  return (await Promise.all(entries.filter(({ name }) => !isClutter(name)).map(filesUnder))).flat();
}

/** Asks for files. It never settles if the user cancels. */
export function pickFiles({ folder = false } = {}): Promise<NotebookFile[]> {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true, hidden: true });
  input.webkitdirectory = folder;
  document.body.append(input);
  input.addEventListener("cancel", () => input.remove());
  return new Promise((resolve) => {
    input.addEventListener("change", () => {
      resolve(pickedFiles(input.files ?? []));
      input.remove();
    });
    input.click();
  });
}

export async function fetchAsset(url: string, what: string): Promise<Response> {
  const response = await fetch(url).catch(() => undefined);
  if (response?.ok) return response;
  throw new BlimpError({
    code: "DOWNLOAD_FAILED",
    message: `${what} could not be fetched.`,
    hint: "Check that Blimp is still running, and try again.",
  });
}

export async function sampleFile(): Promise<NotebookFile> {
  return notebookFile(SAMPLE_PATH, await (await fetchAsset(`/sample/${SAMPLE_PATH}`, "The sample log")).blob());
}
