import type { Chart, DataOutput } from "./data-output";
import { countText, plainText, shareText } from "./format";
import { sharesOf } from "./plot/list";
import { columnOf, modelOf } from "./plot/model";
import { escaped, grid } from "./print";
import { addsUp, categoryCounts, firstOf } from "./top-list";

/** A top list as a terminal shows it: a table of the rows that the page shows, with their values in full. */
export function listText(output: DataOutput, saved: Chart, top: number): string {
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
  return `${grid(names.map(escaped), rows, false).join("\n")}\n\n`;
}
