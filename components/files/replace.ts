// "Replace data": the same notebook on other files.

import { aggregate, call, literal } from "@/engine/core/plan/build";
import { BlimpError } from "@/engine/core/plan/errors";
import type { Plan } from "@/engine/core/plan/plan";
import { readsOf } from "@/engine/core/plan/walk";
import { collectRows, type Job } from "@/engine/core/ports/backend";
import type { NotebookFile } from "@/engine/hosts/browser/files";
import type { Notebook } from "@/engine/notebook/document/document";
import { paragraphOf } from "@/engine/notebook/document/edit";
import { type Dropped, sortDropped } from "@/engine/notebook/files/dropped";
import { readCalls } from "@/engine/notebook/files/read-calls";
import { runAll } from "../notebook/actions";
import type { Session } from "../notebook/session";
import { rerun, settingsOf, sortFiles } from "../notebook/start";
import { missingPaths } from "../notebook/state";
import { adopt } from "./adopt";
import { addErrorLogs } from "./error-logs";
import { snapshotOf } from "./growing";
import { timingsIn, withSuitableOptions } from "./log-options";
import { readOf, readsRun } from "./reads";
import { callsIn, matchUp, type Swap, spellsOut, swapped } from "./swap-files";
import { nameOfFiles } from "./titles";

const pathsOf = (files: readonly Readonly<{ path: string }>[]) => files.map(({ path }) => path);

/** `only` names the one file to replace. */
export async function replaceData(session: Session, picked: readonly NotebookFile[], job: Job, only?: string) {
  const old = pathsOf(session.state.notebook.files);
  const note = await swapData(session, picked, job, async (fresh) =>
    only === undefined ? swapsFor(session, old, fresh) : [{ from: [only], to: pathsOf(fresh) }],
  );
  if (note) session.update({ toast: { text: note } });
  await addErrorLogs(session, await unreadErrorLogs(session, pathsOf(picked)));
  void rerun(session, { all: true });
}

/** The new files may bring the notebook its first error logs. */
async function unreadErrorLogs(session: Session, paths: readonly string[]): Promise<string[]> {
  const read = (await callsIn(session.state.notebook)).flatMap(({ files }) => files);
  const unread = paths.filter((path) => !read.includes(path) && !spellsOut(session.state.notebook, path));
  return [...(await sortFiles(session, unread)).errors];
}

/**
 * Puts the user's files, under their own names, in the place of those that this browser lacks, or of `only` one. The
 * code may be someone else's, so nothing runs.
 */
export async function supplyMissing(session: Session, picked: readonly NotebookFile[], only?: string): Promise<void> {
  const { notebook } = session.state;
  const missing = only === undefined ? missingPaths(session.state) : [only];
  const areTheSame = missing.every((path) => pathsOf(picked).includes(path));
  if (areTheSame && !notebook.foreign) return session.addFiles(picked);
  const [first] = missing;
  const isNamed = spellsOut(notebook, first) || (await callsIn(notebook)).some(({ files }) => files.includes(first));
  // A path that the code puts together cannot be rewritten, so the new file has to go by the old name.
  if (!isNamed && missing.length === 1 && picked.length === 1) return session.addFiles([{ ...picked[0], path: first }]);
  const note = await swapData(session, picked, {}, async (fresh) => {
    if (areTheSame) return [];
    const isPlain = only !== undefined || (missing.length === 1 && fresh.length === 1);
    return isPlain ? [{ from: missing, to: pathsOf(fresh) }] : swapsFor(session, missing, fresh);
  });
  const run = () => {
    session.update({ toast: undefined });
    void runAll(session);
  };
  const action = missingPaths(session.state).length === 0 ? { label: "Run it", onSelect: run } : undefined;
  session.update({ toast: { text: `The notebook now reads ${nameOfFiles(pathsOf(picked))}. ${note}`.trim(), action } });
}

/**
 * The new files are read to their end before anything changes, so a failure leaves the notebook as it was. Nothing else
 * may use the engine meanwhile, since it is shown the new files. Gives a sentence on the options that went, if any did.
 */
