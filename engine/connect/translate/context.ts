import type { Plan, Read } from "../../core/plan/plan";
import type { Settings } from "../../core/plan/settings";
import type { Closures } from "../../core/ports/backend";
import type { Node } from "../../local/analyzer/node";
import type { ClusterLog } from "../logs/read";

/** A column as Spark reports it. Its type may be one that Blimp lacks, which matters only in a result. */
export type KnownColumn = Readonly<{ name: string; isNumeric: boolean }>;

/** What lowering a node may ask for. */
export type Context = Readonly<{
  settings: Settings;
  closures?: Closures;
  /** Asks Spark. */
  columnsOf(plan: Plan): Promise<readonly KnownColumn[]>;
  logOf(read: Read): Promise<ClusterLog>;
  /** Blimp's own analysis, for a plan of constants. */
  evaluate(plan: Plan): Promise<Node>;
}>;

/** Says a node again in simpler ones, or gives undefined if it has nothing to do. */
export type Lowering = (plan: Plan, context: Context) => Plan | undefined | Promise<Plan | undefined>;

export const namesOf = async (plan: Plan, context: Context) => (await context.columnsOf(plan)).map(({ name }) => name);
