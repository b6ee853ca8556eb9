import { unreachable } from "../../../core/plan/errors";
import { chartTypeOf } from "../chart-types";
import { binnedScatter, heatMap, scatter } from "./grid-chart";
import type { Canvas, Drawing } from "./layers";
import { isList, isRanked } from "./list";
import { listChart } from "./list-chart";
import { mapChart } from "./map-chart";
import type { Model } from "./model";
import { pieChart } from "./pie-chart";
import { rankedChart } from "./ranked-chart";
import { seriesChart } from "./series-chart";

/** The Vega-Lite specification for a chart, or undefined if it has nothing to draw. */
export function draw(model: Model, canvas: Canvas): Drawing | undefined {
  if (model.keys.slots.length === 0 || model.keys.fields.length === 0 || model.series.length === 0) return undefined;
  const { mark } = chartTypeOf(model.output.view);
  switch (mark) {
    case "ring":
      return pieChart(model, canvas);
    case "cells":
      return heatMap(model, canvas);
    case "countries":
      return mapChart(model, canvas);
    case "dots":
      return model.groups.scale === "number" ? binnedScatter(model, canvas) : scatter(model, canvas);
    case "bars":
      if (isList(model)) return listChart(model, canvas);
      return isRanked(model) ? rankedChart(model, canvas) : seriesChart(model, canvas);
    case "touching bars":
    case "line":
    case "area":
      return seriesChart(model, canvas);
    // The page lays these out itself.
    case "table":
    case "figures":
    case "cards":
    case "findings":
      return undefined;
    default:
      return unreachable(mark);
  }
}
