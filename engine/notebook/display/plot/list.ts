import { numberOf } from "../cells";
import { chartTypeOf } from "../chart-types";
import { addsUp, firstOf } from "../top-list";
import { type Axis, type Model, modelOf } from "./model";

// Which bar charts lie on their side, and which of those are plain lists.

/** Hours, years and the like read from left to right. Names, statuses and rankings read better as a list. */
function isSequence({ scale, slots, statuses, fields }: Axis): boolean {
  if (scale !== "category") return true;
  const numbers = slots.map(({ cells }) => numberOf(cells[0]));
  return (
    fields.length === 1 && !statuses && numbers.length > 2 && numbers.every((n, i) => i === 0 || n > numbers[i - 1])
  );
}

/** Horizontal bars fit any width. Other charts need room for their axes. */
export function isRanked({ output: { view }, keys }: Model): boolean {
  return chartTypeOf(view).mark === "bars" && (view.top !== undefined || !isSequence(keys));
}

/** One bar for each category. In a top list, further values are only figures beside it. */
export function isList(model: Model): boolean {
  const { output, groups, values } = model;
  return isRanked(model) && groups.fields.length === 0 && (values.length === 1 || output.view.top !== undefined);
}

/** How many keys the list beside a map has a row for. */
export const LISTED_BESIDE_MAP = 10;

/** A map's largest keys, and all the others as one. */
export const listedModel = ({ output, chart }: Model) => modelOf(output, firstOf(chart, LISTED_BESIDE_MAP));

/** Each category's share of the whole, if there is a whole: the first rows of a query are not one. */
export function sharesOf(model: Model): number[] | undefined {
  const { output, keys, values, series } = model;
  if (output.limited || !addsUp(values[0].field, output)) return undefined;
  const amounts = keys.slots.map((_, key) => numberOf(model.cellAt(key, series[0])) || 0);
  const whole = amounts.reduce((sum, amount) => sum + amount, 0);
  return whole > 0 && amounts.every((amount) => amount >= 0) ? amounts.map((amount) => amount / whole) : undefined;
}
