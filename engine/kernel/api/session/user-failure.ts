import type { ErrorCode } from "../../../core/plan/error-codes";
import { BlimpError } from "../../../core/plan/errors";
import type { Session } from "./session";

type Details = Readonly<{ code: ErrorCode; place: string; hint?: string }>;

/** What a user's function threw while it ran on rows, as an error that can cross to the engine and back. */
export function userFailure(session: Session, thrown: unknown, { code, place, hint }: Details): BlimpError {
  const position = session.context.locate(thrown);
  if (thrown instanceof BlimpError) {
    const message = `${thrown.message} ${place}`.trimEnd();
    return new BlimpError({ code: thrown.code, message, hint: thrown.hint ?? hint, span: thrown.span, position });
  }
  const text = thrown instanceof Error ? `${thrown.name}: ${thrown.message}` : String(thrown);
  const failure = new BlimpError({ code, message: `${withoutScope(text)} ${place}`.trimEnd(), hint, position });
  failure.cause = thrown;
  return failure;
}

/** What compiled paragraphs call the object that holds their variables. */
export const SCOPE = "$blimp";

/** The runtime's own messages quote compiled code, as in `$blimp.parse is not a function`. */
export const withoutScope = (message: string) => message.replaceAll(`${SCOPE}.`, "");
