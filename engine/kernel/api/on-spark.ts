import { notOnSpark } from "../../core/plan/refusals";
import { isOnSpark } from "../../core/plan/settings";
import type { Session } from "./session/session";

/** An RDD's functions run here, so an RDD over a cluster's data would fetch all of it. */
export function refuseRddOnSpark(session: Session, what: string, hint: string): void {
  if (!isOnSpark(session.settings)) return;
  throw session.placed(notOnSpark(what, "an RDD's functions are JavaScript, which only runs here", hint), new Error());
}
