import { BlimpError, unreachable } from "../../core/plan/errors";
import { suggest } from "../../core/plan/suggest";
import { familyOf } from "./cells";
import { type ChartType, chartTypeOf } from "./chart-types";
import { isLabel, naturalAggregate } from "./column-names";
import type { Aggregate, Column, Measure, View } from "./data-output";
import { missingFindingColumn } from "./findings";
import { HOUR_OF_WEEK } from "./time-grid";

/** Without `column` it counts rows. */
export type PivotValue = Readonly<{ column?: number; aggregate: Aggregate; label?: string }>;

/** A view with every choice made, and its columns found. */
export type Pivot = Readonly<{ keys: number[]; groups: number[]; values: PivotValue[]; below?: PivotValue[] }>;

export const ROW_COUNT: PivotValue = { aggregate: "count" };

/** With more columns of text than this, the rows are records to count, and not a summary to draw. */
const MOST_SUMMARY_TEXTS = 3;

export const cannotChart = (message: string, hint?: string) => new BlimpError({ code: "INVALID_CHART", message, hint });

function indexOf(name: string, columns: readonly Column[]): number {
  const names = columns.map((column) => column.name);
  const exact = names.indexOf(name);
  const index = exact >= 0 ? exact : names.findIndex((other) => other.toLowerCase() === name.toLowerCase());
  if (index >= 0) return index;
  const message = `These rows have no column "${name}" to chart.`;
  throw new BlimpError({ code: "UNRESOLVED_COLUMN", message, hint: suggest(name, names) });
}

function pivotValue(index: number, columns: readonly Column[], chosen?: Aggregate): PivotValue {
  const { name, type } = columns[index];
  const numeric = familyOf(type) === "number";
  const aggregate = chosen ?? (numeric ? naturalAggregate(name) : "count");
  if (numeric || aggregate === "count") return { column: index, aggregate };
  throw cannotChart(
    `The ${aggregate} of "${name}" cannot be charted: it holds ${type} values, not numbers.`,
    'Use the aggregate "count", or cast the column to a number.',
  );
}

function measured({ column, aggregate, label }: Measure, columns: readonly Column[]): PivotValue {
  const value = column === undefined ? ROW_COUNT : pivotValue(indexOf(column, columns), columns, aggregate);
  return label === undefined ? value : { ...value, label };
}

export const hasTimeAxis = (view: View) => ["buckets", "scale", "bins"].includes(chartTypeOf(view).keys);

/** The first of a view's options that need a key of times. A chart that has no axis for them passes them over. */
export function timeOptionOf(view: View): string | undefined {
  if (!hasTimeAxis(view)) return undefined;
  return (["bucket", "minSpan", "below"] as const).find((option) => view[option] !== undefined);
}

export const needsTimes = (view: View) =>
  cannotChart(
    `The option "${timeOptionOf(view)}" needs one column of times as the chart's key.`,
    'Name a timestamp in keys, as in keys: "ts", or leave the option out.',
  );

/** What the user chose, and the columns that are left to choose the rest from. */
class Choice {
  keys?: number[];
  readonly groups?: number[];
  readonly values?: PivotValue[];
  readonly below?: PivotValue[];
  private free: number[];

  constructor(
    view: View,
    readonly columns: readonly Column[],
  ) {
    this.keys = view.keys?.map((name) => indexOf(name, columns));
    this.groups = view.groups?.map((name) => indexOf(name, columns));
    this.values = view.values?.map((measure) => measured(measure, columns));
    this.below = view.below?.map((measure) => measured(measure, columns));
    const measures = [...(this.values ?? []), ...(this.below ?? [])];
    const used = [...(this.keys ?? []), ...(this.groups ?? []), ...measures.map(({ column }) => column)];
    this.free = columns.map((_, i) => i).filter((i) => !used.includes(i));
  }

  family = (i: number) => familyOf(this.columns[i].type);
  isAmount = (i: number) => this.family(i) === "number" && !isLabel(this.columns[i].name);
  isContinuous = (i: number) => this.family(i) !== "text";

