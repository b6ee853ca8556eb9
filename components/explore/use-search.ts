import { useState } from "react";
import { type ErrorData, errorData } from "@/engine/core/plan/errors";
import { type Offer, PartialValue } from "@/engine/notebook/explore/partial-values";
import { useSession } from "../notebook/context";
import { type EditedChip, focusSearch, submitSearch } from "./search-actions";

/** What is in the search bar, and has yet to become code. */
type Draft = Readonly<{ text: string; edited?: EditedChip; error?: ErrorData; offer?: Offer }>;

export type Search = ReturnType<typeof useSearch>;

export function useSearch() {
  const session = useSession();
  const [draft, setDraft] = useState<Draft>({ text: "" });
  const [pending, setPending] = useState(0);

  /** Does a task of the bar's, and shows its fault there. The box takes the focus, for the mend. */
  async function attempt(task: () => Promise<void>): Promise<void> {
    setPending((count) => count + 1);
    try {
      await task();
    } catch (error) {
      const offer = error instanceof PartialValue ? error.offer : undefined;
      // An offer stands for a place in the text, so it lapses if more was typed during the wait.
      setDraft((now) => ({ ...now, error: errorData(error), offer: now.text === draft.text ? offer : undefined }));
      focusSearch();
    } finally {
      setPending((count) => count - 1);
    }
  }

  async function submit(): Promise<void> {
    await submitSearch(session, draft.text, draft.edited);
    // Whatever was typed during the wait stays.
    setDraft((now) => ({ text: now.text === draft.text ? "" : now.text }));
  }

  return {
    ...draft,
    isBusy: pending > 0,
    type: (text: string) => setDraft(({ edited }) => ({ text, edited })),
    edit: (text: string, edited: EditedChip) => setDraft({ text, edited }),
    clear: () => setDraft({ text: "" }),
    dismissError: () => setDraft(({ text, edited }) => ({ text, edited })),
    submit,
    attempt,
  };
}
