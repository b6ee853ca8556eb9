import type { NotebookFile } from "@/engine/hosts/browser/files";
import type { Notebook } from "@/engine/notebook/document/document";
import { paragraphOf } from "@/engine/notebook/document/edit";
import type { Session } from "../notebook/session";
import { removeFiles } from "../storage/files";

/** Takes on the code, the titles and the files of `next`. A stored file goes last, once what takes its place is safe. */
export function adopt(session: Session, next: Notebook, added: readonly NotebookFile[]): void {
  const kept = new Set(next.files.map(({ path }) => path));
  const gone = session.state.files.map(({ path }) => path).filter((path) => !kept.has(path));
  if (added.length > 0) session.addFiles(added);
  session.update(({ notebook, files }) => ({
    files: files.filter(({ path }) => kept.has(path)),
    notebook: {
      ...notebook,
      title: next.title,
      files: next.files,
      paragraphs: notebook.paragraphs.map((each) => {
        const { title, text } = paragraphOf(next, each.id) ?? each;
        return { ...each, title, text };
      }),
    },
  }));
  session.whileSaving(async () => {
    await session.copied;
    await session.autosave.flush();
    const { files, filesProblem, saving } = session.state;
    if (filesProblem !== undefined || typeof saving === "object") return;
    await removeFiles(
      session.id,
      gone.filter((path) => !files.some((file) => file.path === path)),
    );
  });
}
