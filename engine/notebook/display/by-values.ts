import {
  aggregate,
  alias,
  allOf,
  ascending,
  call,
  column,
  filter,
  isNotTrue,
  limit,
  sort,
  typedLiteral,
} from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import type { Rows } from "../../core/ports/backend";
import { anyOf } from "./expressions";
import type { Runner } from "./source";

// Where a condition on a result cannot be said over its input, the result is run to find which values it has.

/** Up to this many values are written out. More take a join, which a filter cannot hold. */
export const MOST_VALUES = 500;

export const keyNames = (keys: readonly Expr[]) => keys.map((_, i) => `_group_key_${i}`);

/** The rows of `plan` that meet all the `conditions`. */
export type Chosen = Readonly<{ plan: Plan; conditions: readonly Expr[] }>;

export const rowsOf = ({ plan, conditions }: Chosen) =>
  conditions.length > 0 ? filter(plan, allOf(conditions)) : plan;

const matching = (keys: readonly Expr[], values: readonly Expr[]) =>
  allOf(keys.map((key, i) => call("<=>", key, values[i])));

const isAmong = (keys: readonly Expr[], { schema, rows }: Rows) =>
  anyOf(
    rows.map((row) =>
      matching(
        keys,
        row.map((value, i) => typedLiteral(value, schema[i].type)),
      ),
    ),
  );

/** The rows of windows of time lie between the first start and the last end, which a filter can say. */
async function windowRanges(keys: readonly Expr[], wanted: Plan, runner: Runner): Promise<Expr[]> {
  const index = keys.findIndex((key) => key.kind === "call" && key.name === "window");
  const key = keys[index];
  if (key?.kind !== "call") return [];
  const bound = (name: string): Expr => ({ kind: "column", parts: [keyNames(keys)[index], name] });
  const { schema, rows } = await runner.collect(
    aggregate(wanted, [], [call("min", bound("start")), call("max", bound("end"))]),
  );
  return [">=", "<"].map((operator, i) => call(operator, key.args[0], typedLiteral(rows[0][i], schema[i].type)));
}

/**
 * Narrows `known` to the rows whose `keys` have values that `picked` has, under `keyNames`. It adds nothing if they all
 * do, and otherwise the shorter list: of the values that are picked, or of those that are not.
 */
export async function byValues(known: Chosen, keys: readonly Expr[], picked: Plan, runner: Runner) {
  const names = keyNames(keys);
  const wanted = aggregate(picked, names.map(column), []);
  const ranges = await windowRanges(keys, wanted, runner);
  const { plan, conditions } = { ...known, conditions: [...known.conditions, ...ranges] };
  const own = names.map((name) => `${name}_own`);
  const present = aggregate(
    rowsOf({ plan, conditions }),
    keys.map((key, i) => alias(key, own[i])),
    [],
  );
  const on = matching(own.map(column), names.map(column));
  const firstOf = (values: Plan, by: readonly string[]) =>
    runner.collect(limit(sort(values, by.map(column).map(ascending)), MOST_VALUES + 1));

  const missed = await firstOf({ kind: "join", type: "anti", left: present, right: wanted, on }, own);
  if (missed.rows.length === 0) return { plan, conditions, isListed: false };
  const listed = await firstOf(wanted, names);
  if (Math.min(listed.rows.length, missed.rows.length) > MOST_VALUES) {
    const join: Plan = { kind: "join", type: "semi", left: plan, right: wanted, on: matching(keys, names.map(column)) };
    return { plan: join, conditions, isListed: true };
  }
  const list = listed.rows.length <= missed.rows.length ? isAmong(keys, listed) : isNotTrue(isAmong(keys, missed));
  return { plan, conditions: [...conditions, list], isListed: true };
}
