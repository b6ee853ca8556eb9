import { BlimpError } from "../../core/plan/errors";
import { typeName } from "../../core/plan/types";
import type { Value } from "../../core/plan/values";
import { type Backend, collectRows } from "../../core/ports/backend";
import type { DataFrame } from "../../kernel/api/dataframe";
import { handleOf } from "../../kernel/api/handle";
import { withSparkTables } from "../../testing/session";
import type { Columns } from "./terms";

/** An expression that gives a DataFrame, with the settings to run it under. */
export type Script = Readonly<{ conf: Readonly<Record<string, string>>; code: string; ordered?: boolean }>;

type Rows = readonly (readonly Value[])[];

/** `analyzed` is whether the program had a schema, and failed only when it ran. */
export type Outcome = Readonly<
  { columns: Columns; rows: Rows } | { error: string; message: string; analyzed?: boolean }
>;

const CRASH = "an internal error";

/** Some of Spark's errors have no class yet, and any of Blimp's will do for them. */
const CLASSLESS = /^(SPARK_ERROR|INTERNAL_ERROR|_LEGACY_ERROR)/;

/**
 * These rules of Spark's skip an expression that would fail, or compute one that no row reaches, but only if the rows do
 * not come straight from a local table. Without them, whether a program fails does not depend on where its rows are from.
 */
const AS_WRITTEN = {
  "spark.sql.optimizer.excludedRules": ["NullPropagation", "FoldablePropagation", "SimplifyExtractValueOps"]
    .map((rule) => `org.apache.spark.sql.catalyst.optimizer.${rule}`)
    .join(),
};

export type Runner = (script: Script) => Promise<Outcome>;

/** Runs scripts on `cluster`, or on Blimp's engine. Rows are the backend's own, with exact decimals and times. */
export function runnerOn(cluster?: Backend): Runner {
  const { spark, F, Window, session } = withSparkTables({ cluster });
  return async ({ conf, code }) => {
    await spark.sql("RESET");
    for (const [key, value] of Object.entries({ ...conf, ...(cluster && AS_WRITTEN) }))
      await spark.conf.set(key, value);
    const tables = Object.fromEntries(["logs", "hosts", "edge", "empty"].map((name) => [name, spark.table(name)]));
    const names = { spark, F, Window, ...tables };
    let frame: DataFrame | undefined;
    try {
      frame = new Function(...Object.keys(names), `return ${code}`)(...Object.values(names)) as DataFrame;
      const { schema, rows } = await collectRows(session.backend, session.query(handleOf(frame).plan), {});
      return { columns: schema.map(({ name, type }) => [name, typeName(type)] as const), rows };
    } catch (error) {
      if (!(error instanceof BlimpError)) return { error: CRASH, message: String((error as Error).stack) };
      const analyzed = await frame?.schema().then(Boolean, () => false);
      // The part after a dot is a subclass, which need not match.
      return { error: error.code.split(".")[0], message: error.message, analyzed };
    }
  };
}

const show = (value: unknown) =>
  JSON.stringify(value, (_, part) => {
    if (part instanceof Uint8Array) return [...part];
    return typeof part === "bigint" || (typeof part === "number" && !Number.isFinite(part)) ? String(part) : part;
  });

/** Doubles may differ by the order of their summing. */
function alike(a: unknown, b: unknown, rounded: boolean): boolean {
  if (rounded && typeof a === "number" && typeof b === "number" && Number.isFinite(a - b)) {
    return Math.abs(a - b) <= 1e-9 * Math.max(Math.abs(a), Math.abs(b), 1e-3);
  }
  if (!Array.isArray(a) || !Array.isArray(b)) return show(a) === show(b);
  return a.length === b.length && a.every((item, i) => alike(item, b[i], rounded));
}

function rowDifference(ours: Rows, theirs: Rows, columns: Columns, ordered?: boolean): string | undefined {
  const rounded = columns.map(([, type]) => /\bdouble\b/.test(type));
  const left = [...theirs];
  const unmatched = ours.filter((row) => {
    const matches = (other: readonly Value[]) => row.every((value, i) => alike(value, other[i], rounded[i]));
    const at = ordered ? (left.length > 0 && matches(left[0]) ? 0 : -1) : left.findIndex(matches);
    if (at >= 0) left.splice(at, 1);
    return at < 0;
  });
  if (unmatched.length + left.length === 0) return undefined;
  return `Only Blimp has ${show(unmatched.slice(0, 3))}\nOnly Spark has ${show(left.slice(0, 3))}`;
}

const summary = (outcome: Outcome) =>
  "error" in outcome
    ? `fails with ${outcome.error}: ${outcome.message}`
    : `gives ${show(outcome.columns)}: ${show(outcome.rows.slice(0, 3))}`;

/** How Blimp's outcome differs from Spark's, if it does. */
export function difference(blimp: Outcome, spark: Outcome, ordered?: boolean): string | undefined {
  const both = `Blimp ${summary(blimp)}\nSpark ${summary(spark)}`;
  if ("error" in blimp || "error" in spark) {
    if (!("error" in blimp && "error" in spark) || blimp.error === CRASH) return both;
    return blimp.error === spark.error || CLASSLESS.test(spark.error) ? undefined : both;
  }
  if (show(blimp.columns) !== show(spark.columns)) return both;
  return rowDifference(blimp.rows, spark.rows, blimp.columns, ordered);
}

/** For each column, whether it differs when taken alone, or is one that Spark's error quotes. */
export function differingColumns(blimp: Outcome, spark: Outcome): boolean[] {
  if ("error" in blimp) return [];
  if ("error" in spark) {
    const quoted = /^Cannot resolve "(.*)" due to/.exec(spark.message)?.[1];
    return quoted ? blimp.columns.map(([name]) => name.includes(quoted)) : [];
  }
  if (blimp.columns.length !== spark.columns.length) return [];
  return blimp.columns.map((_, index) => {
    const [ours, theirs] = [blimp, spark].map(({ columns, rows }) => ({
      columns: [columns[index]],
      rows: rows.map((row) => [row[index]]),
    }));
    return difference(ours, theirs) !== undefined;
  });
}
