import { ascending, limit, project, sort, typedLiteral } from "../core/plan/build";
import { BlimpError, errorData } from "../core/plan/errors";
import { type Origins, originByName } from "../core/plan/origin";
import type { Plan, Read } from "../core/plan/plan";
import { notOnSpark } from "../core/plan/refusals";
import type { Settings } from "../core/plan/settings";
import { BIGINT, field, type Schema, STRING } from "../core/plan/types";
import type { Value } from "../core/plan/values";
import { nodesOf, transformUp } from "../core/plan/walk";
import type { Table } from "../core/ports/table";
import { analyze } from "../local/analyzer/analyze";
import { holdsText } from "../local/analyzer/function-origins";
import type { Node } from "../local/analyzer/node";
import { originsOf } from "../local/analyzer/origins";

// Spark settles what a query means, but says nothing of where a column came from, nor where in the user's text a fault
// lies. For those, Blimp's own analyzer reads the same plan, with the schemas of the cluster's files.

export interface Spark {
  readonly settings: Settings;
  schema(plan: Plan): Promise<Schema>;
  schemaOfFiles(read: Read): Promise<Schema>;
  collect(plan: Plan): Promise<Value[][]>;
}

const HIDDEN = [field("_file", STRING), field("_line", BIGINT), field("_raw", STRING)];

/** Spark's own limit. */
const MOST_PIVOT_VALUES = 10_000;

function noRows(): never {
  throw notOnSpark("This constant", "it needs rows from the cluster", "Await that value first, and pass it in.");
}

function tableOf(label: string, schema: Schema): Table {
  return { label, version: label, schema, hidden: HIDDEN, scan: noRows, rawLines: noRows, report: noRows };
}

export function analyzeBeside(plan: Plan, spark: Spark): Promise<Node> {
  return analyze(plan, {
    settings: spark.settings,
    openTable: async (read) => tableOf(`${read.format} ${read.paths.join(", ")}`, await spark.schemaOfFiles(read)),
    kernelSchema: (closure) => spark.schema({ kind: "kernelRows", closure }),
    collect: noRows,
  });
}

/** Masking stands on this. Where Blimp cannot follow the query, text counts as private unless its name says otherwise. */
export async function originsOnSpark(plan: Plan, spark: Spark): Promise<Origins> {
  const schema = await spark.schema(plan);
  try {
    const origins = originsOf(await analyzeBeside(await withPivotValues(plan, spark), spark));
    if (origins.columns.length === schema.length) return origins;
  } catch (error) {
    if (!(error instanceof BlimpError) || error.code === "CANCELLED") throw error;
  }
  return {
    columns: schema.map(
      ({ name, type }) => originByName(name, holdsText(type)) ?? (holdsText(type) ? "private" : "plain"),
    ),
  };
}

/** A pivot's values name its columns, and may be addresses. */
async function withPivotValues(root: Plan, spark: Spark): Promise<Plan> {
  const open = nodesOf(root)
    .filter((plan) => plan.kind === "pivot")
    .filter(({ values }) => !values);
  const found = new Map<Plan, (typeof open)[number]["values"]>();
  for (const pivot of open) {
    const distinct: Plan = { kind: "distinct", input: project(pivot.input, pivot.on) };
    const [{ type }] = await spark.schema(distinct);
    const rows = await spark.collect(
      limit(sort(distinct, [ascending({ kind: "columnAt", index: 0 })]), MOST_PIVOT_VALUES),
    );
    found.set(
      pivot,
      rows.map(([value]) => ({ values: [typedLiteral(value, type)] })),
    );
  }
  return transformUp(root, (plan, original) =>
    plan.kind === "pivot" && found.has(original) ? { ...plan, values: found.get(original) } : plan,
  );
}

const classOf = (code: string) => code.split(".")[0];

/** Faults of the cluster and of its files, on which the analyzer has nothing to add. */
const BEYOND_ANALYSIS = /^(CANCELLED|SPARK_(?!ERROR|TOO_OLD)|PATH_|UNSUPPORTED_ON_SPARK)/;
/** What Spark says of SQL that was put to it as relations, where it would have put the text's fault in another class. */
const OF_REWRITTEN_SQL = /^(MISSING_AGGREGATION|MISSING_GROUP_BY|INVALID_ESCAPE_CHAR|SPARK_ERROR|SPARK_TOO_OLD)$/;
const LACKING = /^(UNRESOLVED_ROUTINE|UNSUPPORTED_|INTERNAL_ERROR|PARSE_|SPARK_)/;

/** Spark's error, with the place and the hint that Blimp gives when it finds the same fault. */
export async function withOwnAdvice(error: unknown, plan: Plan, spark: Spark): Promise<unknown> {
  if (!(error instanceof BlimpError) || BEYOND_ANALYSIS.test(error.code)) return error;
  // To an older Spark, a misspelt name in a subquery looks like one of the outer query's.
  if (error.span && error.code !== "SPARK_TOO_OLD") return error;
  const own = await analyzeBeside(plan, spark).then(
    () => undefined,
    (fault) => errorData(fault),
  );
  if (!own) return error;
  const isSame = classOf(own.code) === classOf(error.code);
  const isOfRewriting = isSame ? error.message.includes("__blimp") : OF_REWRITTEN_SQL.test(error.code);
  if (isOfRewriting && !LACKING.test(own.code)) return new BlimpError(own);
  if (!isSame) return error;
  return new BlimpError({ ...errorData(error), hint: error.hint ?? own.hint, span: own.span });
}
