import type { NotebookFile } from "@/engine/hosts/browser/files";
import type { Notebook } from "@/engine/notebook/document/document";
import { notebookFileName, serializeNotebook } from "@/engine/notebook/document/file";
import { attach } from "@/engine/notebook/share/attached";
import { reportHtml } from "@/engine/notebook/share/report";
import { fetchAsset } from "../files/picked";
import { download } from "../ui";

/** All that leaves. The preview, the link and both files are made from this one value. */
export type Outgoing = Readonly<{ notebook: Notebook; masked: boolean; data: readonly NotebookFile[] }>;

export async function fileTextOf({ notebook, data }: Outgoing): Promise<string> {
  return serializeNotebook(notebook, { data: await Promise.all(data.map(attach)) });
}

export async function downloadFile(outgoing: Outgoing): Promise<void> {
  const blob = new Blob([await fileTextOf(outgoing)], { type: "application/json" });
  download(notebookFileName(outgoing.notebook.title), blob);
}

export async function downloadReport({ notebook, masked }: Outgoing): Promise<void> {
  const built = async (name: string) => (await fetchAsset(`/runtime/${name}`, "The report's viewer")).text();
  const [script, style] = await Promise.all([built("report.js"), built("report.css")]);
  const html = reportHtml(notebook, { script, style }, { masked, made: new Date() });
  download(notebookFileName(notebook.title, ".html"), new Blob([html], { type: "text/html" }));
}
