import { BlimpError } from "../../../core/plan/errors";
import { BIGINT, TINYINT } from "../../../core/plan/types";
import { defineAggregate, type Entry, type GroupCall } from "../entry";
import { BITS } from "./bits";
import { COLLECTS } from "./collect";
import { COUNTS } from "./count";
import { COVARIANCES } from "./covariance";
import { EXAMPLE_ROWS } from "./examples";
import { EXTREMES } from "./extremes";
import { FIRSTS } from "./first";
import { histogramNumeric } from "./histogram";
import { mode } from "./mode";
import { MOMENTS } from "./moments";
import { PERCENTILES } from "./percentile";
import { SUMS } from "./sum";
import { approxTopK } from "./top-k";

/** The analyzer replaces each proper use of the grouping functions, so any that gets here is out of place. */
function misplacedGrouping({ span }: GroupCall): never {
  throw new BlimpError({
    code: "UNSUPPORTED_GROUPING_EXPRESSION",
    message: "grouping and grouping_id can only be used with ROLLUP, CUBE or GROUPING SETS.",
    span,
  });
}

const from = `${EXAMPLE_ROWS} GROUP BY GROUPING SETS ((path), ()) HAVING path IS NULL`;

const GROUPINGS = [
  defineAggregate({
    name: "grouping",
    params: [{ name: "col", type: "any" }],
    returns: TINYINT,
    nullable: false,
    doc: "In a rollup or a cube: 1 in the rows that total over this column, and 0 in those that are grouped by it.",
    example: { sql: "grouping(path)", from, result: "1" },
    accumulator: misplacedGrouping,
  }),
  defineAggregate({
    name: "grouping_id",
    params: [{ name: "cols", type: "any", rest: true }],
    returns: BIGINT,
    nullable: false,
    doc: "The `grouping` of all the grouping columns as the bits of one number, the first being the highest.",
    example: { sql: "grouping_id()", from, result: "1" },
    accumulator: misplacedGrouping,
  }),
];

export const aggregateFunctions: readonly Entry[] = [
  ...COUNTS,
  ...SUMS,
  ...EXTREMES,
  ...FIRSTS,
  ...PERCENTILES,
  mode,
  approxTopK,
  histogramNumeric,
  ...MOMENTS,
  ...COVARIANCES,
  ...COLLECTS,
  ...BITS,
  ...GROUPINGS,
];
