import { shallow } from "zustand/vanilla/shallow";
import { lookupSettings } from "@/engine/core/plan/lookups";
import { runResumably } from "../notebook/resume";
import type { Session } from "../notebook/session";
import { staleIds, staleParagraphs } from "../notebook/stale";
import { installed, type Outcome } from "./installed";

/** Gives a notebook the installed files, and says whether they are other than it had. */
export function giveLookups(session: Session): boolean {
  const { files } = installed.getState();
  session.runtime.setLookups(new Map(files.map(({ lookup, content }) => [lookup.id, content])));
  const lookups = files.map(({ lookup }) => lookup);
  if (shallow(lookupSettings(lookups), lookupSettings(session.state.lookups))) return false;
  session.update({ lookups });
  return true;
}

/** Runs the panels that a change has outdated. The user's own paragraphs may write files, so those are only marked. */
function takeIn(session: Session): void {
  const staleBefore = staleIds(session.state);
  if (!giveLookups(session)) return;
  const { notebook } = session.state;
  const stale = staleParagraphs(session.state);
  const outdated = notebook.paragraphs.filter(({ id, panel }) => panel && stale.has(id) && !staleBefore.includes(id));
  // A notebook from someone else never runs unasked.
  if (notebook.foreign || outdated.length === 0) return;
  void runResumably(
    session,
    outdated.map(({ id }) => id),
  );
}

function tell(session: Session, outcomes: readonly Outcome[]): void {
  if (outcomes.length === 0 || session.state.dialog?.kind === "lookups") return;
  installed.setState({ outcomes: [] });
  const action = { label: "Show", onSelect: () => session.update({ dialog: { kind: "lookups" }, toast: undefined }) };
  session.update({ toast: { text: outcomes.map(({ text }) => text).join(" "), action } });
}

/** A folded panel shows no stale mark, so a notebook that was closed when the files changed says so as it opens. */
function offerRun(session: Session): void {
  if (![...staleParagraphs(session.state).values()].includes("lookups")) return;
  const onSelect = () => {
    session.update({ toast: undefined });
    void runResumably(session, staleIds(session.state));
  };
  const text = "The data on places and networks has changed since this notebook ran.";
  session.update({ toast: { text, action: { label: "Update it", onSelect } } });
}

/** Keeps an open notebook up with the installed files, until the signal is aborted. */
export function followLookups(session: Session, signal: AbortSignal): void {
  offerRun(session);
  tell(session, installed.getState().outcomes);
  const stop = installed.subscribe(({ files, reading, outcomes }, before) => {
    if (reading !== undefined && reading !== before.reading && !session.state.dialog) {
      session.update({ toast: { text: `Reading ${reading}…` } });
    }
    if (files !== before.files) takeIn(session);
    if (outcomes !== before.outcomes) tell(session, outcomes);
  });
  signal.addEventListener("abort", stop);
}
