// Adding and removing a notebook's files, with the changes to its code that follow.

import type { NotebookFile } from "@/engine/hosts/browser/files";
import { updateParagraph } from "@/engine/notebook/document/edit";
import { awaitsData } from "@/engine/notebook/files/first-files";
import { withPaths } from "@/engine/notebook/files/read-calls";
import { withoutLookups } from "../lookups/install";
import { focusParagraph } from "../notebook/actions";
import { nameAfter, readFirst } from "../notebook/first-paragraph";
import type { Session } from "../notebook/session";
import { loadLogs, rerun, showErrors, showTables, sortFiles } from "../notebook/start";
import { missingPaths, type NotebookState } from "../notebook/state";
import { explain } from "../ui/explain";
import { adopt } from "./adopt";
import { withSuitableOptions } from "./log-options";
import { pickFiles } from "./picked";
import { readsNothing } from "./reads";
import { supplyMissing } from "./replace";
import { callsIn, filesNamed, swapped } from "./swap-files";
import { nameOfFiles } from "./titles";

const pathsOf = (files: readonly Readonly<{ path: string }>[]) => files.map(({ path }) => path);

/** The picked files that are a notebook's data, once any that addresses are looked up in have been installed. */
export const dataAmong = (session: Session, files: readonly NotebookFile[]) =>
  withoutLookups(files, pathsOf(session.state.notebook.files));

export async function pickAndAddFiles(session: Session): Promise<void> {
  const files = await dataAmong(session, await pickFiles());
  if (files) addFiles(session, files);
}

/** Unless they are its first data, nothing reads them until the user says so: a stray drop must not change the totals. */
export function addFiles(session: Session, files: readonly NotebookFile[]): void {
  const { state } = session;
  const lacksAll = state.files.length === 0 && missingPaths(state).length > 0 && !state.notebook.onSpark;
  if (files.length === 0) session.update({ toast: { text: "There were no files in that." } });
  // Files that cannot stand in for the missing ones are still kept, to be read when the user asks.
  else if (lacksAll) supplyMissing(session, files).catch(() => putBeside(session, files));
  else putBeside(session, files);
}

function putBeside(session: Session, files: readonly NotebookFile[]): void {
  const paths = pathsOf(files);
  const known = pathsOf(session.state.notebook.files);
  const unread = paths.filter((path) => !known.includes(path));
  const old = session.state.files.filter(({ path }) => paths.includes(path));
  const added = paths.filter((path) => !pathsOf(old).includes(path));
  const areFirst = old.length === 0 && awaitsData(session.state.notebook, paths);
  session.addFiles(files);
  if (areFirst) return void readFirst(session, paths);
  const action = {
    label: unread.length === 1 ? "Read it" : "Read them",
    onSelect: () => void readFiles(session, unread),
  };
  const sentences = [
    ...(added.length > 0 ? [`Added ${nameOfFiles(added)}.`] : []),
    ...(old.length > 0 ? [`Replaced ${listOfFiles(old)}.`] : []),
  ];
  const toast = { text: sentences.join(" "), action: unread.length > 0 ? action : undefined };
  if (old.length === 0) session.update({ toast });
  else session.update({ replaced: { old, by: files }, toast: { ...toast, undo: () => undoReplacement(session) } });
}

/** Names a few files, and counts the rest. */
export function listOfFiles(files: readonly NotebookFile[]): string {
  const paths = pathsOf(files);
  const named = paths.length > 4 ? [...paths.slice(0, 3), `${paths.length - 3} more`] : paths;
  return new Intl.ListFormat("en-GB").format(named);
}

/** The files that the last drop replaced, unless what replaced them has itself gone since. */
export function replacedFiles({ replaced, files }: NotebookState): NotebookFile[] {
  const standing = replaced?.by.filter(({ version }) => files.some((file) => file.version === version)) ?? [];
  return replaced?.old.filter(({ path }) => pathsOf(standing).includes(path)) ?? [];
}

/** They come back with their old versions, so that the results which were made from them are fresh again. */
export function undoReplacement(session: Session): void {
  const old = replacedFiles(session.state);
  if (old.length > 0) session.addFiles(old);
  const toast = old.length > 0 ? { text: `Brought back the earlier ${listOfFiles(old)}.` } : undefined;
  session.update({ replaced: undefined, toast });
}

/** Logs of either kind join those that the notebook loads, or replace them if none reads. Each table gets a paragraph. */
export async function readFiles(session: Session, paths: readonly string[]): Promise<void> {
  session.update({ toast: undefined });
  try {
    const { logs, errors, tables } = await sortFiles(session, paths);
    const [first] = showTables(session, tables);
    if (logs.length > 0) await joinLogs(session, logs);
    else if (first && !session.state.dialog) requestAnimationFrame(() => focusParagraph(first));
    await showErrors(session, errors);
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
  const written = call.paths ?? [];
  const present = pathsOf(session.state.files);
  const more = logs.filter((path) => !files.includes(path));
  const found = await Promise.all(written.map((path) => filesNamed([path], present)));
  const standing = written.filter((_, at) => found[at].length > 0);
  if (standing.length === 0) await takeOver(session, files.length > 0 ? files : written, logs);
  else if (more.length > 0) {
    const replaces = readsNothing(session.state, load);
    if (replaces) nameAfter(session, more, files);
    const text = withPaths(paragraph.text, call, replaces ? more : [...standing, ...more]);
    session.update(({ notebook }) => ({ notebook: updateParagraph(notebook, paragraph.id, { text }) }));
  }
  await rerun(session);
}

/** Puts logs in the place of those that were removed, or that this browser never had, wherever the code reads them. */
async function takeOver(session: Session, gone: readonly string[], logs: readonly string[]): Promise<void> {
  const { notebook } = session.state;
  const after = pathsOf(notebook.files).filter((path) => !gone.includes(path));
  const files = [...gone, ...after.filter((path) => !logs.includes(path))].map((path) => ({ path }));
  const next = await swapped({ ...notebook, files }, [{ from: gone, to: logs }], after);
  const suited = await withSuitableOptions(session, next, logs);
  adopt(session, suited.notebook, []);
  if (suited.note) session.update({ toast: { text: suited.note } });
}

export async function removeFile(session: Session, path: string): Promise<void> {
  const { notebook } = session.state;
  const after = pathsOf(notebook.files).filter((each) => each !== path);
  const next = await swapped(notebook, [{ from: [path], to: [] }], after);
  // A paragraph that is left with nothing to read keeps its results, which a run would only turn into an error.
  const readers = (await callsIn(notebook)).filter(({ files }) => files.includes(path));
  adopt(session, next, []);
  if (readers.length > 0 && readers.every(({ files }) => files.length > 1)) await rerun(session);
}
