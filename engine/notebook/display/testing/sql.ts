import * as v from "valibot";
import type { Plan, Query } from "../../../core/plan/plan";
import { TIME_ZONE } from "../../../core/plan/settings";
import { collectRows } from "../../../core/ports/backend";
import { nodeHost } from "../../../hosts/node/host";
import { parseStatement } from "../../../language/sql/parse";
import { LocalBackend } from "../../../local/local-backend";
import { type DataOutput, DataOutputSchema } from "../data-output";
import { modelOf } from "../plot/model";
import { type ShowOptions, showQuery } from "../show";

export const backend = new LocalBackend(nodeHost());

export function sql(text: string, timeZone = "UTC", views: Readonly<Record<string, Plan>> = {}): Query {
  const statement = parseStatement(text, { view: (name) => views[name], viewNames: () => Object.keys(views) });
  if (statement.kind !== "query") throw new Error(`Not a query: ${text}`);
  return { plan: statement.plan, settings: { [TIME_ZONE]: timeZone } };
}

export const rowsOf = async (query: Query) => (await collectRows(backend, query)).rows;

/** The output as it comes back from a saved notebook. */
export async function show(query: string | Query, options?: ShowOptions): Promise<DataOutput> {
  const output = await showQuery(typeof query === "string" ? sql(query) : query, options, null, backend);
  return v.parse(DataOutputSchema, JSON.parse(JSON.stringify(output)));
}

export async function chart(query: string | Query, options: ShowOptions) {
  const output = await show(query, options);
  if (!output.chart) throw new Error("The output is not a chart.");
  return modelOf(output, output.chart);
}