async function swapData(
  session: Session,
  picked: readonly NotebookFile[],
  job: Job,
  match: (fresh: readonly NotebookFile[]) => Promise<Swap[]>,
): Promise<string> {
  if (picked.length === 0) throw new BlimpError({ code: "NO_FILES", message: "There were no files in that." });
  const fresh = await Promise.all(picked.map(snapshot));
  await session.copied;
  const { runtime } = session;
  const { notebook, files } = session.state;
  try {
    const earlier = await timingsIn(session, job);
    const swaps = await match(fresh);
    const renamed = await withData(notebook, swaps, pathsOf(fresh));
    const staying = files.filter(({ path }) => pathsOf(renamed.files).includes(path));
    runtime.setFiles([...staying, ...fresh]);
    await runtime.ready();
    const { notebook: next, note } = await withSuitableOptions(session, renamed, pathsOf(fresh), job, earlier);
    const [before, after] = [await plansOf(session, notebook), await plansOf(session, next, pathsOf(fresh))];
    for (const plan of after.length > 0 ? after : swaps.map(({ to }) => detected(to))) {
      await checkRows(session, plan, pathsOf(fresh), job);
    }
    job.signal?.throwIfAborted();
    const wanted = new Set((await plansOf(session, next)).map((plan) => JSON.stringify(plan)));
    // Nothing can have been cached from files that this browser never had.
    for (const plan of before.filter((each) => files.length > 0 && !wanted.has(JSON.stringify(each)))) {
      await runtime.backend.release({ plan, settings: settingsOf(session) });
    }
    adopt(session, next, fresh);
    return note;
  } catch (error) {
    runtime.setFiles(session.state.files);
    throw error;
  }
}

/** These files are read before they are stored, and a log may get its next line meanwhile. */
async function snapshot(file: NotebookFile): Promise<NotebookFile> {
  return file.blob instanceof File ? { ...file, blob: (await snapshotOf(file.blob)) ?? file.blob } : file;
}

async function swapsFor(session: Session, paths: readonly string[], fresh: readonly NotebookFile[]): Promise<Swap[]> {
  const { runtime, state } = session;
  const calls = await callsIn(state.notebook);
  // A missing file can be judged only by its name, so the way in which the code reads it counts first.
  const readBy = (method: string) => calls.flatMap(({ call, files }) => (call.method === method ? files : []));
  const [logs, errors] = [readBy("accessLog"), readBy("errorLog")];
  const others = await sortFiles(
    session,
    paths.filter((path) => !logs.includes(path) && !errors.includes(path)),
  );
  const old: Dropped = {
    ...others,
    logs: paths.filter((path) => [...logs, ...others.logs].includes(path)),
    errors: paths.filter((path) => [...errors, ...others.errors].includes(path)),
  };
  runtime.setFiles(fresh);
  await runtime.ready();
  return matchUp(old, await sortDropped(pathsOf(fresh), runtime.backend, settingsOf(session)), calls);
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
    const written = readCalls(paragraphOf(session.state.notebook, paragraph.id)?.text ?? "");
    const chained = Object.entries(ran?.options ?? {}).filter(
      ([key]) => !written.some(({ options }) => key in options),
    );
    const read = { ...readOf(call), options: { ...Object.fromEntries(chained), ...call.options } };
    return call.isCached ? { kind: "cache", input: read } : read;
  });
}

const detected = (paths: readonly string[]): Plan => ({ kind: "read", format: "file", paths, options: {} });

async function checkRows(session: Session, plan: Plan, paths: readonly string[], job: Job): Promise<void> {
  const query = { plan: aggregate(plan, [], [call("count", literal(1))]), settings: settingsOf(session) };
  const { rows } = await collectRows(session.runtime.backend, query, job);
  // A server that has had no errors has an empty error log.
  if (Number(rows[0][0]) > 0 || readsOf(plan).every(({ format }) => format === "errorLog")) return;
  throw new BlimpError({ code: "NO_ROWS", message: `There are no rows in ${nameOfFiles(paths)}.` });
}
