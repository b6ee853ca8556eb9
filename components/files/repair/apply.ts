import { paragraphOf } from "@/engine/notebook/document/edit";
import { type ReadCall, type Repair, withRepair } from "@/engine/notebook/files/read-calls";
import { setFields } from "../../notebook/actions";
import type { Session } from "../../notebook/session";
import { rerun } from "../../notebook/start";

/** Writes a repair into the paragraph's call and runs it. A message offers to undo that. */
export function applyRepair(session: Session, id: string, call: ReadCall, repair: Repair): void {
  const textNow = () => paragraphOf(session.state.notebook, id)?.text ?? "";
  const before = textNow();
  const after = withRepair(before, call, repair);

  function undo() {
    if (textNow() !== after) {
      session.update({ toast: { text: "The code has changed since the repair, so it was left as it is." } });
      return;
    }
    setFields(session, id, { text: before });
    session.update({ toast: undefined });
    void rerun(session);
  }

  setFields(session, id, { text: after });
  if (after !== before) session.update({ toast: { text: "The repair is in the code.", undo } });
  void rerun(session);
}
