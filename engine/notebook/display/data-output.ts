import * as v from "valibot";
import { ORIGIN_KINDS, type Origin, type Origins } from "../../core/plan/origin";
import { CHARTS } from "./chart-types";

// The saved form of tables and charts. Notebooks hold it for ever: add optional members, and never change one.

/** The most rows that an output keeps. */
export const SAVED_ROWS = 1000;

/** The most rows that a top list shows. */
export const MOST_LISTED = 1000;

export const AGGREGATES = ["sum", "count", "min", "max", "avg", "p50", "p75", "p90", "p95", "p99"] as const;
export const TIME_UNITS = ["second", "minute", "hour", "day", "week", "month", "year"] as const;

const count = v.pipe(v.number(), v.integer(), v.minValue(0));
const finite = v.pipe(v.number(), v.finite());

/** Without `column` it counts rows. Without `aggregate`, one is chosen from the column's name and type. */
const MeasureSchema = v.object({
  column: v.optional(v.string()),
  aggregate: v.optional(v.picklist(AGGREGATES)),
  label: v.optional(v.string()),
});

/**
 * One value, read by its column's type:
 *
 * | Type | Saved as |
 * | --- | --- |
 * | integers | a number; its digits as text beyond 2^53 |
 * | float, double | a number; or `"NaN"`, `"Infinity"`, `"-Infinity"` |
 * | decimal | text: `"12.50"` |
 * | date | `"2015-05-17"` |
 * | timestamp | the instant in UTC, to the microsecond: `"2015-05-17T10:05:03Z"` |
 * | boolean, string | itself |
 * | any other | the text that `show()` prints |
 *
 * Very long text is saved as `{ start }`: its beginning alone.
 */
const CellSchema = v.union([v.null(), v.boolean(), finite, v.string(), v.object({ start: v.string() })]);

/** A table's search, or one of its filters. */
const TableFilterSchema = v.object({
  /** `typed` reads `value` as the box in a column's menu does. `masked` is all that a masked share tells of one. */
  test: v.picklist(["typed", "contains", "is", "isNot", "masked"]),
  /** A search of every column has none. */
  column: v.optional(v.object({ name: v.string(), index: count })),
  value: CellSchema,
});

/** How rows are drawn. Columns go by name, so that a view outlives a rerun; what is absent is chosen from the rows. */
export const ViewSchema = v.object({
  chart: v.picklist(CHARTS),
  keys: v.optional(v.array(v.string())),
  groups: v.optional(v.array(v.string())),
  values: v.optional(v.array(MeasureSchema)),
  stacked: v.optional(v.boolean()),
  /** A chart that was made of a filtered table draws only the rows that pass these. */
  filters: v.optional(v.array(TableFilterSchema)),
  bucket: v.optional(v.string()),
  minSpan: v.optional(v.string()),
  below: v.optional(v.array(MeasureSchema)),
  trend: v.optional(v.string()),
  top: v.optional(v.pipe(count, v.minValue(1))),
});

/** `type` is the name that `dtypes()` gives. An `empty` column is null in every row, saved or not. */
const ColumnSchema = v.object({ name: v.string(), type: v.string(), empty: v.optional(v.literal(true)) });

const StepSchema = v.object({ unit: v.picklist(TIME_UNITS), count: v.pipe(count, v.minValue(1)) });

/** One place in each point of a chart. */
const ChartFieldSchema = v.object({
  role: v.picklist(["key", "group", "value"]),
  /** The index in `columns` of the only column that these cells come from. A count of rows has none. */
  column: v.optional(count),
  /** The type of the cells, which an aggregate or a `pattern` makes differ from the column's. */
  type: v.string(),
  aggregate: v.optional(v.picklist(AGGREGATES)),
  /** What the user calls this value. */
  label: v.optional(v.string()),
  /** The column is text, which was read as time with this pattern. */
  pattern: v.optional(v.string()),
  /** Each cell is the start of a bucket of time this long. */
  step: v.optional(StepSchema),
  /** Buckets of this size were asked for, and would have been too many. */
  tooFine: v.optional(StepSchema),
  /** The axis is this range, which the query keeps, even where it has no rows. `to` is left out. */
  range: v.optional(v.object({ from: v.string(), to: v.string() })),
  /** This many rows were set aside, since their times lie far before `from` or far after `to`. */
  strays: v.optional(v.object({ count, from: v.string(), to: v.string() })),
  /** Each cell is what this function gives for a time: its hour of the day, or its day of the week. */
  part: v.optional(v.picklist(["hour", "dayname"])),
  /** Each cell is the start of a bin of numbers this wide. */
  binWidth: v.optional(v.pipe(finite, v.gtValue(0))),
  /** There were this many categories, and all but the largest became `{ other: true }`. */
  categories: v.optional(count),
  /** The query made these values in a way that cannot be added up, as it does a percentile or a distinct count. */
  unsummable: v.optional(v.literal(true)),
});

