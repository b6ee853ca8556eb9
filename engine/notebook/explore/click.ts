import type { Query } from "../../core/plan/plan";
import type { Backend } from "../../core/ports/backend";
import type { Column } from "../display/data-output";
import type { Picked } from "../display/plot/describe";
import type { Ran } from "./named-frames";

/** Something picked in an output of a paragraph. `query` and `columns` are the output's. */
export type Click = Readonly<{ paragraph: string; query: Query; columns: readonly Column[]; picked: Picked }>;

/** All that is needed to turn a click into code. */
export type Scene = Ran & Click & Readonly<{ backend: Backend }>;

/** `hideCode` if the code is so long that it would push the answer out of view. */
export type Addition = Readonly<{ index: number; title: string; text: string; hideCode?: boolean }>;

/** The code that a click leaves: a new paragraph, or new text for one that is there. */
export type Edit = Addition | Readonly<{ id: string; text: string }>;
