import { useCallback, useMemo, useState } from "react";
import { useStore } from "zustand";
import type { Plan, Query } from "@/engine/core/plan/plan";
import { hasClosures } from "@/engine/core/plan/walk";
import { exampleValues } from "@/engine/notebook/catalog/examples";
import { useNotebook, useSession } from "../notebook/context";
import { runSettingsOf, settingsOf } from "../notebook/start";
import { useAsync } from "../output/use-async";

/** First rows come at once, unless they follow a grouping or a rare filter of a huge log. That waits to be asked for. */
const PATIENCE_MILLISECONDS = 2500;

/** A plan's columns, and then their example values. Both follow the files and the zone, and end when the caller goes. */
export function useColumns(plan: Plan, isFile: boolean) {
  const session = useSession();
  const { backend } = session.runtime;
  const files = useNotebook((state) => state.files);
  const written = useStore(session.written.store, (state) => state.files);
  const timeZone = useNotebook((state) => state.notebook.timeZone);
  const onSpark = useNotebook((state) => state.notebook.onSpark);
  const lookups = useNotebook((state) => state.lookups);
  // biome-ignore lint/correctness/useExhaustiveDependencies: the answers follow from these, though the query does not name them
  const query = useMemo(
    (): Query => ({ plan, settings: isFile ? settingsOf(session) : runSettingsOf(session) }),
    [session, plan, isFile, files, written, timeZone, onSpark, lookups],
  );
  const [choice, setChoice] = useState<Readonly<{ query: Query; wanted: boolean }>>();
  // The user's functions may have effects, so they are never run unasked.
  const wanted = choice?.query === query ? choice.wanted : hasClosures(plan) ? false : undefined;

  const schema = useAsync(
    useCallback(
      async (signal: AbortSignal) => {
        await session.runtime.ready();
        return backend.schema(query, { signal });
      },
      [session, backend, query],
    ),
  );
  const findExamples = useCallback(
    (signal: AbortSignal) =>
      exampleValues(
        backend,
        query,
        wanted ? signal : AbortSignal.any([signal, AbortSignal.timeout(PATIENCE_MILLISECONDS)]),
      ),
    [backend, query, wanted],
  );
  const examples = useAsync(schema.value && wanted !== false ? findExamples : undefined);

  const gaveUp = examples.error?.code === "CANCELLED";
  const isOffered = schema.value && (wanted === false || gaveUp);
  const isSought = wanted && !examples.value && !examples.error;
  return {
    schema: schema.value,
    examples: examples.value,
    error: schema.error ?? (gaveUp ? undefined : examples.error),
    phase: isOffered ? ("offered" as const) : isSought ? ("sought" as const) : undefined,
    findExamples: () => setChoice({ query, wanted: true }),
    stop: () => setChoice({ query, wanted: false }),
  };
}
