import { type ErrorData, errorData } from "@/engine/core/plan/errors";
import type { Read } from "@/engine/core/plan/plan";
import { readsOf } from "@/engine/core/plan/walk";
import { providersOf } from "@/engine/notebook/document/dependencies";
import type { Notebook } from "@/engine/notebook/document/document";
import { paragraphOf } from "@/engine/notebook/document/edit";
import { type ReadCall, readCalls } from "@/engine/notebook/files/read-calls";
import { type Asking, type FileAccount, fileAccounts, holds, isFormatError } from "@/engine/notebook/files/repair";
import type { Session } from "../notebook/session";
import { staleParagraphs } from "../notebook/stale";
import { runSettingsOf, settingsOf, sortFiles } from "../notebook/start";
import type { NotebookState } from "../notebook/state";
import { callsIn, filesNamed, type PlacedCall, spellsOut } from "./swap-files";

export const askingOf = (session: Session, signal?: AbortSignal, settings = runSettingsOf(session)): Asking => ({
  backend: session.runtime.backend,
  settings,
  job: { signal },
});

/** The reads behind what a paragraph last showed or named. Unlike its text, they have every option. */
export function readsRun({ runs }: NotebookState, id: string): Read[] {
  const { frames = [], queries = [] } = runs.get(id) ?? {};
  return [...frames, ...queries].flatMap((each) => (each ? readsOf(each.plan) : []));
}

export const readOf = ({ method, paths = [], options }: ReadCall): Read => ({
  kind: "read",
  format: method,
  paths,
  options,
});

export function errorOf({ notebook }: NotebookState, id: string): ErrorData | undefined {
  return paragraphOf(notebook, id)?.outputs.find((output) => output.kind === "error")?.error;
}

const failedOnFormat = (state: NotebookState, id: string) => isFormatError(errorOf(state, id));

export const isLogRead = async (session: Session, { format, paths }: Read) =>
  format === "file" ? (await sortFiles(session, paths)).logs.length > 0 : /^accessLog$/i.test(format);

const BROKEN_FILE: readonly ErrorData["code"][] = ["FAILED_READ_FILE", "CORRUPT_ARCHIVE", "ARCHIVE_LIMIT_EXCEEDED"];

/** Whether a read has no request to give: its files are all empty, or its last run could read none of them. */
export function readsNothing(state: NotebookState, { paragraph, files }: PlacedCall): boolean {
  const sizes = state.files.filter(({ path }) => files.includes(path)).map(({ blob }) => blob.size);
  if (sizes.length > 0 && sizes.length === files.length && sizes.every((size) => size === 0)) return true;
  const error = errorOf(state, paragraph.id);
  // The error may be about another read, or about files that the code no longer names.
  if (!error || !files.some((path) => error.message.includes(`"${path}`))) return false;
  return error.code === "NOT_AN_ACCESS_LOG" || (files.length === 1 && BROKEN_FILE.includes(error.code));
}

/** The paragraph that reads this one's files: itself, or else the nearest that it needs, directly or through others. */
export function readerOf(notebook: Notebook, id: string): string {
  const needed = new Set([id]);
  for (const each of needed) {
    if (readCalls(paragraphOf(notebook, each)?.text ?? "").length > 0) return each;
    for (const [, provider] of providersOf(notebook, each)) needed.add(provider);
  }
  return id;
}

/**
 * What a paragraph reads, the files that this gives, and the call to write a repair into. Given `file`, it is the read
 * that gets that file.
 */
export async function repairTarget(state: NotebookState, id: string, file?: string) {
  const text = paragraphOf(state.notebook, id)?.text ?? "";
  const calls = readCalls(text).filter(({ method }) => method === "accessLog" || method === "file");
  const written = calls.filter(({ paths }) => paths).map(readOf);
  const isCurrent = !failedOnFormat(state, id) && !staleParagraphs(state).has(id);
  const paths = state.files.map(({ path }) => path);
  for (const read of isCurrent ? [...readsRun(state, id), ...written] : [...written, ...readsRun(state, id)]) {
    const files = await filesNamed(read.paths, paths);
    if (file !== undefined && !files.some((path) => holds(path, file))) continue;
    const call = calls.find((each) => String(each.paths) === String(read.paths)) ?? calls.find((each) => !each.paths);
    return { read, files, call };
  }
}

/** What the notebook makes of one file. `id` is the paragraph that reads it. */
export type Usage = Readonly<{ id?: string; isLog?: boolean; accounts?: readonly FileAccount[]; error?: ErrorData }>;

/** By path. A file that nothing reads is absent. Each is asked of the first read that has run on it. */
export async function usageOfFiles(session: Session, signal: AbortSignal): Promise<Map<string, Usage>> {
  const { state } = session;
  const paths = state.files.map(({ path }) => path);
  const usage = new Map<string, Usage>();
  const current = state.notebook.paragraphs.filter(({ id }) => !staleParagraphs(state).has(id) && !errorOf(state, id));
  const asked = new Set<string>();
  for (const { id, read } of current.flatMap(({ id }) => readsRun(state, id).map((read) => ({ id, read })))) {
    if (asked.has(String(read.paths))) continue;
    asked.add(String(read.paths));
    const files = (await filesNamed(read.paths, paths)).filter((path) => !usage.has(path));
    if (files.length === 0) continue;
    try {
      const accounts = await fileAccounts(read, askingOf(session, signal, settingsOf(session)));
      const isLog = await isLogRead(session, read);
      for (const path of files) {
        usage.set(path, { id, isLog, accounts: accounts.filter(({ file }) => holds(path, file)) });
      }
    } catch (error) {
      for (const path of files) usage.set(path, { id, error: errorData(error) });
    }
  }
  for (const { paragraph, files } of await callsIn(state.notebook)) {
    const { id } = paragraph;
    for (const path of files) if (!usage.has(path)) usage.set(path, { id, error: errorOf(state, id) });
  }
  for (const path of paths) if (!usage.has(path) && spellsOut(state.notebook, path)) usage.set(path, {});
  return usage;
}
