// Each type of chart is one entry here. The choice of columns, the queries, the drawing, the tooltips, the settings and
// the masking all read it. An entry is plain data, so that the kernel and the home page load no drawing code.

export type AxisLimits = Readonly<{
  /** Up to this many places are drawn as they are. */
  most: number;
  /** Otherwise they are gathered into about this many. */
  buckets: number;
  /** Places need not be evenly spaced. */
  uneven: boolean;
}>;

export type ChartType = Readonly<{
  /** Its name in the app. */
  label: string;
  mark: Mark;
  keys: Keys;
  /** The groups are coloured series, or a second axis, or the chart takes none. */
  groups: "series" | "axis" | "none";
  /** How many values the user can choose. A chart that takes none counts rows. */
  values: "many" | "one" | "none";
  /** Whether its series can sit on top of one another. */
  stacks: boolean;
  /** What a tooltip gives: every series at a key, the key's share of the whole too, or just the one mark. */
  tooltip: "series" | "share" | "mark";
  /** How much an axis holds, where that is not `USUAL_LIMITS`. */
  limits?: Limits;
}>;

/** What is drawn. `plot/draw.ts` has the drawing of each. */
type Mark =
  | "table"
  | "figures"
  | "cards"
  | "findings"
  | "bars"
  | "touching bars"
  | "line"
  | "area"
  | "ring"
  | "dots"
  | "cells"
  | "countries";

/** How rows find their place along the chart. */
type Keys =
  | "none"
  /** Every value is a category, even a time or a number. */
  | "categories"
  /** Times and numbers go in even buckets, and anything else is a category. */
  | "buckets"
  /** Times and numbers lie on a continuous scale, and anything else is a category. */
  | "scale"
  /** One column of times or numbers is cut into bins. */
  | "bins"
  /** Each row has its own place, by one column of times or numbers, and its value is not aggregated. */
  | "exact";

export type Limits = Readonly<{
  /** Up to `most` categories are drawn as they are. With more, the largest `kept` are, and the rest are "other". */
  categories: Readonly<{ most: number; kept: number }>;
  times: AxisLimits;
  numbers: AxisLimits;
}>;

const FINE_AXIS: AxisLimits = { most: 1500, buckets: 300, uneven: true };
const COARSE_AXIS: AxisLimits = { most: 120, buckets: 60, uneven: false };

export const USUAL_LIMITS: Limits = { categories: { most: 200, kept: 50 }, times: FINE_AXIS, numbers: FINE_AXIS };

const defineCharts = <Kind extends string>(types: Record<Kind, ChartType>): Readonly<Record<Kind, ChartType>> => types;

/** They are offered in this order. Notebooks hold their names for ever, so a name is never changed. */
export const CHART_TYPES = defineCharts({
  table: {
    label: "Table",
    mark: "table",
    keys: "none",
    groups: "none",
    values: "none",
    stacks: false,
    tooltip: "mark",
  },
  bar: {
    label: "Bar chart",
    mark: "bars",
    keys: "buckets",
    groups: "series",
    values: "many",
    stacks: true,
    tooltip: "series",
    limits: {
      categories: { most: 50, kept: 20 },
      times: { most: 1500, buckets: 200, uneven: false },
      numbers: COARSE_AXIS,
    },
  },
  line: {
    label: "Line chart",
    mark: "line",
    keys: "scale",
    groups: "series",
    values: "many",
    stacks: false,
    tooltip: "series",
  },
  area: {
    label: "Area chart",
    mark: "area",
    keys: "scale",
    groups: "series",
    values: "many",
    stacks: true,
    tooltip: "series",
  },
  pie: {
    label: "Pie chart",
    mark: "ring",
    keys: "categories",
    groups: "none",
    values: "one",
    stacks: false,
    tooltip: "share",
    limits: { ...USUAL_LIMITS, categories: { most: 10, kept: 9 } },
  },
  scatter: {
    label: "Scatter chart",
    mark: "dots",
    keys: "exact",
    groups: "series",
    values: "one",
    stacks: false,
    tooltip: "mark",
  },
  heatmap: {
    label: "Heat map",
    mark: "cells",
    keys: "buckets",
    groups: "axis",
    values: "one",
    stacks: false,
    tooltip: "mark",
    limits: { categories: { most: 60, kept: 30 }, times: COARSE_AXIS, numbers: COARSE_AXIS },
  },
  map: {
    label: "Map",
    mark: "countries",
    keys: "categories",
    groups: "none",
    values: "one",
    stacks: false,
    tooltip: "share",
    limits: { ...USUAL_LIMITS, categories: { most: 300, kept: 250 } },
  },
  histogram: {
    label: "Histogram",
    mark: "touching bars",
    keys: "bins",
    groups: "series",
    values: "none",
    stacks: true,
    tooltip: "series",
  },
  stats: {
    label: "Figures",
    mark: "figures",
    keys: "none",
    groups: "none",
    values: "many",
    stacks: false,
    tooltip: "mark",
  },
  fields: {
    label: "Fields",
    mark: "cards",
    keys: "none",
    groups: "none",
    values: "none",
    stacks: false,
    tooltip: "mark",
  },
  findings: {
    label: "Findings",
    mark: "findings",
    keys: "none",
    groups: "none",
    values: "none",
    stacks: false,
    tooltip: "mark",
  },
});

export type ChartKind = keyof typeof CHART_TYPES;

export const CHARTS = Object.keys(CHART_TYPES) as readonly ChartKind[];

/** Whether a view is drawn from the saved rows themselves, and so has no points to work out. */
export const drawsRows = (view: Readonly<{ chart: ChartKind }>) => ["table", "fields", "findings"].includes(view.chart);

export const chartTypeOf = (view: Readonly<{ chart: ChartKind }>): ChartType => CHART_TYPES[view.chart];
