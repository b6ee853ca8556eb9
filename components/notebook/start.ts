import { lookupSettings } from "@/engine/core/plan/lookups";
import { DEFAULT_SETTINGS, ON_SPARK, type Settings, TIME_ZONE } from "@/engine/core/plan/settings";
import { dependentsOf } from "@/engine/notebook/document/dependencies";
import { newParagraph } from "@/engine/notebook/document/document";
import { type Dropped, sortDropped, tableParagraphs } from "@/engine/notebook/files/dropped";
import { takenNames, withLoader } from "@/engine/notebook/files/placing";
import { LOAD_TITLE, loadParagraph, type Panel } from "@/engine/notebook/overview/overview";
import { withOverview } from "@/engine/notebook/overview/rebuild";
import { addErrorLogs, withAccessZone } from "../files/error-logs";
import { takeLiveStart } from "../stream/followed";
import { explain } from "../ui/explain";
import { runAll } from "./actions";
import { finishPanels, runResumably } from "./resume";
import type { Session } from "./session";
import { staleIds } from "./stale";

/** Does what a notebook that was just made from a log or an example does unasked. */
export async function startNotebook(session: Session): Promise<void> {
  if (takeLiveStart(session.id)) session.update({ start: "runAll" });
  const { start, files } = session.state;
  const hasData = files.length > 0 || session.state.notebook.onSpark;
  if (hasData && start === "overview") return buildOverview(session);
  if (hasData && start === "panels") return finishPanels(session);
  if (session.closed || !start) return;
  session.update({ start: undefined });
  if (start === "runAll") await runAll(session);
}

/** For queries about the files that this browser has. */
export const settingsOf = ({ state }: Session): Settings => ({
  ...DEFAULT_SETTINGS,
  [TIME_ZONE]: state.notebook.timeZone,
  ...lookupSettings(state.lookups),
});

/** For queries about what the paragraphs read, which may be the cluster's. */
export const runSettingsOf = (session: Session): Settings => ({
  ...settingsOf(session),
  ...(session.state.notebook.onSpark && ON_SPARK),
});

/** Loads the notebook's logs, adds and runs the overview's panels, and shows its tables. */
export const buildOverview = (session: Session) =>
  building(session, async () => {
    const { onSpark, paragraphs } = session.state.notebook;
    const load = onSpark && paragraphs.find(({ title }) => title === LOAD_TITLE);
    if (load) return loadAndAddPanels(session, load.id);
    const { logs, errors, tables } = await sortFiles(
      session,
      session.state.files.map(({ path }) => path),
    );
    if (logs.length > 0) await loadAndAddPanels(session, loadFor(session, logs));
    await showErrors(session, errors);
    showTables(session, tables);
  });

export const loadLogs = (session: Session, logs: readonly string[]) =>
  building(session, () => loadAndAddPanels(session, loadFor(session, logs)));

function loadFor(session: Session, logs: readonly string[]): string {
  const load = loadParagraph(logs);
  // A reload in the middle of the first load has left its paragraph behind.
  const [reading] = load.text.split("\n");
  const left = session.state.notebook.paragraphs.find(
    ({ title, text }) => title === LOAD_TITLE && text.startsWith(reading),
  );
  return left?.id ?? addLoader(session, load, true);
}

/** Runs what a change to files or formats has made stale, or `all`. A Load that had nothing to show gets its overview. */
export async function rerun(session: Session, { all = false } = {}): Promise<void> {
  const { notebook } = session.state;
  const stale = staleIds(session.state);
  const load = notebook.paragraphs.find(({ id, title }) => title === LOAD_TITLE && stale.includes(id));
  session.update({ unreadable: false });
  if (load && dependentsOf(notebook, load.id).size === 0) {
    await building(session, () => loadAndAddPanels(session, load.id));
  } else if (all) return runAll(session);
  await runResumably(session, staleIds(session.state));
}

async function building(session: Session, build: () => Promise<void>): Promise<void> {
  session.update({ start: "overview", unreadable: false });
  try {
    await build();
  } catch (error) {
    session.update({ toast: { text: `The overview could not be made. ${explain(error)}` } });
  } finally {
    if (session.state.start === "overview") session.update({ start: undefined });
  }
}

async function loadAndAddPanels(session: Session, id: string): Promise<void> {
  const status = await runLoad(session, id);
  // The ways on from an unreadable log are about this browser's files.
  if (status !== "finished")
    return session.update({ unreadable: status === "failed" && !session.state.notebook.onSpark });
  await alignErrors(session);
  if (!session.closed) addPanels(session);
}

/** Error logs that came before any access log had no zone to go by. */
async function alignErrors(session: Session): Promise<void> {
  const before = session.state.notebook;
  const { notebook, zone } = await withAccessZone(session, before, []);
  if (zone !== undefined && session.state.notebook === before) session.update({ notebook });
}

/** Puts today's panels in the place of any that are as Blimp wrote them, and runs them. */
export function addPanels(session: Session): void {
  session.update(({ notebook }) => ({ notebook: withOverview(notebook), start: "panels" }));
  void finishPanels(session);
}

export async function sortFiles(session: Session, paths: readonly string[]): Promise<Dropped> {
  async function sort() {
    await session.runtime.ready();
    return sortDropped(paths, session.runtime.backend, settingsOf(session));
  }
  const readsOriginals = session.state.copying > 0;
  return readsOriginals ? sort().catch(() => session.copied.then(sort)) : sort();
}

/** Reads error logs, and runs their panel and what they have made stale. */
export async function showErrors(session: Session, errors: readonly string[], index?: number): Promise<void> {
  const ids = await addErrorLogs(session, errors, index);
  if (ids.length > 0) void session.runner.run([...new Set([...ids, ...staleIds(session.state)])]);
}

/** Gives each table a paragraph, and returns their ids. */
export function showTables(session: Session, tables: Dropped["tables"]): string[] {
  if (session.closed) return [];
  const panels = tableParagraphs(tables, takenNames(session.state.notebook));
  const ids = panels.map((panel) => addLoader(session, panel, false));
  void session.runner.run(ids);
  return ids;
}

export async function runLoad(session: Session, id: string) {
  const status = () => session.state.runs.get(id)?.ended?.status;
  const readsOriginals = session.state.copying > 0;
  await session.runner.run([id]);
  if (status() === "failed" && readsOriginals) {
    // A log that is still being written cannot be read where it lies, but its copy can.
    await session.copied;
    if (!session.closed) await session.runner.run([id]);
  }
  return status();
}

function addLoader(session: Session, { title, text, width }: Panel, hideCode: boolean): string {
  const loader = newParagraph({ title, text, width, hideCode });
  session.update(({ notebook }) => ({ notebook: withLoader(notebook, loader) }));
  return loader.id;
}
