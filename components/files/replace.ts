// "Replace data": the same notebook on other files.

import { aggregate, call, literal } from "@/engine/core/plan/build";
import { BlimpError } from "@/engine/core/plan/errors";
import type { Plan } from "@/engine/core/plan/plan";
import { collectRows, type Job } from "@/engine/core/ports/backend";
import type { NotebookFile } from "@/engine/hosts/browser/files";
import type { Notebook } from "@/engine/notebook/document/document";
import { sortDropped } from "@/engine/notebook/files/dropped";
import { titleOf } from "../home/create";
import type { Session } from "../notebook/session";
import { rerun, settingsOf, sortFiles } from "../notebook/start";
import { adopt, nameOfFiles, swapped } from "./changes";
import { snapshotOf } from "./growing";
import { readOf, readsRun } from "./reads";
import { callsIn, matchUp, type Swap, spellsOut } from "./swap-files";

const pathsOf = (files: readonly Readonly<{ path: string }>[]) => files.map(({ path }) => path);

/**
 * The new files are read to their end before anything changes, so a failure leaves the notebook as it was. `only` names
 * the one file to replace. Nothing else may use the engine meanwhile, since it is shown the new files.
 */
export async function replaceData(session: Session, picked: readonly NotebookFile[], job: Job, only?: string) {
  if (picked.length === 0) throw new BlimpError({ code: "NO_FILES", message: "There were no files in that." });
  const fresh = await Promise.all(picked.map(snapshot));
  await session.copied;
  const { runtime } = session;
  const { notebook, files } = session.state;
  let next: Notebook;
  try {
    const swaps = only === undefined ? await swapsFor(session, fresh) : [{ from: [only], to: pathsOf(fresh) }];
    next = await withData(notebook, swaps, pathsOf(fresh));
    const staying = files.filter(({ path }) => pathsOf(next.files).includes(path));
    runtime.setFiles([...staying, ...fresh]);
    await runtime.ready();
    const [before, after] = [await plansOf(session, notebook), await plansOf(session, next, pathsOf(fresh))];
    for (const plan of after.length > 0 ? after : swaps.map(({ to }) => detected(to))) {
      await checkRows(session, plan, pathsOf(fresh), job);
    }
    job.signal?.throwIfAborted();
    const wanted = new Set((await plansOf(session, next)).map((plan) => JSON.stringify(plan)));
    for (const plan of before.filter((each) => !wanted.has(JSON.stringify(each)))) {
      await runtime.backend.release({ plan, settings: settingsOf(session) });
    }
  } catch (error) {
    runtime.setFiles(session.state.files);
    throw error;
  }
  const isNamedAfterFiles = notebook.files.length > 0 && notebook.title === titleOf(notebook.files);
  adopt(session, isNamedAfterFiles ? { ...next, title: titleOf(next.files) } : next, fresh);
  void rerun(session, { all: true });
}

/** These files are read before they are stored, and a log may get its next line meanwhile. */
async function snapshot(file: NotebookFile): Promise<NotebookFile> {
  return file.blob instanceof File ? { ...file, blob: (await snapshotOf(file.blob)) ?? file.blob } : file;
}

async function swapsFor(session: Session, fresh: readonly NotebookFile[]): Promise<Swap[]> {
  const { runtime, state } = session;
  const old = await sortFiles(session, pathsOf(state.notebook.files));
  runtime.setFiles(fresh);
  await runtime.ready();
  const sorted = await sortDropped(pathsOf(fresh), runtime.backend, settingsOf(session));
  return matchUp(old, sorted, await callsIn(state.notebook));
}

/** An old file stays if the code still names it somewhere that could not be changed. */
async function withData(notebook: Notebook, swaps: readonly Swap[], fresh: readonly string[]): Promise<Notebook> {
  const replaced = swaps.flatMap(({ from }) => from);
  const after = [...new Set([...pathsOf(notebook.files).filter((path) => !replaced.includes(path)), ...fresh])];
  const next = await swapped(notebook, swaps, after);
  const needed = replaced.filter((path) => !after.includes(path) && spellsOut(next, path));
  return needed.length === 0 ? next : swapped(notebook, swaps, [...needed, ...after]);
}

const NOT_FORMATS = ["load", "textFile", "wholeTextFiles"];

/** The notebook's reads, or those that get any of `among`. What the code caches is cached, so it is read only once. */
async function plansOf(session: Session, notebook: Notebook, among?: readonly string[]): Promise<Plan[]> {
  const calls = (await callsIn(notebook)).filter(({ call }) => !NOT_FORMATS.includes(call.method));
  const wanted = calls.filter(({ files }) => files.some((path) => among?.includes(path) ?? true));
  return wanted.map(({ paragraph, call }): Plan => {
    // Options may also be set by `option()`, which only a run shows.
    const ran = readsRun(session.state, paragraph.id).find(({ format }) => format === call.method);
    const read = { ...readOf(call), options: { ...ran?.options, ...call.options } };
    return call.isCached ? { kind: "cache", input: read } : read;
  });
}

const detected = (paths: readonly string[]): Plan => ({ kind: "read", format: "file", paths, options: {} });

async function checkRows(session: Session, plan: Plan, paths: readonly string[], job: Job): Promise<void> {
  const query = { plan: aggregate(plan, [], [call("count", literal(1))]), settings: settingsOf(session) };
  const { rows } = await collectRows(session.runtime.backend, query, job);
  if (Number(rows[0][0]) > 0) return;
  throw new BlimpError({ code: "NO_ROWS", message: `There are no rows in ${nameOfFiles(paths)}.` });
}
