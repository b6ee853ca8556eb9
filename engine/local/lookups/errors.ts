import { BlimpError } from "../../core/plan/errors";

export const badLookupFile = (name: string, problem: string, hint = "Download it again.") =>
  new BlimpError({ code: "LOOKUP_FILE_UNREADABLE", message: `"${name}" ${problem}.`, hint });
