import { errorData } from "@/engine/core/plan/errors";

/** An error's cause and its mend, as one line. */
export function explain(error: unknown): string {
  const { message, hint } = errorData(error);
  return hint ? `${message} ${hint}` : message;
}
