import { createStore } from "zustand";
import type { LookupContent } from "@/engine/hosts/browser/lookups";
import type { LookupFile } from "@/engine/local/lookups/read-lookup";
import { commandToken } from "../files/offered";
import { storedLookups } from "../storage/lookups";

export type Installed = Omit<LookupFile, "content"> & Readonly<{ content: LookupContent; fromCommand?: true }>;

/** What became of one dropped file. */
export type Outcome = Readonly<{ text: string; failed?: true }>;

type State = Readonly<{
  /** Later ones take over from earlier ones. */
  files: readonly Installed[];
  /** The file that is being read. */
  reading?: string;
  /** Those of the last drop, until a page has shown them. */
  outcomes: readonly Outcome[];
}>;

/** The files that all notebooks look addresses up in, as this tab last saw them. */
export const installed = createStore<State>(() => ({ files: [], outcomes: [] }));

let named: readonly Installed[] = [];

/** Those that `blimp --geoip` named. A server that does not answer for a moment has not lost them. */
async function namedFiles(): Promise<readonly Installed[]> {
  const token = commandToken();
  if (token === null) return [];
  const headers = { Authorization: `Bearer ${token}` };
  const response = await fetch("/api/lookups", { headers });
  const listed: Omit<LookupFile, "content">[] = response.ok ? await response.json() : [];
  named = listed.map((file) => {
    const url = `/api/lookups?id=${encodeURIComponent(file.lookup.id)}`;
    return { ...file, content: { url, headers }, fromCommand: true };
  });
  return named;
}

let refreshing = Promise.resolve();

/** Looks again. It never fails: a notebook must open even if these files cannot be read. */
export function refreshInstalled(): Promise<void> {
  // One at a time, so that an older answer cannot arrive last.
  refreshing = refreshing.then(async () => {
    const before = installed.getState().files;
    const lists = await Promise.all([
      namedFiles().catch(() => named),
      storedLookups().catch(() => before.filter(({ fromCommand }) => !fromCommand)),
    ]);
    installed.setState({ files: lists.flat() });
  });
  return refreshing;
}
