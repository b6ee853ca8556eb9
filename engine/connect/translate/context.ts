import type { Plan, Read } from "../../core/plan/plan";
import type { Settings } from "../../core/plan/settings";
import type { DataType } from "../../core/plan/types";
import type { Closures } from "../../core/ports/backend";
import type { Node } from "../../local/analyzer/node";
import type { ClusterLog } from "../logs/read";

/** A column as Spark reports it. A type that Blimp lacks is given as the nearest that it has. */
export type KnownColumn = Readonly<{ name: string; type: DataType }>;

/** What lowering a node may ask for. */
export type Context = Readonly<{
  settings: Settings;
  closures?: Closures;
  /** Asks Spark. */
  columnsOf(plan: Plan): Promise<readonly KnownColumn[]>;
  /** The server's, such as `4.1.2`. */
  version(): Promise<string>;
  /** The name of a temporary view that the query will find these rows in. */
  viewOf(plan: Plan): Promise<string>;
  logOf(read: Read): Promise<ClusterLog>;
  /** Blimp's own analysis, for a plan of constants. */
  evaluate(plan: Plan): Promise<Node>;
}>;

/** Says a node again in simpler ones, or gives undefined if it has nothing to do. */
export type Lowering = (plan: Plan, context: Context) => Plan | undefined | Promise<Plan | undefined>;

export const namesOf = async (plan: Plan, context: Context) => (await context.columnsOf(plan)).map(({ name }) => name);
