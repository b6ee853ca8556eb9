import { hasOverview } from "@/engine/notebook/overview/rebuild";
import type { Session } from "./session";
import { exportedNotebook } from "./stale";
import { addPanels, buildOverview } from "./start";

/** Gives the notebook today's overview, in the place of the one that it has, if any. */
export async function renewOverview(session: Session): Promise<void> {
  if (!hasOverview(session.state.notebook)) return buildOverview(session);
  const before = exportedNotebook(session.state);
  addPanels(session);
  const undo = { label: "Undo", onSelect: () => void session.restore(before) };
  const text = "The overview is rebuilt. Your own paragraphs, and any panel that you changed or use, are as they were.";
  session.update({ toast: { text, action: undo } });
}
