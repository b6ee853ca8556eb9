import type { Plan, Query } from "../../core/plan/plan";
import type { OperatorProfile } from "../../core/ports/backend";
import type { RunStatus } from "./run";

/** Digests of all that a paragraph's outputs follow from. They are stale once any of these differs. */
export type Basis = Readonly<{
  code: string;
  forms: string;
  timeZone: string;
  files: string;
  needs: string;
  /** Absent for this browser's own engine. */
  backend?: "spark";
  /** Absent unless its code may look addresses up in files that the user has added. */
  lookups?: string;
}>;

/** What one browser remembers of a paragraph's last run. Plans can hold data, so none of it goes in a file or a share. */
export type LastRun = Readonly<{
  /** Absent when the outputs are partial, or were already stale when they arrived in a file. */
  basis?: Basis;
  /** Absent for outputs that arrived in a file. */
  ended?: Readonly<{ status: RunStatus; at: number; milliseconds: number }>;
  /** The query behind each table or chart, by the output's index. */
  queries: readonly (Query | undefined)[];
  /** The versions of the notebook's files at the time. Once one is gone, the queries may no longer give the saved rows. */
  fileVersions?: readonly string[];
  profiles: readonly OperatorProfile[];
  /** The DataFrames that it left in variables and views, by their keys in its footprint. The editor offers their columns. */
  frames?: readonly Readonly<{ key: string; plan: Plan }>[];
}>;
