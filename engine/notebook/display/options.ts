import { BlimpError } from "../../core/plan/errors";
import type { Plan } from "../../core/plan/plan";
import { suggest } from "../../core/plan/suggest";
import type { ChartKind } from "./chart-types";
import { CHARTS } from "./chart-types";
import { AGGREGATES, type Measure, MOST_LISTED, type View } from "./data-output";
import { findingsUnder } from "./findings-query";
import { HOUR_OF_WEEK, parseStep } from "./time-grid";

/** A column to plot, or a column and how to combine its rows. `{ aggregate: "count" }` alone counts rows. */
export type ShowValue =
  | string
  | {
      column?: string;
      aggregate?: "sum" | "count" | "min" | "max" | "avg" | "p50" | "p75" | "p90" | "p95" | "p99";
      /** Its name in the chart. */
      label?: string;
    };

/** How `z.show` draws rows. Whatever is left out is chosen from the columns. */
export type ShowOptions = {
  /** `"stats"` shows one row as large figures, `"fields"` as a card, and `"map"` takes ISO country codes as keys. The default is a table, or `"findings"` for those of `findings()`. */
  chart?: ChartKind;
  /** The columns along the axis: a bar, a point or a slice for each of their values. */
  keys?: string | readonly string[];
  /** The columns that split each key into coloured series. In a heat map, the vertical axis. */
  groups?: string | readonly string[];
  /** What is measured. */
  values?: ShowValue | readonly ShowValue[];
  /** Whether bars and areas sit on top of one another. The default is true for groups, and false for several values. */
  stacked?: boolean;
  /** Makes a top list: this many categories with their shares, then "other" and "Show more". Give it all the groups. */
  top?: number;
  /**
   * For a key of times: `"auto"` for 100 to 200 round buckets, or a size such as `"5 minutes"` or `"day"`. In a heat
   * map, `"hour of week"` gives the average of each weekday's hours.
   */
  bucket?: string;
  /** Nothing is drawn unless the times span this long, as in `"2 days"`. */
  minSpan?: string;
  /** Values to draw as lines under a chart of time, on its buckets. Groups do not split them. */
  below?: ShowValue | readonly ShowValue[];
  /** For figures made by `agg`: a column of times in the rows behind them, over which each gets a sparkline. */
  trend?: string;
};

const invalid = (message: string, hint?: string) => new BlimpError({ code: "INVALID_OPTION", message, hint });

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function checkKeys(options: object, known: readonly string[], owner: string): void {
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) throw invalid(`${owner} has no option "${unknown}".`, suggest(unknown, known));
}

function oneOf<T extends string>(value: unknown, choices: readonly T[], what: string): T {
  if (choices.includes(value as T)) return value as T;
  throw invalid(`z.show has no ${what} "${String(value)}".`, suggest(String(value), choices));
}

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [value]);

function nameOf(value: unknown, option: string): string {
  if (typeof value === "string") return value;
  throw invalid(`The "${option}" of z.show must name columns.`, `Write it as ${option}: "name" or a list of names.`);
}

function textOf(value: unknown, option: string, example: string): string {
  if (typeof value === "string") return value;
  throw invalid(`The "${option}" of z.show must be text.`, `Write it as ${option}: "${example}".`);
}

function measureOf(value: unknown, option: string): Measure {
  if (!isRecord(value)) return { column: nameOf(value, option) };
  checkKeys(value, ["column", "aggregate", "label"], "A value of z.show");
  const aggregate = value.aggregate === undefined ? undefined : oneOf(value.aggregate, AGGREGATES, "aggregate");
  const labelled = value.label === undefined ? {} : { label: textOf(value.label, "label", "requests") };
  if (aggregate === "count" && (value.column ?? "*") === "*") return { aggregate, ...labelled };
  return { column: nameOf(value.column, option), ...(aggregate && { aggregate }), ...labelled };
}

/** Checks a `bucket`, from code or from the chart's settings. */
export function bucketOf(value: unknown): string {
  const text = textOf(value, "bucket", "5 minutes");
  const word = text.trim().toLowerCase();
  if (word === "auto" || word === HOUR_OF_WEEK) return word;
  parseStep(text, "bucket");
  return text;
}

function timeOptions({ bucket, minSpan, below }: Record<string, unknown>): Partial<View> {
  const view: Partial<View> = {};
  if (bucket !== undefined) view.bucket = bucketOf(bucket);
  if (below !== undefined) view.below = listOf(below).map((value) => measureOf(value, "below"));
  if (minSpan === undefined) return view;
  view.minSpan = textOf(minSpan, "minSpan", "2 days");
  parseStep(view.minSpan, "minSpan");
  return view;
}

function topOf(top: unknown, chart: ChartKind): number {
  if (chart !== "bar" && chart !== "pie") {
    throw invalid(
      `The "top" of z.show is for bars and pies, and this is a ${chart}.`,
      'Write chart: "bar", or use limit.',
    );
  }
  if (typeof top === "number" && Number.isInteger(top) && top >= 1 && top <= MOST_LISTED) return top;
  throw invalid(`The "top" of z.show must be a whole number from 1 to ${MOST_LISTED}.`, "Write top: 10.");
}

function trendOf(trend: unknown, chart: ChartKind): string {
  if (chart === "stats" && typeof trend === "string") return trend;
  throw invalid(
    'The "trend" of z.show names a column of times, for figures.',
    'Write { chart: "stats", trend: "ts" }.',
  );
}

/** Checks the options of `z.show`, which come from the user's code. `plan` is that of the rows to show. */
export function viewOf(options: unknown, plan?: Plan): View {
  const usual = plan && findingsUnder(plan) ? "findings" : "table";
  if (options === undefined || options === null) return { chart: usual };
  if (!isRecord(options)) {
    throw invalid("The second argument of z.show must be an object.", 'Write z.show(df, { chart: "bar" }).');
  }
  checkKeys(
    options,
    ["chart", "keys", "groups", "values", "stacked", "top", "bucket", "minSpan", "below", "trend"],
    "z.show",
  );
  const { top, chart = top === undefined ? usual : "bar", keys, groups, values, stacked, trend } = options;
  const view: View = { chart: oneOf(chart, CHARTS, "chart"), ...timeOptions(options) };
  if (top !== undefined) view.top = topOf(top, view.chart);
  if (trend !== undefined) view.trend = trendOf(trend, view.chart);
  if (keys !== undefined) view.keys = listOf(keys).map((key) => nameOf(key, "keys"));
  if (groups !== undefined) view.groups = listOf(groups).map((group) => nameOf(group, "groups"));
  if (values !== undefined) view.values = listOf(values).map((value) => measureOf(value, "values"));
  if (stacked === undefined) return view;
  if (typeof stacked !== "boolean") throw invalid('The "stacked" of z.show must be true or false.');
  return { ...view, stacked };
}