  /** Takes the first free column that passes the earliest test. */
  take(...tests: ((i: number) => boolean)[]): number[] {
    for (const test of tests) {
      const index = this.free.find(test);
      if (index === undefined) continue;
      this.free = this.free.filter((i) => i !== index);
      return [index];
    }
    return [];
  }

  left = (test: (i: number) => boolean) => this.free.filter(test);
  asValues = (indexes: number[]) => indexes.map((i) => pivotValue(i, this.columns));
}

const anything = () => true;
const orCount = (values: PivotValue[]) => (values.length > 0 ? values : [ROW_COUNT]);

function seriesPivot(choice: Choice, type: ChartType): Pivot {
  const isText = (i: number) => !choice.isAmount(i);
  const records = choice.columns.filter((_, i) => isText(i)).length > MOST_SUMMARY_TEXTS;
  const isTime = (i: number) => choice.family(i) === "time";
  const amounts = choice.left(choice.isAmount);
  // In (requests, endpoint) the only number is the value, though it comes first.
  const isKey = (i: number) => choice.values !== undefined || amounts.length > 1 || i !== amounts[0];
  const keys = choice.keys ?? choice.take(records && type.keys !== "categories" ? isTime : isKey, isKey, anything);
  const guessesGroup = !records && type.groups === "series" && choice.keys === undefined;
  const groups =
    choice.groups ??
    (type.groups === "axis"
      ? keys.length > 1
        ? keys.splice(1)
        : choice.take(records ? (i) => isLabel(choice.columns[i].name) : isText, anything)
      : guessesGroup
        ? choice.take((i) => isText(i) && !isTime(i))
        : []);
  const chosen = orCount(choice.values ?? (records ? [] : choice.asValues(choice.left(choice.isAmount))));
  const values = type.values === "one" ? chosen.slice(0, 1) : chosen;
  if (keys.length === 0) throw cannotChart("This chart needs a key.", "Name a column in keys.");
  if (type.groups === "none") return { keys: [...keys, ...groups], groups: [], values };
  if (type.groups === "axis" && groups.length === 0) {
    throw cannotChart(`A ${type.label.toLowerCase()} needs two columns for its axes.`, "Select x, y and a value.");
  }
  return { keys, groups, values };
}

/** In a top list, further columns of text are further keys, and not series. */
function listPivot(choice: Choice, type: ChartType): Pivot {
  const pivot = seriesPivot(choice, { ...type, keys: "categories" });
  if (choice.groups || pivot.groups.length === 0) return pivot;
  return { ...pivot, keys: [...pivot.keys, ...pivot.groups, ...choice.left((i) => !choice.isAmount(i))], groups: [] };
}

function keylessPivot(choice: Choice, type: ChartType): Pivot {
  if (type.values === "none") return { keys: [], groups: [], values: [] };
  return { keys: [], groups: [], values: orCount(choice.values ?? choice.asValues(choice.left(choice.isAmount))) };
}

function checkFindings(columns: readonly Column[]): void {
  const missing = missingFindingColumn(columns);
  if (missing === undefined) return;
  throw cannotChart(
    `A chart of findings needs the columns of findings(), and these rows have no "${missing}".`,
    "Write z.show(logs.findings()).",
  );
}

function checkContinuous({ keys, columns, isContinuous }: Choice, chart: string): void {
  const text = keys?.find((index) => !isContinuous(index));
  if (text === undefined) return;
  const { name, type } = columns[text];
  throw cannotChart(
    `A ${chart} needs a number or a time as its key, and "${name}" holds ${type} values.`,
    "To count or compare categories, use a bar chart.",
  );
}

function scatterPivot(choice: Choice): Pivot {
  checkContinuous(choice, "scatter chart");
  const isTime = (i: number) => choice.family(i) === "time";
  const isNumber = (i: number) => choice.family(i) === "number";
  const [x] = choice.keys ?? choice.take(isTime, isNumber);
  const y = choice.values ? choice.values[0]?.column : choice.take(choice.isAmount, isNumber)[0];
  if (x === undefined || y === undefined || !isNumber(y)) {
    throw cannotChart(
      "A scatter chart needs a number or a time as its key, and a number as its value.",
      "To compare categories, use a bar chart.",
    );
  }
  const texts = choice.left((i) => !choice.isAmount(i));
  const groups = choice.groups ?? (texts.length === 1 ? texts : []);
  return { keys: [x], groups, values: choice.asValues([y]) };
}

