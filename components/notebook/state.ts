import type { Lookup } from "@/engine/core/plan/lookups";
import type { JobEvent } from "@/engine/core/ports/backend";
import type { NotebookFile } from "@/engine/hosts/browser/files";
import { type Paragraph, randomId } from "@/engine/notebook/document/document";
import {
  indexOf,
  insertParagraphs,
  paragraphOf,
  removeParagraph,
  updateParagraph,
} from "@/engine/notebook/document/edit";
import type { LastRun } from "@/engine/notebook/document/last-run";
import type { StreamStatus } from "@/engine/notebook/document/stream-status";
import type { Removal, Saved } from "../storage/database";

export type Progress = Extract<JobEvent, { kind: "progress" }>;

/** A place in a paragraph's text, counted from 1. */
export type Caret = Readonly<{ line: number; column: number }>;

export const PANEL_TABS = ["data", "recipes", "functions", "outline"] as const;

export type PanelTab = (typeof PANEL_TABS)[number];

export type OpenDialog = Readonly<
  | { kind: "share" | "commands" | "timeZone" | "lookups" }
  | { kind: "details"; id: string }
  /** `folder` is a written one, to be shown open. */
  | { kind: "files"; folder?: string }
  | { kind: "revisions"; revision?: string }
  | { kind: "rejected" | "fields"; id: string; file?: string }
>;

/** One open notebook. What is not in `Saved` is lost on a reload. */
export type NotebookState = Saved &
  Readonly<{
    /** The files whose contents this browser has. The notebook may name others. */
    files: readonly NotebookFile[];
    filesProblem?: string;
    /** The files that the user has added for all notebooks, to look addresses up in. */
    lookups?: readonly Lookup[];
    /** How many batches of files are still being copied into storage. */
    copying: number;
    /** In a conflict another tab has changed the notebook too, and this one saves to a revision. */
    saving: "saved" | "saving" | "conflict" | Readonly<{ problem: string }>;
    /** The revision that holds the version which this tab showed, until another tab's won a conflict with it. */
    lostVersion?: string;
    removed?: Removal;
    /** Paragraphs waiting to run, in order. */
    queue: readonly string[];
    /** Of the running paragraph's outputs, the first `fresh` are this run's; the rest are left from the last. */
    running?: Readonly<{ id: string; fresh: number; stopping?: boolean; progress?: Progress }>;
    streams: readonly StreamStatus[];
    /** A notebook from someone else waits to hear whether it may read a live source. */
    relayQuestion?: Readonly<{ name: string; answer(allowed: boolean): void }>;
    /** The paragraph that commands act on. */
    selected?: string;
    /** The one paragraph with a live editor. Each new object asks for the focus again. */
    editing?: Readonly<{ id: string; caret?: Caret }>;
    /** Deleted paragraphs, the latest last. */
    deleted: readonly Readonly<{ paragraph: Paragraph; index: number; run?: LastRun }>[];
    /** The files that the last drop replaced, which are held so that it can be undone. */
    replaced?: Readonly<{ old: readonly NotebookFile[]; by: readonly NotebookFile[] }>;
    /** An `undo` of true brings back the last deleted paragraph. */
    toast?: Readonly<{
      text: string;
      undo?: true | (() => void);
      action?: Readonly<{ label: string; onSelect(): void }>;
    }>;
    dialog?: OpenDialog;
    /** The first load failed, and the user has yet to choose a way on. */
    unreadable?: boolean;
    report: boolean;
    /** The side panel's tab, if it is open. Each new object with `focus` asks for the focus again. */
    panel?: Readonly<{ tab: PanelTab; focus?: boolean }>;
  }>;

/** A transition gives the fields that change. */
export type Change = Partial<NotebookState>;

export function initialState({ notebook, runs, start }: Saved, files: readonly NotebookFile[]): NotebookState {
  return {
    notebook,
    runs,
    start,
    files,
    copying: 0,
    saving: "saved",
    queue: [],
    streams: [],
    deleted: [],
    report: false,
  };
}

export const withRun = (state: NotebookState, id: string, run: LastRun | undefined) =>
  run ? new Map(state.runs).set(id, run) : state.runs;

export const patch = (state: NotebookState, id: string, change: Partial<Paragraph>): Change => ({
  notebook: updateParagraph(state.notebook, id, change),
});

export const insert = (state: NotebookState, index: number, paragraph: Paragraph): Change => ({
  notebook: insertParagraphs(state.notebook, index, paragraph),
  selected: paragraph.id,
});

export function duplicate(state: NotebookState, id: string): Change {
  const original = paragraphOf(state.notebook, id);
  if (!original) return {};
  const copy = { ...original, id: randomId() };
  return { ...insert(state, indexOf(state.notebook, id) + 1, copy), runs: withRun(state, copy.id, state.runs.get(id)) };
}

export function remove(state: NotebookState, id: string): Change {
  const paragraph = paragraphOf(state.notebook, id);
  if (!paragraph) return {};
  const index = indexOf(state.notebook, id);
  const notebook = removeParagraph(state.notebook, id);
  return {
    notebook,
    deleted: [...state.deleted, { paragraph, index, run: state.runs.get(id) }],
    queue: state.queue.filter((queued) => queued !== id),
    selected: (notebook.paragraphs[index] ?? notebook.paragraphs.at(-1))?.id,
    editing: state.editing?.id === id ? undefined : state.editing,
    toast: { text: "Paragraph deleted.", undo: true },
  };
}

export function undoRemove(state: NotebookState): Change {
  const last = state.deleted.at(-1);
  if (!last) return {};
  return {
    ...insert(state, last.index, last.paragraph),
    runs: withRun(state, last.paragraph.id, last.run),
    deleted: state.deleted.slice(0, -1),
    toast: undefined,
  };
}

export function clearOutputs(state: NotebookState, id: string): Change {
  const runs = new Map(state.runs);
  runs.delete(id);
  return { ...patch(state, id, { outputs: [] }), runs };
}

/** A file replaces one of the same path. */
export function putFiles(state: NotebookState, added: readonly NotebookFile[]): Change {
  const files = new Map([...state.files, ...added].map((file) => [file.path, file]));
  const paths = new Set([...state.notebook.files, ...added].map(({ path }) => path));
  return { files: [...files.values()], notebook: { ...state.notebook, files: [...paths].map((path) => ({ path })) } };
}

export function missingPaths({ notebook, files }: NotebookState): string[] {
  const present = new Set(files.map(({ path }) => path));
  return notebook.files.map(({ path }) => path).filter((path) => !present.has(path));
}

/** Whether results are still on their way. */
export const isRunning = ({ running, queue, start }: NotebookState) => Boolean(running || queue.length > 0 || start);
