import * as v from "valibot";
import { withStorage } from "../ui/web-storage";
import type { NotebookSummary } from "./library";

const KEY = "blimp.last-backup";

const LastBackupSchema = v.object({
  version: v.literal(1),
  at: v.pipe(v.number(), v.minValue(0), v.maxValue(8.64e15)),
  /** The `savedAt` of each notebook in it, by id. Its own time would not do: a restore brings older notebooks. */
  held: v.record(v.string(), v.number()),
});

export type LastBackup = v.InferOutput<typeof LastBackupSchema>;

export function rememberBackup(held: LastBackup["held"]): void {
  const backup: LastBackup = { version: 1, at: Date.now(), held };
  withStorage("local", (storage) => storage.setItem(KEY, JSON.stringify(backup)));
}

/** The last that was made at this address, in this browser. */
export function lastBackup(): LastBackup | undefined {
  const json = withStorage("local", (storage) => storage.getItem(KEY));
  const result = v.safeParse(v.pipe(v.string(), v.parseJson(), LastBackupSchema), json);
  return result.success ? result.output : undefined;
}

/** Hears of a backup made in another tab. A message could arrive before this tab can read the record; this cannot. */
export function onBackup(listener: () => void, signal: AbortSignal): void {
  addEventListener("storage", ({ key }) => key === KEY && listener(), { signal });
}

/** Those that the backup lacks, or holds in another version. */
export const changedSince = ({ held }: LastBackup, notebooks: readonly NotebookSummary[]) =>
  notebooks.filter(({ id, savedAt }) => held[id] !== savedAt);
