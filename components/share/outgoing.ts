import type { NotebookFile } from "@/engine/hosts/browser/files";
import type { Notebook } from "@/engine/notebook/document/document";
import { notebookFileName, serializeNotebook } from "@/engine/notebook/document/file";
import { attach } from "@/engine/notebook/share/attached";
import { reportHtml } from "@/engine/notebook/share/report";
import type { Stamp } from "@/engine/notebook/share/stamp";
import { fetchAsset } from "../files/picked";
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
