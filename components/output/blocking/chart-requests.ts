import { formatCount } from "@/components/ui";
import { addressColumns, chartedCells } from "@/engine/notebook/blocking/address-columns";
import type { Subject } from "@/engine/notebook/blocking/inquiry";
import type { Chart } from "@/engine/notebook/display/data-output";
import type { BlockListRequest } from "./use-block-list";

/** The block lists that a chart with a key of addresses offers: of those that it shows, and of all if there are more. */
export function chartRequests(chart: Chart, source: Omit<Subject, "column">): (BlockListRequest & { label: string })[] {
  const columns = addressColumns(source.output);
  const key = chart.fields.find(({ role, column = -1 }) => role === "key" && columns.includes(column));
  if (key?.column === undefined) return [];
  const subject = { ...source, column: key.column };
  const { name } = source.output.columns[key.column];
  const all = { subject, scope: `From ${name}, in all the rows behind the chart.` };
  if (key.categories === undefined) return [{ ...all, label: "Copy as block list" }];
  const cells = chartedCells(chart, key.column);
  const shown = formatCount(cells.length);
  return [
    {
      label: `Copy as block list: the ${shown} shown`,
      subject: { ...subject, cells },
      scope: `From ${name}, in the ${shown} rows that the chart shows. Those under “other” are not included.`,
    },
    { ...all, label: `Copy as block list: all ${formatCount(key.categories)}` },
  ];
}
