import { BlimpError } from "@/engine/core/plan/errors";
import type { StreamServices } from "@/engine/hosts/browser/relay-gate";
import { type Source, sourceName } from "@/engine/kernel/streaming/source";
import { commandToken } from "../files/offered";
import type { Session } from "../notebook/session";
import { checkpointsOf } from "../storage/checkpoints";

export const streamServices = (session: Session): StreamServices => ({
  token: commandToken,
  permit: (source) => permit(session, source),
  checkpoints: checkpointsOf(session.id),
});

/** A notebook from someone else asks first. Once allowed, it counts as the user's own. */
async function permit(session: Session, source: Source): Promise<void> {
  if (!session.state.notebook.foreign) return;
  const name = sourceName(source);
  session.state.relayQuestion?.answer(false);
  const allowed = await new Promise<boolean>((answer) => session.update({ relayQuestion: { name, answer } }));
  if (!allowed) {
    const message = `This notebook was not allowed to read ${name}.`;
    throw new BlimpError({ code: "SOURCE_NOT_ALLOWED", message, hint: "Run it again to be asked again." });
  }
  session.update(({ notebook: { foreign: _, ...notebook } }) => ({ notebook }));
}
