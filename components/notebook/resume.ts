// A run of the overview's panels goes on after a reload. `start` is saved with the notebook for as long as it lasts.

import type { Session } from "./session";
import { staleParagraphs } from "./stale";

/** Runs paragraphs, and notes that a reload should finish any of the overview's panels among them. */
export async function runResumably(session: Session, ids: readonly string[]): Promise<void> {
  const { notebook, start } = session.state;
  const hasPanels = notebook.paragraphs.some(({ id, panel }) => panel && ids.includes(id));
  if (hasPanels && !start) session.update({ start: "panels" });
  await session.runner.run(ids);
  if (!session.closed && session.state.start === "panels") session.update({ start: undefined });
}

/** Runs the panels that have no results yet, or stale ones. */
export function finishPanels(session: Session): Promise<void> {
  const { notebook, runs } = session.state;
  const stale = staleParagraphs(session.state);
  const waiting = notebook.paragraphs.filter(({ id, panel }) => panel && (stale.has(id) || !runs.get(id)?.ended));
  return runResumably(
    session,
    waiting.map(({ id }) => id),
  );
}
