// Adding and removing a notebook's files, with the changes to its code that follow.
import type { NotebookFile } from "@/engine/hosts/browser/files";
import type { Notebook } from "@/engine/notebook/document/document";
import { updateParagraph } from "@/engine/notebook/document/edit";
import { awaitsData } from "@/engine/notebook/files/first-files";
import { withPaths } from "@/engine/notebook/files/read-calls";
import { focusParagraph } from "../notebook/actions";
import { nameAfter, readFirst } from "../notebook/first-paragraph";
import type { Session } from "../notebook/session";
import { loadLogs, rerun, showTables, sortFiles } from "../notebook/start";
import { removeFiles } from "../storage/files";
import { explain } from "../ui/explain";
import { plural } from "../ui/format";
import { readsNothing } from "./reads";
import { callsIn, type Swap, swapInCode } from "./swap-files";

export const nameOfFiles = (paths: readonly string[]) => (paths.length === 1 ? paths[0] : plural(paths.length, "file"));

/** Unless they are its first data, nothing reads them until the user says so: a stray drop must not change the totals. */
export function addFiles(session: Session, files: readonly NotebookFile[]): void {
  if (files.length === 0) {
    session.update({ toast: { text: "There were no files in that." } });
    return;
  }
  const known = new Set(session.state.notebook.files.map(({ path }) => path));
  const paths = files.map(({ path }) => path);
  const added = paths.filter((path) => !known.has(path));
  const areFirst = awaitsData(session.state.notebook, paths);
  session.addFiles(files);
  if (areFirst) return void readFirst(session, paths);
  const action = {
    label: added.length === 1 ? "Read it" : "Read them",
    onSelect: () => void readFiles(session, added),
  };
  const text = added.length > 0 ? `Added ${nameOfFiles(added)}.` : `Replaced ${nameOfFiles(paths)}.`;
  session.update({ toast: { text, action: added.length > 0 ? action : undefined } });
}

/** Logs join those that the notebook loads, or replace them if none reads. Each table gets a paragraph. */
export async function readFiles(session: Session, paths: readonly string[]): Promise<void> {
  session.update({ toast: undefined });
  try {
    const { logs, tables } = await sortFiles(session, paths);
    const [first] = showTables(session, tables);
    if (logs.length > 0) await joinLogs(session, logs);
    else if (!session.state.dialog) requestAnimationFrame(() => focusParagraph(first));
  } catch (error) {
    session.update({ toast: { text: explain(error) } });
  }
}

async function joinLogs(session: Session, logs: readonly string[]): Promise<void> {
  const load = (await callsIn(session.state.notebook)).find(({ call }) => call.method === "accessLog" && call.paths);
  if (!load) {
    nameAfter(session, logs);
    return loadLogs(session, logs);
  }
  const { paragraph, call, files } = load;
  const more = logs.filter((path) => !files.includes(path));
  if (more.length > 0) {
    const replaces = readsNothing(session.state, load);
    if (replaces) nameAfter(session, more, files);
    const text = withPaths(paragraph.text, call, replaces ? more : [...(call.paths ?? []), ...more]);
    session.update(({ notebook }) => ({ notebook: updateParagraph(notebook, paragraph.id, { text }) }));
  }
  await rerun(session);
}

/** The notebook as it would be with the files `after`. */
export async function swapped(notebook: Notebook, swaps: readonly Swap[], after: readonly string[]): Promise<Notebook> {
  const before = notebook.files.map(({ path }) => path);
  const texts = await Promise.all(notebook.paragraphs.map(({ text }) => swapInCode(text, swaps, before, after)));
  const paragraphs = notebook.paragraphs.map((each, at) => ({ ...each, text: texts[at] }));
  return { ...notebook, paragraphs, files: after.map((path) => ({ path })) };
}

/** Takes on the code and the files of `next`. A stored file goes last, once what takes its place is safe. */
export function adopt(session: Session, next: Notebook, added: readonly NotebookFile[]): void {
  const kept = new Set(next.files.map(({ path }) => path));
  const gone = session.state.files.map(({ path }) => path).filter((path) => !kept.has(path));
  const texts = new Map(next.paragraphs.map(({ id, text }) => [id, text]));
  if (added.length > 0) session.addFiles(added);
  session.update(({ notebook, files }) => ({
    files: files.filter(({ path }) => kept.has(path)),
    notebook: {
      ...notebook,
      title: next.title,
      files: next.files,
      paragraphs: notebook.paragraphs.map((each) => ({ ...each, text: texts.get(each.id) ?? each.text })),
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

export async function removeFile(session: Session, path: string): Promise<void> {
  const { notebook } = session.state;
  const after = notebook.files.map((file) => file.path).filter((each) => each !== path);
  const next = await swapped(notebook, [{ from: [path], to: [] }], after);
  // A paragraph that is left with nothing to read keeps its results, which a run would only turn into an error.
  const readers = (await callsIn(notebook)).filter(({ files }) => files.includes(path));
  adopt(session, next, []);
  if (readers.length > 0 && readers.every(({ files }) => files.length > 1)) await rerun(session);
}
