import type { NotebookFile } from "@/engine/hosts/browser/files";
import type { Notebook } from "@/engine/notebook/document/document";
import { notebookFileName, serializeNotebook } from "@/engine/notebook/document/file";
import { maskNotebook } from "@/engine/notebook/mask/mask";
import { attach } from "@/engine/notebook/share/attached";
import { detachablePaths, withoutFolders } from "@/engine/notebook/share/folders";
import { reportHtml } from "@/engine/notebook/share/report";
import type { Stamp } from "@/engine/notebook/share/stamp";
import { fetchAsset } from "../files/picked";
import { titleOf } from "../files/titles";
import { download } from "../ui";

/** All that leaves. The preview, the link and both files are made from this one value. */
export type Outgoing = Stamp & Readonly<{ notebook: Notebook; data: readonly NotebookFile[] }>;

/** An unmasked file has no stamp, so that the same notebook gives the same text, and can be kept in a repository. */
export const stampOf = ({ made, masked }: Outgoing, way: "link" | "file"): Stamp | undefined =>
  masked || way === "link" ? { made, masked } : undefined;

export async function fileTextOf(outgoing: Outgoing, way: "link" | "file"): Promise<string> {
  const data = await Promise.all(outgoing.data.map(attach));
  return serializeNotebook(outgoing.notebook, { data, shared: stampOf(outgoing, way) });
}

/** Files lose their folders before anything is masked, so that masking sees the names which will leave. */
export function maskedForSharing(own: Notebook): Notebook {
  const bare = withoutFolders(own, detachablePaths(own));
  const [before, after] = [own, bare].map(({ files }) => files.map(({ path }) => path));
  const isNamedAfterFiles = before.length > 0 && own.title === titleOf(before);
  return maskNotebook(isNamedAfterFiles ? { ...bare, title: titleOf(after) } : bare);
}

export async function downloadFile(outgoing: Outgoing): Promise<void> {
  const blob = new Blob([await fileTextOf(outgoing, "file")], { type: "application/json" });
  download(notebookFileName(outgoing.notebook.title), blob);
}

export async function downloadReport({ notebook, masked, made }: Outgoing): Promise<void> {
  const built = async (name: string) => (await fetchAsset(`/runtime/${name}`, "The report's viewer")).text();
  const [script, style] = await Promise.all([built("report.js"), built("report.css")]);
  const html = reportHtml(notebook, { script, style }, { masked, made });
  download(notebookFileName(notebook.title, ".html"), new Blob([html], { type: "text/html" }));
}
