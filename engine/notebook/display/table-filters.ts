import { column, filter } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { mapParts } from "../../core/plan/expr-walk";
import { sameName } from "../../core/plan/names";
import type { Query } from "../../core/plan/plan";
import { parsePeriod } from "../../core/time/period";
import { zoneOf } from "../../core/time/zone";
import { familyOf } from "./cells";
import { all, type Condition, conditionExpr, conditionTest, is, not, parseFilter, searchCondition } from "./conditions";
import type { Column, DataOutput, TableFilter, View } from "./data-output";
import { countText, plainText } from "./format";
import { visibleText } from "./lines/pieces";
import { lastingPlan } from "./source";

// A table's search and filters. They go with it when it is made a chart, and are then saved in the chart's view.

type Table = Pick<DataOutput, "columns" | "timeZone">;

export const searchFilter = (text: string): TableFilter => ({ test: "contains", value: text });

export const isSearch = ({ test, column }: TableFilter) => test === "contains" && column === undefined;

/** The index of a filter's column, or -1. The name decides, and the index only among columns that share it. */
export function filteredColumn({ column }: TableFilter, columns: readonly Column[]): number {
  if (!column) return -1;
  return columns[column.index]?.name === column.name
    ? column.index
    : columns.findIndex(({ name }) => name === column.name);
}

/** Undefined if the filter was masked, or no longer fits the columns. */
export function filterCondition(each: TableFilter, { columns, timeZone }: Table): Condition | undefined {
  const { test, value } = each;
  if (isSearch(each)) return searchCondition(String(value), columns);
  const column = filteredColumn(each, columns);
  if (column < 0 || test === "masked") return undefined;
  if (test === "typed") return parseFilter(String(value), column, columns[column].type, timeZone);
  if (test === "contains") return { kind: "contains", column, text: String(value) };
  return test === "is" ? is(column, value) : not(is(column, value));
}

export const usableFilters = (filters: readonly TableFilter[] = [], table: Table): TableFilter[] =>
  filters.filter((each) => filterCondition(each, table));

/** What a row must meet to pass the filters that can be used, if there are any. */
export function filtersCondition(filters: readonly TableFilter[] = [], table: Table): Condition | undefined {
  const conditions = filters.flatMap((each) => filterCondition(each, table) ?? []);
  return conditions.length > 0 ? all(conditions) : undefined;
}

/** Typed text is shown as it was typed, with the test that a bare value stands for. */
function typedWords(text: string, type: string): string {
  const [, negated, rest] = /^\s*(!?)\s*(.*)$/s.exec(text) as RegExpExecArray;
  if (/^[<>=]/.test(rest) || rest === "null") return text;
  const isEquality = familyOf(type) === "number" || (familyOf(type) === "time" && parsePeriod(rest, zoneOf("UTC")));
  if (isEquality) return `${negated ? "≠" : "="} ${rest}`;
  return `${negated ? "lacks" : "has"} ${rest}`;
}

/** A filter as its chip reads: `status` and `>= 500`. */
export function filterWords(each: TableFilter, { columns, timeZone }: Table): { subject: string; text: string } {
  const type = columns[filteredColumn(each, columns)]?.type ?? "string";
  const value = plainText(each.value, type, timeZone);
  const typed = each.test === "typed" ? typedWords(String(each.value), type) : value;
  const texts = { typed, contains: `has ${value}`, is: `= ${value}`, isNot: `≠ ${value}`, masked: "(masked)" };
  return { subject: each.column?.name ?? "any column", text: texts[each.test] };
}

/** "Filtered to 714 of 5,000 rows". */
export const matchedText = ({ matched = 0, total }: DataOutput) =>
  `Filtered to ${countText(matched)} of ${countText(total)} ${total === 1 ? "row" : "rows"}`;

/** All that a filtered chart must say about itself, in one line. */
export function filtersCaption(output: DataOutput): string | undefined {
  const words = output.view.filters?.map((each) => filterWords(each, output));
  return (
    words && visibleText(`${matchedText(output)}: ${words.map(({ subject, text }) => `${subject} ${text}`).join(", ")}`)
  );
}

export function withFilters({ filters: _, ...view }: View, filters: TableFilter[]): View {
  return filters.length > 0 ? { ...view, filters } : view;
}

/** The rows that pass a view's filters, as an output of their own. Until they are charted, `total` may be too large. */
export function filteredOutput({ matched, ...output }: DataOutput): DataOutput {
  const { columns, timeZone, view } = output;
  const where = filtersCondition(view.filters, output);
  // Which rows a masked filter let through is not known.
  const isKnown = usableFilters(view.filters, output).length === view.filters?.length;
  const rows = where && isKnown ? output.rows.filter(conditionTest(where, columns, timeZone)) : [];
  const total = matched ?? (output.rows.length >= output.total ? rows.length : output.total);
  return { ...output, view: withFilters(view, []), rows, total };
}

/** A chart of time looks for the filters on its column by name, to tell which range is in view. */
function byName(expr: Expr, columns: readonly Column[]): Expr {
  if (expr.kind !== "columnAt") return mapParts(expr, (part) => byName(part, columns));
  const { name } = columns[expr.index];
  return columns.filter((other) => sameName(other.name, name)).length === 1 ? column(name) : expr;
}

/** The query for those rows, from which their source rows, Keep and Exclude follow as from any other. */
export function filteredQuery(query: Query, output: DataOutput): Query {
  const where = filtersCondition(output.view.filters, output);
  if (!where) return query;
  const condition = byName(conditionExpr(where, output.columns), output.columns);
  return { ...query, plan: filter(lastingPlan(query.plan), condition) };
}
