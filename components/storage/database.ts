import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import { BlimpError } from "@/engine/core/plan/errors";
import type { Notebook } from "@/engine/notebook/document/document";
import type { LastRun } from "@/engine/notebook/document/last-run";
import type { Output } from "@/engine/notebook/document/output";
import type { Revision } from "@/engine/notebook/document/revision";
import { explain } from "../ui/explain";

/**
 * What a notebook does by itself when it is next opened: load its files and add the overview, finish a run of the
 * overview's panels, or run everything. One that came from someone else has none until its user has run it.
 */
export type Start = (typeof STARTS)[number];

export const STARTS = ["overview", "panels", "runAll"] as const;

/** All that this browser keeps of a notebook, but for its files and revisions. */
export type Saved = Readonly<{ notebook: Notebook; runs: ReadonlyMap<string, LastRun>; start?: Start }>;

/** How a notebook has left the list of the home page. */
export type Removal = "trashed" | "deleted";

/** What a tab had not saved when it closed. `base` is the stamp that it last saw. */
export type Parting = Readonly<{ id: string; writer: string; base?: string; at: number; saved: Saved }>;

export type NotebookRecord = Readonly<{
  id: string;
  /** New at every write. A tab may write only over the stamp that it last saw. */
  stamp: string;
  /** The stamp of the last write that changed a result. */
  resultsStamp: string;
  /** The open notebook that made the last write, if one did. */
  writer?: string;
  savedAt: number;
  trashedAt?: number;
  start?: Start;
  /** Without its outputs. */
  notebook: Notebook;
}>;

/** Outputs are stored apart from the text, so that typing rewrites kilobytes rather than megabytes. */
interface Stores extends DBSchema {
  notebooks: { key: string; value: NotebookRecord };
  results: {
    key: [notebook: string, paragraph: string];
    value: { notebook: string; paragraph: string; outputs: Output[]; run?: LastRun };
  };
  partings: { key: [notebook: string, writer: string]; value: Parting };
  revisions: { key: [notebook: string, id: string]; value: Revision & { notebook: string } };
  /** Each is the text of a `.blimp.json` file. */
  revisionTexts: { key: [notebook: string, id: string]; value: string };
}

/** The version of every record above. To change one, raise it, migrate in `upgrade`, and add a fixture. */
const VERSION = 1;

let opened: Promise<IDBPDatabase<Stores>> | undefined;

export function database(): Promise<IDBPDatabase<Stores>> {
  const forget = () => {
    opened = undefined;
  };
  opened ??= openDB<Stores>("blimp-notebooks", VERSION, {
    upgrade(db) {
      db.createObjectStore("notebooks", { keyPath: "id" });
      db.createObjectStore("results", { keyPath: ["notebook", "paragraph"] });
      db.createObjectStore("partings", { keyPath: ["id", "writer"] });
      db.createObjectStore("revisions", { keyPath: ["notebook", "id"] });
      db.createObjectStore("revisionTexts");
    },
    // A newer Blimp in another tab is waiting to migrate.
    blocking(_current, _wanted, event) {
      (event.target as IDBDatabase).close();
      forget();
    },
    terminated: forget,
  });
  opened.catch(forget);
  return opened;
}

/** Every key that opens with this notebook's id. A list sorts after any text. */
export const keysOf = (notebook: string) => IDBKeyRange.bound([notebook], [notebook, []]);

/** Runs `work` and waits for the commit. A failure undoes all of it, and is reported by its first cause. */
export async function allOrNothing<T>(
  transaction: Readonly<{ done: Promise<void>; error: DOMException | null; abort(): void }>,
  work: () => Promise<T>,
): Promise<T> {
  try {
    return (await Promise.all([work(), transaction.done]))[0];
  } catch (error) {
    const cause = transaction.error ?? error;
    try {
      transaction.abort();
    } catch {
      // It had ended already.
    }
    throw cause;
  }
}

export const isFull = (error: unknown) => error instanceof DOMException && error.name === "QuotaExceededError";

export function storageProblem(error: unknown): string {
  if (isFull(error)) return "The browser's storage is full.";
  if (error instanceof DOMException && error.name === "VersionError") {
    return "A newer Blimp has been used at this address, and only it can read what is stored.";
  }
  return `The browser's storage refused it (${error instanceof Error ? error.message : String(error)}).`;
}

/** For an action that may fail in storage or for a reason of its own. */
export const describeFailure = (error: unknown) =>
  error instanceof BlimpError ? explain(error) : storageProblem(error);
