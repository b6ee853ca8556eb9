import { familyOf, numberOf } from "../../display/cells";
import { chartTypeOf } from "../../display/chart-types";
import type { DataOutput } from "../../display/data-output";
import { figuresOf } from "../../display/figures";
import { type Picked, pickMark, pickRange, pickRow, pickStrays } from "../../display/plot/describe";
import { isList } from "../../display/plot/list";
import { filledCell, type Model, modelOf } from "../../display/plot/model";
import { addsUp, firstOf, isTopList } from "../../display/top-list";

/** Something that can be clicked, and the figures that it shows, by name. */
export type Mark = Readonly<{ picked: Picked; figures: Readonly<Record<string, number>> }>;

function chartMarks(model: Model): Mark[] {
  const { keys, series, values, below, output } = model;
  const figuresAt = (of: Model, key: number) =>
    Object.fromEntries(of.series.map((one) => [of.values[one.value].title, numberOf(filledCell(of, key, one))]));
  const marks = keys.slots.flatMap(({ other }, key) =>
    (isList(model) ? series.slice(0, 1) : series).map((one, index): Mark => {
      const { title, field } = values[one.value];
      const figures = other && !addsUp(field, output) ? {} : { [title]: numberOf(filledCell(model, key, one)) };
      return { picked: pickMark(model, { key, series: index }), figures };
    }),
  );
  const lines = below
    ? keys.slots.map((_, key) => ({ picked: pickMark(model, { key }), figures: figuresAt(below, key) }))
    : [];
  const strays = pickStrays(model);
  const [{ title, additive }] = values;
  const extras: Mark[] = strays ? [{ picked: strays, figures: { requests: strays.count } }] : [];
  if (keys.scale !== "category" && additive && values.length === 1 && keys.slots.length > 2) {
    const brushed = [1, 2].flatMap((key) => series.map((one) => numberOf(filledCell(model, key, one))));
    extras.push({ picked: pickRange(model, 1, 2), figures: { [title]: brushed.reduce((a, b) => a + b) } });
  }
  return [...lines, ...marks, ...extras];
}

/** Every mark of an output, as the page picks it. A top list shows `count` rows. */
export function marksOf(output: DataOutput, count = output.view.top ?? 0): Mark[] {
  const { chart, view, columns, rows } = output;
  if (!chart) {
    const last = columns.findLastIndex(({ type }) => familyOf(type) === "number");
    return rows.map((row) => ({
      picked: pickRow(output, row, columns.length - 1),
      figures: { [columns[last].name]: numberOf(row[last]) },
    }));
  }
  if (chartTypeOf(view).mark !== "figures")
    return chartMarks(modelOf(output, isTopList(view, chart) ? firstOf(chart, count) : chart));
  return figuresOf(output, chart).map(({ picked }) => {
    const at = chart.fields.findIndex((field) => field.column === picked.value);
    return { picked, figures: { [columns[picked.value ?? 0].name]: numberOf(chart.points[0][at]) } };
  });
}
