import { BlimpError, type Span } from "./errors";

/** For what runs on Blimp's own engine, but not on a cluster. `what` is the subject of the sentence. */
export function notOnSpark(what: string, reason: string, hint: string, span?: Span): BlimpError {
  const message = `${what} cannot run on Spark: ${reason}.`;
  return new BlimpError({ code: "UNSUPPORTED_ON_SPARK", message, hint, span });
}

/** Why a click cannot be turned into code. */
export const cannotExplore = (message: string, hint?: string) =>
  new BlimpError({ code: "CANNOT_EXPLORE", message, hint });

export const procedureNotRun = (name: string) =>
  new BlimpError({
    code: "OUTPUT_NOT_LIVE",
    message: `The rows of ${name}() are worked out only when a paragraph runs.`,
    hint: "Show them in a paragraph, with z.show.",
  });