export const needsCountries = (message: string) =>
  cannotChart(
    `A map needs one column of two-letter country codes as its key, such as DE or US. ${message}`,
    'For addresses, group by F.ip_country("ip_address"). For other categories, use a bar chart.',
  );

function mapPivot(choice: Choice, type: ChartType): Pivot {
  const isText = (i: number) => choice.family(i) === "text";
  const isNamedSo = (i: number) => isText(i) && /country/i.test(choice.columns[i].name);
  choice.keys ??= choice.take(isNamedSo, isText);
  if (choice.keys.length === 0) throw needsCountries("These rows have no text.");
  const pivot = seriesPivot(choice, type);
  if (pivot.keys.length > 1) throw needsCountries(`This one was given ${pivot.keys.length} columns.`);
  const { name, type: held } = choice.columns[pivot.keys[0]];
  if (!isText(pivot.keys[0])) throw needsCountries(`"${name}" holds ${held} values.`);
  return pivot;
}

function histogramPivot(choice: Choice): Pivot {
  checkContinuous(choice, "histogram");
  const named = choice.keys?.length ? choice.keys : (choice.values ?? []).flatMap(({ column }) => column ?? []);
  const [key] =
    named.length > 0 ? named.filter(choice.isContinuous) : choice.take(choice.isAmount, choice.isContinuous);
  if (key === undefined) {
    throw cannotChart("A histogram needs a column of numbers or times.", "To count categories, use a bar chart.");
  }
  return { keys: [key], groups: choice.groups ?? [], values: [ROW_COUNT] };
}

/** The key is a column of times, or of text, which may yet turn out to hold times. */
function timePivot(view: View, columns: readonly Column[]): Pivot {
  const time = columns.find(({ type }) => familyOf(type) === "time");
  const timed = view.keys || !time ? view : { ...view, keys: [time.name] };
  const choice = new Choice(timed, columns);
  const type = chartTypeOf(view);
  const isWeek = view.bucket === HOUR_OF_WEEK;
  // The week's two axes both come from the key.
  const pivot = isWeek ? seriesPivot(choice, { ...type, groups: "none" }) : pivotFor(view, choice);
  if (pivot.keys.length > 1 && !isWeek) throw needsTimes(view);
  if (choice.family(pivot.keys[0]) === "number" || view.top !== undefined) throw needsTimes(view);
  if (isWeek && (type.mark !== "cells" || pivot.keys.length > 1 || columns[pivot.keys[0]].type === "date")) {
    throw cannotChart(
      `The bucket "${HOUR_OF_WEEK}" is for a heat map of one timestamp, with no groups.`,
      'Write chart: "heatmap", keys: "ts".',
    );
  }
  return type.mark === "cells" ? pivot : { ...pivot, below: choice.below };
}

/** Finds the columns that a view names, and chooses whatever it leaves out. */
export const pivotOf = (view: View, columns: readonly Column[]): Pivot =>
  timeOptionOf(view) ? timePivot(view, columns) : pivotFor(view, new Choice(view, columns));

function pivotFor(view: View, choice: Choice): Pivot {
  const type = chartTypeOf(view);
  if (type.mark === "findings") checkFindings(choice.columns);
  if (type.mark === "countries") return mapPivot(choice, type);
  switch (type.keys) {
    case "none":
      return keylessPivot(choice, type);
    case "exact":
      return scatterPivot(choice);
    case "bins":
      return histogramPivot(choice);
    case "categories":
    case "buckets":
    case "scale":
      return view.top !== undefined && type.mark === "bars" ? listPivot(choice, type) : seriesPivot(choice, type);
    default:
      return unreachable(type.keys);
  }
}

export function fits(view: View, columns: readonly Column[]): boolean {
  try {
    pivotOf(view, columns);
    return true;
  } catch (error) {
    if (error instanceof BlimpError) return false;
    throw error;
  }
}
