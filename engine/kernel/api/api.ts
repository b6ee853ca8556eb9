import { SparkContext } from "../rdd/context";
import { createFunctions } from "./functions";
import { Row } from "./row";
import type { Session } from "./session/session";
import { SparkSession } from "./spark";
import { Window } from "./window";

/** The globals that need only a session. */
export function createApi(session: Session) {
  const sc = new SparkContext(session);
  return { spark: new SparkSession(session, sc), sc, F: createFunctions(session), Window, Row };
}
