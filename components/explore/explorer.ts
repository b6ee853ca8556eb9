import { createContext } from "react";
import type { Click } from "@/engine/notebook/explore/click";

export type Verb = "zoom" | "explain" | "compare" | "beforeAndAfter" | "keep" | "exclude" | "card";

/** Turns a click into code and runs it. Fails with why if it cannot, and else calls `onAccepted` first. */
export type Explorer = (verb: Verb, click: Omit<Click, "paragraph">, onAccepted?: () => void) => Promise<void>;

/** Absent where no code can be added, as in a shared report. */
export const ExplorerContext = createContext<Explorer | undefined>(undefined);
