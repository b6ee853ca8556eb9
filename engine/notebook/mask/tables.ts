import { kindOf } from "../../core/plan/origin";
import { familyOf, isShortened } from "../display/cells";
import { chartTypeOf } from "../display/chart-types";
import type {
  Chart,
  ChartField,
  DataOutput,
  Measure,
  PointCell,
  TableFilter,
  VegaOutput,
  View,
} from "../display/data-output";
import { filteredColumn, withFilters } from "../display/table-filters";
import type { Output } from "../document/output";
import { ColumnMasker, keptApart } from "./columns";
import type { ValueMasker } from "./values";

const isText = (type: string) => familyOf(type) === "text" && type !== "boolean";

/** Masks what `z.show` or `z.vega` saved. */
export class TableMasker<T extends DataOutput | VegaOutput> {
  private readonly columns: ColumnMasker;

  constructor(
    private readonly output: T,
    values: ValueMasker,
  ) {
    const columns = output.columns.map(({ name, type }) => ({ name, isText: isText(type) }));
    this.columns = new ColumnMasker(columns, output.origins, values);
  }

  rename = (name: string): string =>
    this.columns.names[this.output.columns.findIndex((column) => column.name === name)] ?? this.columns.heading(name);

  table(): T {
    const { output, columns } = this;
    const cellsOf = (row: T["rows"][number]) =>
      row.map((cell, i) => this.cell(cell, i, output.columns[i]?.type ?? "string", (at) => row[at]));
    return {
      ...output,
      columns: output.columns.map((column, i) => ({
        ...column,
        name: columns.names[i],
        type: this.becomesText(i, column.type) ? "string" : this.typeOf(column.type),
      })),
      origins: columns.saved(),
      rows: output.rows.map(cellsOf),
    };
  }

  /** Nothing, if the chart places or measures its marks by a personal number or time, as no pseudonym can. */
  chart({ fields, points, below, trend, ...rest }: Chart, view: View): Chart | undefined {
    const { mark, keys } = chartTypeOf(view);
    const isHidden = ({ column, type, aggregate }: ChartField) =>
      column !== undefined && aggregate !== "count" && this.becomesText(column, type);
    const isLabel = ({ role, binWidth, step, strays, part }: ChartField) =>
      mark === "figures" || (role !== "value" && !binWidth && !step && !strays && !part && keys !== "exact");
    if (fields.some((field) => isHidden(field) && !isLabel(field))) return undefined;
    const maskers = fields.map(({ column, type, aggregate }) => {
      const apart = keptApart();
      return (cell: PointCell, point: readonly PointCell[]): PointCell => {
        if (column === undefined || aggregate === "count") return cell;
        const masked = this.cell(
          cell,
          column,
          type,
          (at) => point[fields.findIndex((field) => field.column === at && !field.aggregate)],
        );
        return typeof masked === "string" && isText(type) ? apart(String(cell), masked) : masked;
      };
    });
    return {
      ...rest,
      ...(trend?.origin === "plain" && {
        trend: { ...trend, series: fields.map((field, i) => (isHidden(field) ? [] : (trend.series[i] ?? []))) },
      }),
      ...(below && { below: this.chart(below, view) }),
      fields: fields
        .map((field) => (isHidden(field) ? { ...field, type: "string", pattern: undefined } : field))
        .map((field) => (field.label ? { ...field, label: this.rename(field.label) } : field)),
      points: points.map((point) => point.map((cell, i) => maskers[i](cell, point))),
    };
  }

  /** Part of a name or of an address has no pseudonym, so a filter on anything personal keeps only its column. */
  filter(each: TableFilter): TableFilter {
    const index = filteredColumn(each, this.output.columns);
    if (index < 0) return { test: "masked", value: null };
    const column = { name: this.columns.names[index], index };
    const text = isShortened(each.value) ? each.value.start : String(each.value);
    const isPlain = kindOf(this.columns.origins[index] ?? "private") === "plain" && !this.output.origins?.labelled;
    return isPlain && this.columns.heading(text) === text
      ? { ...each, column }
      : { test: "masked", column, value: null };
  }

  /** A struct's type lists its fields, which a pivot may have named. */
  private typeOf = (type: string) => (type.includes("struct<") ? this.columns.heading(type) : type);

  /** A number or a time that is personal, such as a user's id, gets a pseudonym like any other value. */
  private becomesText(column: number, type: string): boolean {
    const kind = kindOf(this.columns.origins[column] ?? "private");
    return familyOf(type) !== "text" && kind !== "plain" && kind !== "untraced";
  }

  private cell<C extends PointCell>(
    cell: C,
    column: number,
    type: string,
    beside: (column: number) => unknown,
  ): C | string | { start: string } {
    if (cell === null || typeof cell === "boolean") return cell;
    if (typeof cell === "object")
      return "start" in cell ? { start: this.columns.cell(cell.start, column, beside, true) } : cell;
    return isText(type) || this.becomesText(column, type) ? this.columns.cell(String(cell), column, beside) : cell;
  }
}

/** Its filters are left out, since only an output knows which of them are personal. */
export function renamedView(view: View, rename: (name: string) => string): View {
  const { keys, groups, values, below, trend } = view;
  const renamed = ({ column, label, ...rest }: Measure): Measure => ({
    ...(column !== undefined && { column: rename(column) }),
    ...rest,
    ...(label !== undefined && { label: rename(label) }),
  });
  return {
    ...withFilters(view, []),
    ...(keys && { keys: keys.map(rename) }),
    ...(trend && { trend: rename(trend) }),
    ...(groups && { groups: groups.map(rename) }),
    ...(values && { values: values.map(renamed) }),
    ...(below && { below: below.map(renamed) }),
  };
}

export function maskData(output: DataOutput, masker: TableMasker<DataOutput>): Output {
  const { chart: _, ...table } = masker.table();
  const filters = (output.view.filters ?? []).map((each) => masker.filter(each));
  const view = withFilters(renamedView(output.view, masker.rename), filters);
  if (!output.chart) return { ...table, view };
  const chart = masker.chart(output.chart, output.view);
  if (chart) return { ...table, view, chart };
  if (table.rows.length > 0) return { ...table, view: { chart: "table" }, matched: undefined };
  const message = "This chart was left out of the share: it plots numbers or times that could identify visitors.";
  return { kind: "warning", code: "CHART_MASKED", message };
}
