// What a paragraph that reads written files needs of the paragraphs that write them.

import type { Lookup } from "../../core/plan/lookups";
import { basesOf, type FileVersion, staleReason } from "./basis";
import { flowsOf, providersOf } from "./dependencies";
import type { Notebook } from "./document";
import { paragraphOf } from "./edit";
import { isFileKey } from "./flow/effects";
import type { Basis, LastRun } from "./last-run";

/** A notebook as this browser has it. */
export type Opened = Readonly<{
  notebook: Notebook;
  files: readonly FileVersion[];
  lookups?: readonly Lookup[];
  runs: ReadonlyMap<string, LastRun>;
}>;

/** Written files outlast the kernel, so their writer need not run again unless it has changed or was overwritten. */
export function hasWritten(writer: string, key: string, basis: Basis, { notebook, runs }: Opened): boolean {
  const { ended, basis: then } = runs.get(writer) ?? {};
  if (!ended || staleReason(then, basis)) return false;
  const isLater = (id: string) => (runs.get(id)?.ended?.at ?? 0) > ended.at;
  return ![...flowsOf(notebook)].some(([id, { gives }]) => gives.has(key) && isLater(id));
}

/** Running it again would add its rows a second time, so it is never run just for its files. */
export const mayAppend = (notebook: Notebook, id: string) =>
  /["'`]append["'`]/i.test(paragraphOf(notebook, id)?.text ?? "");

/** The basis on which each paragraph would run now. One that follows from an append yet to be made is stale at once. */
export function reachableBases(opened: Opened): Map<string, Basis> {
  const { notebook, files, lookups } = opened;
  const bases = basesOf(notebook, files, lookups);
  const waiting = new Set<string>();
  for (const [id, basis] of bases) {
    const waits = providersOf(notebook, id).some(
      ([key, provider]) =>
        waiting.has(provider) ||
        (isFileKey(key) &&
          mayAppend(notebook, provider) &&
          !hasWritten(provider, key, bases.get(provider) as Basis, opened)),
    );
    if (!waits) continue;
    waiting.add(id);
    bases.set(id, withoutItsNeeds(basis));
  }
  return bases;
}

export const withoutItsNeeds = (basis: Basis): Basis => ({ ...basis, needs: "" });
