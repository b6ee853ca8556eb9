import { ascending, columnAt, descending } from "../../core/plan/build";
import type { SortKey } from "../../core/plan/expr";
import { isPlainObject, needCount, needOptions, wrongArgument } from "./arguments";
import { type ColumnOrName, sortKeyOf } from "./column";

type SortOptions = { ascending?: boolean | readonly (boolean | 0 | 1)[] };

/** Columns, or their positions from 1, and perhaps options last. */
export type SortArguments = readonly (ColumnOrName | number | readonly ColumnOrName[] | SortOptions)[];

/** @internal */
export function sortKeys(args: SortArguments): SortKey[] {
  const last = args.at(-1);
  const options = isPlainObject(last) ? needOptions("sort()", last as SortOptions, ["ascending"]) : undefined;
  const keys = (options ? args.slice(0, -1) : args).flat().map(keyOf);
  if (keys.length === 0) throw wrongArgument("sort()", "at least one column", undefined);
  const upward = options?.ascending ?? true;
  const flags: unknown[] = Array.isArray(upward) ? upward : keys.map(() => upward);
  if (flags.length !== keys.length || !flags.every((flag) => [true, false, 0, 1].includes(flag as boolean))) {
    throw wrongArgument("sort()'s ascending", "true or false, or one of them for each column", upward);
  }
  return keys.map((key, index) => (flags[index] ? key : descending(key.expr)));
}

function keyOf(column: unknown): SortKey {
  if (typeof column !== "number") return sortKeyOf("sort()", column);
  return (column < 0 ? descending : ascending)(columnAt(needCount("sort()", Math.abs(column), 1) - 1));
}
