import type { Plan } from "./plan";

/** What a kind of plan does to its input. Code that reasons about plans asks this, and keeps no list of kinds. */
type Properties = Readonly<{
  rows: Rows;
  columns: Columns;
  order: Order;
  /** Whether a column that is added to the input comes out too, and changes nothing else, with the node as it stands. */
  passesColumns: boolean;
  /** Whether Spark's partitions after it are new ones, so that an earlier `repartition` no longer counts. */
  shuffles: boolean;
}>;

type Rows =
  /** Each input row gives one row. */
  | "same"
  /** The rows that meet the node's `condition` remain. */
  | "matching"
  /** Some rows remain, by a rule that the node does not state as a condition. */
  | "fewer"
  /** One of each set of equal rows remains. */
  | "distinct"
  /** An input row gives any number of rows. */
  | "multiplied"
  /** The rows are taken from two inputs, or from several columns, and put in one list. */
  | "stacked"
  /** Each row sums up a group of input rows. */
  | "grouped"
  /** Each row sums up all the input rows. */
  | "described"
  /** The rows are not made from an input's rows. */
  | "new";

type Columns =
  /** Each column has the place and the values that it had in the input, though perhaps not the name. */
  | "same"
  /** As "same", except that nulls may have been given a value. */
  | "filled"
  /** Columns may be added, dropped, moved or computed. */
  | "new";

type Order =
  /** The user chose the order of the rows, by a sort or by writing them out. */
  | "chosen"
  /** The rows are in their input's order. */
  | "kept"
  /** The order means nothing. */
  | "none";

/** A new kind of plan does not compile until it has its row here. */
export const PLAN_KINDS: Readonly<Record<Plan["kind"], Properties>> = {
  read: { rows: "new", columns: "new", order: "none", passesColumns: false, shuffles: false },
  local: { rows: "new", columns: "new", order: "chosen", passesColumns: false, shuffles: false },
  values: { rows: "new", columns: "new", order: "chosen", passesColumns: false, shuffles: false },
  range: { rows: "new", columns: "new", order: "none", passesColumns: false, shuffles: false },
  kernelRows: { rows: "new", columns: "new", order: "chosen", passesColumns: false, shuffles: false },
  sql: { rows: "new", columns: "new", order: "chosen", passesColumns: false, shuffles: false },
  project: { rows: "same", columns: "new", order: "kept", passesColumns: false, shuffles: false },
  filter: { rows: "matching", columns: "same", order: "kept", passesColumns: true, shuffles: false },
  aggregate: { rows: "grouped", columns: "new", order: "none", passesColumns: false, shuffles: true },
  pivot: { rows: "grouped", columns: "new", order: "none", passesColumns: false, shuffles: true },
  unpivot: { rows: "stacked", columns: "new", order: "kept", passesColumns: false, shuffles: false },
  sort: { rows: "same", columns: "same", order: "chosen", passesColumns: true, shuffles: false },
  limit: { rows: "fewer", columns: "same", order: "kept", passesColumns: true, shuffles: true },
  distinct: { rows: "distinct", columns: "same", order: "none", passesColumns: false, shuffles: true },
  join: { rows: "multiplied", columns: "new", order: "none", passesColumns: true, shuffles: false },
  setOperation: { rows: "stacked", columns: "new", order: "chosen", passesColumns: false, shuffles: false },
  alias: { rows: "same", columns: "same", order: "kept", passesColumns: false, shuffles: false },
  withColumns: { rows: "same", columns: "new", order: "kept", passesColumns: true, shuffles: false },
  rename: { rows: "same", columns: "same", order: "kept", passesColumns: true, shuffles: false },
  drop: { rows: "same", columns: "new", order: "kept", passesColumns: true, shuffles: false },
  generate: { rows: "multiplied", columns: "new", order: "kept", passesColumns: true, shuffles: false },
  sample: { rows: "fewer", columns: "same", order: "kept", passesColumns: true, shuffles: false },
  repartition: { rows: "same", columns: "same", order: "kept", passesColumns: true, shuffles: false },
  fillNulls: { rows: "same", columns: "filled", order: "kept", passesColumns: false, shuffles: false },
  dropNulls: { rows: "fewer", columns: "same", order: "kept", passesColumns: false, shuffles: false },
  replace: { rows: "same", columns: "new", order: "kept", passesColumns: false, shuffles: false },
  summary: { rows: "described", columns: "new", order: "chosen", passesColumns: false, shuffles: true },
  cache: { rows: "same", columns: "same", order: "kept", passesColumns: true, shuffles: false },
  sourceReport: { rows: "new", columns: "new", order: "none", passesColumns: false, shuffles: true },
  procedure: { rows: "new", columns: "new", order: "chosen", passesColumns: false, shuffles: true },
};
