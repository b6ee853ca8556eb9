import { readdirSync } from "node:fs";
import { BlimpError } from "../core/plan/errors";
import type { Plan } from "../core/plan/plan";
import { parseStatements } from "../language/sql/parse";
import { readCases, SPARK_FIXTURES } from "./spark-answers";

/** Any name is a view, so that no tables are needed. */
const scope = { view: (): Plan => ({ kind: "local", schema: [], rows: [] }), viewNames: () => [] };

function plansOf(sql: string): Plan[] {
  try {
    return [...parseStatements(sql, scope)].flatMap((each) => ("plan" in each && each.plan ? [each.plan] : []));
  } catch (error) {
    if (error instanceof BlimpError) return [];
    throw error;
  }
}

/** The plans of the queries whose answers Spark recorded. Between them they use most of SQL. */
export const recordedPlans = (): Plan[] =>
  readdirSync(new URL("cases/", SPARK_FIXTURES))
    .flatMap((file) => readCases<{ sql: string }>(`cases/${file}`))
    .flatMap(({ sql }) => plansOf(sql));
