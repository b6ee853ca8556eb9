import type { Lookup } from "../../core/plan/lookups";
import type { Query } from "../../core/plan/plan";
import type { JobEvent } from "../../core/ports/backend";
import type { View } from "../display/data-output";
import type { Paragraph } from "./document";
import type { Output } from "./output";
import type { StreamStatus } from "./stream-status";

/** One run of one paragraph. */
export type RunRequest = Readonly<{
  /** The paragraph's id. */
  paragraph: string;
  /** TypeScript, or text that opens with `%sql` or `%md`. */
  text: string;
  /** The notebook's zone. */
  timeZone: string;
  /** Whether its queries go to a cluster. */
  onSpark?: boolean;
  /** The files that the user has added for looking addresses up, in the order of adding. */
  lookups?: readonly Lookup[];
  /** The views that the user chose by hand, by the order of the paragraph's `z.show` calls. They beat its options. */
  views?: readonly (View | null)[];
  /** What the user entered in the paragraph's forms, and in the notebook-wide ones. They beat the code's defaults. */
  forms?: readonly FormValue[];
  notebookForms?: readonly FormValue[];
  /** What the code asked for when those choices were made. Where it now asks for something else, it wins. */
  defaults?: Paragraph["defaults"];
  /** Without it the paragraph finds whatever the runs before it left, as when a notebook is run once from the top. */
  scope?: RunScope;
}>;

/** Whose variables, views and settings a paragraph is to find, by the keys of `flow/effects.ts`. */
export type RunScope = Readonly<{
  /** `from` is a paragraph's id. Without one, the key is to be as in a new kernel. */
  takes: readonly Readonly<{ key: string; from?: string }>[];
  gives: readonly string[];
  /** Those of them that its functions assign, which a stream goes on doing after the run. */
  givesLater: readonly string[];
  /** Paragraphs that have been deleted. */
  forget: readonly string[];
}>;

export type FormValue = Readonly<{ name: string; value: string | readonly string[] }>;

export type NamedQuery = Readonly<{ name: string; query: Query }>;

export type RunEvent = Readonly<
  /**
   * Sets the output at `index`; the same index again replaces it, as when printed text grows. `query` lies behind a
   * table or chart, so that the page can page, sort and chart all its rows.
   */
  | { kind: "output"; index: number; output: Output; query?: Query }
  /** After each batch of a stream that the run started. These, and the stream's outputs, go on after the run has ended. */
  | { kind: "stream"; status: StreamStatus }
  /** What the code asks for in a form or a chart where the user has chosen otherwise. */
  | { kind: "default"; choice: string; json: string }
  /** The code set the notebook's zone. */
  | { kind: "timeZone"; timeZone: string }
  /** After each run in a notebook: the DataFrames that now have a name, so that the editor can offer their columns. */
  | { kind: "frames"; variables: readonly NamedQuery[]; views: readonly NamedQuery[] }
  | Exclude<JobEvent, { kind: "warning" | "write" | "credit" }>
>;

/** A failure has already been sent, as an error output. */
export type RunStatus = "finished" | "failed" | "stopped";
