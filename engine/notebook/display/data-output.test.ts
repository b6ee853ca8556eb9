import * as v from "valibot";
import { expect, test } from "vitest";
import { DataOutputSchema, VegaOutputSchema } from "./data-output";
import saved from "./fixtures/outputs-v1.json";

const [table, chart, vega] = saved;

test("version 1 opens with nothing lost", () => {
  expect([v.parse(DataOutputSchema, table), v.parse(DataOutputSchema, chart), v.parse(VegaOutputSchema, vega)]).toEqual(
    saved,
  );
});

test.each([
  ["a later version", { ...table, version: 2 }],
  ["an unknown chart", { ...table, view: { chart: "globe" } }],
  ["a cell that is a list", { ...table, rows: [[[1]]] }],
  ["a point with a cell missing", { ...chart, chart: { ...chart.chart, points: [["GET"]] } }],
])("%s is refused", (_, output) => {
  expect(v.is(DataOutputSchema, output)).toBe(false);
});