const plotted = {
  fields: v.array(ChartFieldSchema),
  /** A cell for each field. Categories come in the order in which they are drawn; empty buckets are absent. */
  points: v.array(v.array(v.union([CellSchema, v.object({ other: v.literal(true) })]))),
  /** Some point stands for more than one row. */
  merged: v.boolean(),
};

/** A kind that a later Blimp adds is read as the most guarded one. */
const OriginKindSchema = v.fallback(v.picklist(ORIGIN_KINDS), "private");

/** How a row of figures went over time. */
const TrendSchema = v.object({
  /** The first and the last time, in milliseconds, and where those times came from. */
  from: finite,
  to: finite,
  origin: OriginKindSchema,
  /** For each field, its value in each of some equal buckets of time. */
  series: v.array(v.array(v.nullable(finite))),
});

const ChartSchema = v.pipe(
  v.object({
    ...plotted,
    /** Rows with no place on an axis: a null time, say. */
    unplaced: v.optional(count),
    /** The source covers only a part of the first or the last bucket of time. */
    partial: v.optional(v.object({ first: v.boolean(), last: v.boolean() })),
    /** Further values for the same keys, each over all the groups. */
    below: v.optional(v.object(plotted)),
    /** For the hours of a week, from Monday at midnight: how many times the source covers each. */
    hours: v.optional(v.array(finite)),
    trend: v.optional(TrendSchema),
  }),
  v.check(
    (chart) =>
      [chart, chart.below ?? chart].every(({ fields, points }) =>
        points.every(({ length }) => length === fields.length),
      ),
    "Each point of a chart needs one cell for each field.",
  ),
);

const OriginSchema: v.GenericSchema<unknown, Origin> = v.lazy((input) =>
  Array.isArray(input) ? v.array(OriginSchema) : OriginKindSchema,
);

const TracedValuesSchema = v.array(v.object({ text: v.string(), origin: OriginKindSchema }));

export const OriginsSchema: v.GenericSchema<unknown, Origins> = v.object({
  columns: v.array(OriginSchema),
  labelled: v.optional(
    v.object({ by: count, cases: v.array(v.object({ label: v.string(), columns: v.array(OriginSchema) })) }),
  ),
  compared: v.optional(TracedValuesSchema),
  quoted: v.optional(TracedValuesSchema),
});

/** Whose data an output rests on. Any output that can show a query's results may have it. */
export const credited = {
  credits: v.optional(
    v.array(v.object({ text: v.string(), url: v.optional(v.string()), date: v.optional(v.string()) })),
  ),
};

const tabular = {
  ...credited,
  version: v.literal(1),
  /** The notebook's zone when the output was made. */
  timeZone: v.string(),
  columns: v.array(ColumnSchema),
  /** Where each column came from, which decides how a share masks it. */
  origins: v.optional(OriginsSchema),
  /** A cell for each column. */
  rows: v.array(v.array(CellSchema)),
};

/**
 * What `z.show` leaves. `rows` are the first of `total`. A chart keeps them only if they are all there is, so that
 * it can be redrawn as something else; its `chart` covers every row either way.
 */
export const DataOutputSchema = v.object({
  kind: v.literal("data"),
  ...tabular,
  total: count,
  /** The query put the rows in order, so categories keep it. */
  ordered: v.boolean(),
  /** The query kept only its first rows, so a time that is absent need not have been empty. */
  limited: v.optional(v.literal(true)),
  /** Findings were looked for only in a range of time, only in what some filters left, or both. */
  within: v.optional(v.picklist(["range", "filters", "range and filters"])),
  /** There are no findings because there were no requests to look at. */
  hadNoRequests: v.optional(v.literal(true)),
  /** There are no findings because none of the requests has a time. */
  hadNoTimes: v.optional(v.literal(true)),
  view: ViewSchema,
  chart: v.optional(ChartSchema),
  /** How many rows passed the view's filters. `rows` and `total` take no notice of those. */
  matched: v.optional(count),
});

/** What `z.vega` leaves: the user's Vega-Lite specification, and all the rows that it draws. */
export const VegaOutputSchema = v.object({
  kind: v.literal("vega"),
  ...tabular,
  spec: v.record(v.string(), v.unknown()),
});

export type View = v.InferOutput<typeof ViewSchema>;
export type TableFilter = v.InferOutput<typeof TableFilterSchema>;
export type Measure = v.InferOutput<typeof MeasureSchema>;
export type Aggregate = (typeof AGGREGATES)[number];
export type Cell = v.InferOutput<typeof CellSchema>;
export type Column = v.InferOutput<typeof ColumnSchema>;
export type Step = v.InferOutput<typeof StepSchema>;
export type ChartField = v.InferOutput<typeof ChartFieldSchema>;
export type Chart = v.InferOutput<typeof ChartSchema>;
export type PointCell = Chart["points"][number][number];
export type DataOutput = v.InferOutput<typeof DataOutputSchema>;
export type VegaOutput = v.InferOutput<typeof VegaOutputSchema>;
