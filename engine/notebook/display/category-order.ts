import { millisecondsOf, numberOf } from "./cells";
import type { Cell } from "./data-output";

/** A category, with the positions of its first and last rows, and how many rows it has. */
export type Found = Readonly<{ cells: readonly Cell[]; first: number; last: number; count: number }>;

const WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");
const MONTHS = "January February March April May June July August September October November December".split(" ");

/** The place of a value that has one of its own: a number, a time, a status class, a weekday or a month. Else NaN. */
function naturalPlace([cell, ...more]: readonly Cell[]): number {
  if (more.length > 0 || cell === "") return Number.NaN;
  if (cell === null) return Number.MAX_VALUE;
  if (typeof cell !== "string") return numberOf(cell);
  if (/^\dxx$/i.test(cell)) return Number(cell[0]);
  if (/^\d{4}-\d\d-\d\d/.test(cell)) return millisecondsOf(cell);
  const named = [...WEEKDAYS, ...MONTHS].findIndex((name) => cell === name || cell === name.slice(0, 3));
  return named >= 0 ? named : numberOf(cell);
}

/**
 * Rows sorted by weekday and then hour do not show the hours' order if the first day began at noon. They show it only
 * when each category's rows lie together, or when none is missing anywhere.
 */
function showOrder(found: readonly Found[]): boolean {
  const together = found.every(({ first, last, count }) => last - first + 1 === count);
  const regular = found.every(({ first, last, count }) => last - first === (count - 1) * found.length);
  const inFirstRound = found.every(({ first }) => first < found.length);
  return together || (regular && inFirstRound);
}

/** A place for each category, given from the largest down: the user's order, else their own, else as given. */
export function orderOf(found: readonly Found[], ordered: boolean, folded: boolean): number[] {
  const natural = found.map(({ cells }) => naturalPlace(cells));
  const hasNatural = !folded && !natural.some(Number.isNaN);
  if (ordered && (!hasNatural || showOrder(found))) return found.map(({ first }) => first);
  return hasNatural ? natural : found.map((_, i) => i);
}
