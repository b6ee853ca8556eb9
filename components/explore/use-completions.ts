import { useCallback, useState } from "react";
import type { DraftTerm } from "@/engine/language/search/terms";
import { Runner } from "@/engine/notebook/display/source";
import {
  type Completion,
  commonValues,
  nameCompletions,
  typedValue,
  valueCompletions,
} from "@/engine/notebook/explore/search-completions";
import { searchedLog, withLoaderCache } from "@/engine/notebook/explore/searched-log";
import { useSession } from "../notebook/context";
import type { Session } from "../notebook/session";
import { runSettingsOf } from "../notebook/start";
import { useSettled } from "../output/table/use-settled";
import { useAsync } from "../output/use-async";

/** Typing never runs a paragraph, so this is undefined until the log has been named. */
async function openLog(session: Session, signal: AbortSignal) {
  const log = searchedLog(session.state);
  if (!log) return undefined;
  await session.runtime.ready();
  const runner = new Runner(session.runtime.backend, runSettingsOf(session), { signal });
  return { runner, plan: withLoaderCache(session.state.notebook, log, log.plan) };
}

/** What to offer for the term at the caret. The engine is asked in the background, and a fault there offers nothing. */
export function useCompletions(term: DraftTerm | undefined): Completion[] {
  const session = useSession();
  const findColumns = useCallback(
    async (signal: AbortSignal) => {
      const log = await openLog(session, signal);
      return log?.runner.schema(log.plan);
    },
    [session],
  );
  const isWord = term !== undefined && term.name === undefined;
  const columns = useAsync(isWord ? findColumns : undefined).value;

  const name = term?.name;
  const typed = useSettled(term && !isWord ? typedValue(term) : "");
  const findValues = useCallback(
    async (signal: AbortSignal) => {
      const log = await openLog(session, signal);
      return log && name !== undefined ? commonValues(log.plan, name, typed, log.runner) : [];
    },
    [session, name, typed],
  );
  const found = useAsync(name === undefined ? undefined : findValues).value;
  // The last values stay while the next are sought, or a chosen one could vanish just before Enter is pressed.
  const [last, setLast] = useState<Readonly<{ name?: string; values: typeof found }>>();
  if (found && found !== last?.values) setLast({ name, values: found });
  const values = last?.name === name ? last?.values : undefined;

  if (!term) return [];
  return isWord ? nameCompletions(term, columns) : valueCompletions(term, values ?? []);
}
