// Charts that gather rows, as a terminal shows them. Their own rows would not say what they do.

import { showsNothing } from "../document/output";
import { numberOf } from "./cells";
import { countryName } from "./countries";
import type { Chart, DataOutput } from "./data-output";
import { cardsText } from "./fields";
import { findingsText } from "./findings-text";
import { countText, plainText, shareText } from "./format";
import { notesOf } from "./plot/describe";
import { sharesOf } from "./plot/list";
import { columnOf, filledCell, heatAt, modelOf } from "./plot/model";
import { escaped, grid } from "./print";
import { addsUp, categoryCounts, firstOf, isTopList } from "./top-list";

const tableText = (names: readonly string[], rows: string[][]) =>
  `${grid(names.map(escaped), rows, false).join("\n")}\n\n`;

/** The rows that the page shows, with their values in full. */
function listText(output: DataOutput, saved: Chart, top: number): string {
  const chart = firstOf(saved, top);
  const model = modelOf(output, chart);
  const shares = sharesOf(model);
  const { saved: shown, all } = categoryCounts(chart);
  const rows = chart.points.map((point, row) => {
    const cells = chart.fields.map((field, i) => {
      if (row < shown || (field.role === "value" && addsUp(field, output))) {
        return escaped(plainText(point[i], field.type, output.timeZone));
      }
      return i === 0 ? `other (${countText(all - shown)} more)` : "";
    });
    return shares ? [...cells, shareText(shares[row])] : cells;
  });
  const keys = model.keys.fields.map((field) => columnOf(field, output).name);
  const names = [...keys, ...model.values.map(({ title }) => title), ...(shares ? ["share"] : [])];
  return tableText(names, rows);
}

/** Every key of a map, from the largest down, with its country's name. */
function countriesText(output: DataOutput, chart: Chart): string {
  const model = modelOf(output, chart);
  const shares = sharesOf(model);
  const rows = chart.points.map((point, row) => {
    const [code, amount] = point.map((cell, i) => escaped(plainText(cell, chart.fields[i].type, output.timeZone)));
    return [code, countryName(point[0]) ?? "", amount, ...(shares ? [shareText(shares[row])] : [])];
  });
  return tableText([model.keys.title, "name", model.values[0].title, ...(shares ? ["share"] : [])], rows);
}

/** A row for each bucket, and a column for each series, those below the chart too. */
function bucketsText(output: DataOutput, chart: Chart): string {
  const model = modelOf(output, chart);
  const columns = [model, model.below ?? []].flat().flatMap((each) => each.series.map((series) => ({ each, series })));
  const rows = model.keys.slots.map(({ label }, key) => [
    escaped(label),
    ...columns.map(({ each, series }) => {
      const amount = chart.hours ? heatAt(each, key, series) : numberOf(filledCell(each, key, series));
      return Number.isNaN(amount) ? "" : String(Number(amount.toFixed(4)));
    }),
  ]);
  const notes = escaped(notesOf(model).join(". "));
  return `${notes}\n${tableText([model.keys.title, ...columns.map(({ series }) => series.label)], rows)}`;
}

/** The text of findings, fields, a map, a top list or a chart with a `bucket`, which is empty if it has nothing to show. Else undefined. */
export function chartText(output: DataOutput): string | undefined {
  const { view, chart } = output;
  if (view.chart === "findings") return findingsText(output);
  if (view.chart === "fields") return cardsText(output);
  if (!chart) return undefined;
  if (showsNothing(output)) return "";
  if (view.chart === "map") return countriesText(output, chart);
  if (view.top !== undefined && isTopList(view, chart)) return listText(output, chart, view.top);
  return view.bucket === undefined ? undefined : bucketsText(output, chart);
}
