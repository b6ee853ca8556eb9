import { createContext } from "react";
import type { Click } from "@/engine/notebook/explore/click";

export type Verb = "explain" | "compare" | "keep" | "exclude";

/** Turns a click into code and runs it. Fails with why, if it cannot. */
export type Explorer = (verb: Verb, click: Omit<Click, "paragraph">) => Promise<void>;

/** Absent where no code can be added, as in a shared report. */
export const ExplorerContext = createContext<Explorer | undefined>(undefined);
