import { unreachable } from "../../../core/plan/errors";
import { numberOf } from "../cells";
import { chartTypeOf } from "../chart-types";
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

/** A list of bars wraps its labels, and so fits any width. Other charts need room for their axes. */
export const isRanked = (model: Model) => chartTypeOf(model.output.view).mark === "bars" && !isSequence(model.keys);

/** The Vega-Lite specification for a chart, or undefined if it has nothing to draw. */
export function draw(model: Model, canvas: Canvas): Drawing | undefined {
  if (model.keys.slots.length === 0 || model.keys.fields.length === 0 || model.series.length === 0) return undefined;
  const { mark } = chartTypeOf(model.output.view);
  switch (mark) {
    case "ring":
      return pieChart(model, canvas);
    case "cells":
      return heatMap(model, canvas);
    case "dots":
      return model.groups.scale === "number" ? binnedScatter(model, canvas) : scatter(model, canvas);
    case "bars":
      return isRanked(model) ? rankedChart(model, canvas) : seriesChart(model, canvas);
    case "touching bars":
    case "line":
    case "area":
      return seriesChart(model, canvas);
    // The page lays these out itself.
    case "table":
    case "figures":
      return undefined;
    default:
      return unreachable(mark);
  }
}
