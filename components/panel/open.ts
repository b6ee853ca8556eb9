// Opening and closing the side panel. The panel itself is loaded only once it is wanted.

import { isEmpty } from "@/engine/notebook/document/blank";
import { focusParagraph } from "../notebook/actions";
import type { Session } from "../notebook/session";
import { PANEL_TABS, type PanelTab } from "../notebook/state";
import { withStorage } from "../ui/web-storage";

export const PANEL_ID = "side-panel";

/** Below this width the panel lies over the paragraphs. */
const coversParagraphs = () => matchMedia("(max-width: 1000px)").matches;

export const isInPanel = () => Boolean(document.activeElement?.closest(`#${PANEL_ID}`));

export const openPanel = (session: Session, tab: PanelTab) => session.update({ panel: { tab, focus: true } });

/** Gives the focus back to the editor or the paragraph that last had it. */
export function leavePanel(session: Session): void {
  const { editing, selected, notebook } = session.state;
  if (editing && editing.id === selected) session.update({ editing: { id: editing.id } });
  else focusParagraph(selected ?? notebook.paragraphs[0]?.id);
}

export function closePanel(session: Session): void {
  if (isInPanel()) leavePanel(session);
  session.update({ panel: undefined });
}

/** Makes way for what has just been inserted. */
export function uncover(session: Session): void {
  if (coversParagraphs()) session.update({ panel: undefined });
}

/** The panel stays as it was over a reload. It starts open in an empty notebook, where a new user will need it. */
export function keepPanel(session: Session): void {
  const key = `blimp-panel-${session.id}`;
  const startsOpen = isEmpty(session.state.notebook) && !session.state.start && !coversParagraphs();
  const kept = withStorage("session", (storage) => storage.getItem(key)) ?? (startsOpen ? "data" : "");
  const tab = PANEL_TABS.find((each) => each === kept);
  session.store.subscribe(({ panel }, before) => {
    if (panel !== before.panel) withStorage("session", (storage) => storage.setItem(key, panel?.tab ?? ""));
  });
  session.update({ panel: tab && { tab } });
}
