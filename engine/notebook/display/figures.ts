// A row of figures, as it is read.

import { familyOf, numberOf } from "./cells";
import { amountName, isLabel } from "./column-names";
import { all } from "./conditions";
import type { Chart, DataOutput } from "./data-output";
import { exactText, figureText, plainText, shareText } from "./format";
import type { Picked } from "./plot/describe";
import { measuredValue } from "./plot/model";
import { rangeLabel } from "./plot/time-labels";

export type Figure = Readonly<{
  name: string;
  text: string;
  /** An amount in full. Words and labels have none. */
  exact?: string;
  /** From a column named as this one is, with `_percent` after it. */
  percent?: string;
  trend?: readonly (number | null)[];
  picked: Picked;
}>;

export function figuresOf(output: DataOutput, chart: Chart): Figure[] {
  const values = chart.fields.map((field) => measuredValue(field, output, chart.merged));
  const titles = values.map(({ title }) => title);
  const cells = chart.points[0] ?? [];
  return values.flatMap(({ field, title, unit }, at) => {
    if (titles.some((other) => title === `${other}_percent`)) return [];
    const cell = cells[at] ?? null;
    const isAmount = cell === null || (familyOf(field.type) === "number" && !isLabel(title));
    const percent = numberOf(cells[titles.indexOf(`${title}_percent`)] ?? null);
    const name = amountName(title);
    return {
      name,
      text: isAmount ? figureText(cell, field.type, unit) : plainText(cell, field.type, output.timeZone),
      exact: isAmount ? exactText(cell, field.type, unit) : undefined,
      percent: Number.isFinite(percent) ? shareText(percent / 100) : undefined,
      trend: chart.trend?.series[at],
      picked: { label: name, where: all([]), value: field.column },
    };
  });
}

const UNITS = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
  ["second", 1],
] as const;

/** In its two largest units: "3 days 11 hours". */
function durationText(milliseconds: number): string {
  let seconds = Math.round(milliseconds / 1000);
  const parts = UNITS.map(([unit, length]) => {
    const count = Math.floor(seconds / length);
    seconds -= count * length;
    return count > 0 ? `${count} ${unit}${count === 1 ? "" : "s"}` : "";
  });
  const first = parts.findIndex(Boolean);
  return first < 0
    ? "under a second"
    : parts
        .slice(first, first + 2)
        .join(" ")
        .trim();
}

/** What a reader must know of the figures' times. */
export function figureNotes({ timeZone }: DataOutput, { fields, trend }: Chart): string[] {
  if (trend) {
    const { from, to } = trend;
    return [`${rangeLabel(from, to, undefined, timeZone)} ${timeZone}`, durationText(to - from)];
  }
  return fields.some(({ type }) => type === "timestamp") ? [`Times in ${timeZone}`] : [];
}
