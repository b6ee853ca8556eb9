import type { ChartKind } from "../display/chart-types";
import { AGGREGATES, type Column, type View } from "../display/data-output";
import type { Graph } from "./note";

const CHARTS = new Map<string | undefined, ChartKind>([
  ["multiBarChart", "bar"],
  ["pieChart", "pie"],
  ["stackedAreaChart", "area"],
  ["lineChart", "line"],
  ["scatterChart", "scatter"],
]);

function scatterView({ setting, scatter }: Graph): View {
  const { xAxis, yAxis, group } = setting?.scatterChart ?? scatter ?? {};
  return {
    chart: "scatter",
    ...(xAxis && { keys: [xAxis.name] }),
    ...(yAxis && { values: [{ column: yAxis.name }] }),
    ...(group && { groups: [group.name] }),
  };
}

/** A chart's settings as a view, or null for a table. `columns` are those of the saved result, if there is one. */
export function importedView(graph: Graph | undefined, columns: readonly Column[] = []): View | null {
  const chart = CHARTS.get(graph?.mode);
  if (!graph || !chart) return null;
  if (chart === "scatter") return scatterView(graph);
  const { groups = [], setting } = graph;
  // Until the user chooses, Zeppelin sums the second column by the first.
  const chosen = Boolean(graph.keys?.length || graph.values?.length);
  const keys = chosen ? (graph.keys ?? []) : columns.slice(0, 1);
  const values = (chosen ? (graph.values ?? []) : columns.slice(1, 2).map(({ name }) => ({ name, aggr: "sum" }))).map(
    ({ name, aggr }) => ({ column: name, aggregate: AGGREGATES.find((known) => known === aggr) ?? "sum" }),
  );
  return {
    chart,
    ...(keys.length > 0 && { keys: keys.map(({ name }) => name), groups: groups.map(({ name }) => name) }),
    ...(values.length > 0 && { values }),
    ...(chart === "bar" && { stacked: setting?.multiBarChart?.stacked ?? false }),
    ...(chart === "area" && { stacked: true }),
  };
}
