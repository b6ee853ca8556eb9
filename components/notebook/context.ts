import { createContext, use } from "react";
import { useStore } from "zustand";
import { useShallow } from "zustand/shallow";
import type { Paragraph } from "@/engine/notebook/document/document";
import { paragraphOf } from "@/engine/notebook/document/edit";
import type { Session } from "./session";
import type { NotebookState } from "./state";

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = use(SessionContext);
  if (!session) throw new Error("No notebook is open here");
  return session;
}

/** `select` must give a primitive or a stored object: a fresh one counts as a change. */
export const useNotebook = <T>(select: (state: NotebookState) => T): T => useStore(useSession().store, select);

/** Undefined for the moment between a paragraph's deletion and its leaving the screen. */
export const useParagraph = <K extends keyof Paragraph>(id: string, key: K) =>
  useNotebook((state) => paragraphOf(state.notebook, id)?.[key]);

export const useActivity = (id: string) =>
  useNotebook((state) => (state.running?.id === id ? "running" : state.queue.includes(id) ? "queued" : undefined));

export const useParagraphIds = () => useNotebook(useShallow((state) => state.notebook.paragraphs.map(({ id }) => id)));
