import { numberOf } from "../cells";
import { binnedScatter, heatMap, scatter } from "./grid-chart";
import type { Canvas, Drawing } from "./layers";
import type { Axis, Model } from "./model";
import { pieChart } from "./pie-chart";
import { rankedChart } from "./ranked-chart";
import { seriesChart } from "./series-chart";

/** Hours, years and the like read from left to right. Names, statuses and rankings read better as a list. */
function isSequence({ scale, slots, statuses, fields }: Axis): boolean {
  if (scale !== "category") return true;
  const numbers = slots.map(({ cells }) => numberOf(cells[0]));
  return (
    fields.length === 1 && !statuses && numbers.length > 2 && numbers.every((n, i) => i === 0 || n > numbers[i - 1])
  );
}

/** The Vega-Lite specification for a chart, or undefined if it has nothing to draw. */
export function draw(model: Model, canvas: Canvas): Drawing | undefined {
  if (model.keys.slots.length === 0 || model.keys.fields.length === 0 || model.series.length === 0) return undefined;
  switch (model.output.view.chart) {
    case "pie":
      return pieChart(model, canvas);
    case "heatmap":
      return heatMap(model, canvas);
    case "scatter":
      return model.groups.scale === "number" ? binnedScatter(model, canvas) : scatter(model, canvas);
    case "bar":
      return isSequence(model.keys) ? seriesChart(model, canvas) : rankedChart(model, canvas);
    default:
      return seriesChart(model, canvas);
  }
}
