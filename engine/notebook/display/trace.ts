import { allOf, columnAt, filter } from "../../core/plan/build";
import type { Plan, Query } from "../../core/plan/plan";
import type { Backend, Job } from "../../core/ports/backend";
import { windowRow } from "../explore/window-rows";
import { rowsOf } from "./by-values";
import { withOrigin } from "./carry";
import { type Condition, conditionExpr } from "./conditions";
import type { Column } from "./data-output";
import { conjunctsOf } from "./expressions";
import type { FindingScope } from "./findings";
import { findingRows } from "./findings-query";
import { isSummary } from "./lineage";
import { type MarkRows, rowsBelow } from "./mark-rows";
import { lastingPlan, Runner } from "./source";
import { isInside } from "./time-range";

/**
 * Some rows of an output. `value` is the column that was measured, if one was. An `empty` place has no row to draw.
 * A `finding` stands for the requests that it is about.
 */
export type Selection = Readonly<{ where: Condition; value?: number; empty?: boolean; finding?: FindingScope }>;

/** A selection among the rows of the result itself, from where it is followed back. */
export function selectedRows(plan: Plan, columns: readonly Column[], { where, value, empty }: Selection): MarkRows {
  const measure = value === undefined ? undefined : columnAt(value);
  return { plan, conditions: conjunctsOf(conditionExpr(where, columns)), measure, mayBeEmpty: empty };
}

/** A grouping of grouped rows goes down one level at a time. */
async function sourceRows(selected: MarkRows, runner: Runner): Promise<Plan> {
  if (isSummary(selected.plan)) {
    for await (const rows of rowsBelow(selected, runner)) if (rows.wereGrouped) return rowsOf(rows);
  }
  return rowsOf({ ...selected, plan: lastingPlan(selected.plan) });
}

/** The query for exactly the source rows behind a selection. Fails with `CANNOT_TRACE`, and why, if there is none. */
export async function rowsBehind(
  { plan, settings }: Query,
  columns: readonly Column[],
  selection: Selection,
  backend: Backend,
  job?: Job,
): Promise<Query> {
  const runner = new Runner(backend, settings, job);
  if (selection.finding) {
    const { rows, time, match } = findingRows(plan, selection.finding);
    return {
      settings,
      plan: await withOrigin(filter(rows, allOf([isInside(time, selection.finding), match])), runner),
    };
  }
  const row = await windowRow(plan, columns, selection, runner);
  if (row) {
    return { settings, plan: await withOrigin(filter(row.rows, allOf([row.period, row.match])), runner) };
  }
  return { settings, plan: await withOrigin(await sourceRows(selectedRows(plan, columns, selection), runner), runner) };
}
