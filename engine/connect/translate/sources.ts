import { literal, ONE_ROW } from "../../core/plan/build";
import { formatName } from "../../core/plan/file-formats";
import { planKey } from "../../core/plan/key";
import type { Plan, PlanOf, Read } from "../../core/plan/plan";
import { notOnSpark } from "../../core/plan/refusals";
import type { Value } from "../../core/plan/values";
import { readsOf } from "../../core/plan/walk";
import { rowsOf } from "../../core/vectors/vector";
import type { Context, Lowering } from "./context";
import { tooMuchLocalData } from "./data";
import { isOneRow } from "./relations";
import { dropped } from "./rewrite";

export const HIDDEN_COLUMNS = ["_file", "_line", "_raw"];

/** More than this would not fit in a request anyway. */
const MOST_KERNEL_CELLS = 4_000_000;

const NAME_THE_FORMAT = "Name the format: spark.read.accessLog, csv, json, parquet, orc or text.";

export const isLog = ({ format }: Read) => formatName(format) === "accesslog";

export const lowerSource: Lowering = (plan, context) => {
  switch (plan.kind) {
    case "read":
      return lowerRead(plan, context);
    case "sourceReport":
      return lowerReport(plan, context);
    case "procedure":
      return { kind: "local", schema: plan.schema, rows: plan.answer?.rows ?? [] };
    case "kernelRows":
      return fetchKernelRows(plan, context);
    case "values":
      return isOneRow(plan) ? undefined : evaluateRows(plan, context);
    case "range":
    case "limit":
      return withPlainBounds(plan, context);
    default:
      return undefined;
  }
};

async function lowerRead(read: PlanOf<"read">, context: Context): Promise<Plan | undefined> {
  const format = formatName(read.format);
  if (read.closure) {
    const reason = "its lines are made by JavaScript, which only runs here";
    throw notOnSpark("Reading an RDD or a stream as a log", reason, "Read a path, or run it without Spark.");
  }
  if (format === "file" || format === "detect") {
    throw notOnSpark("spark.read.file", "it looks at a file's bytes to choose a format", NAME_THE_FORMAT, read.span);
  }
  refuseErrorLog(read);
  if (format === "metadata") {
    const hint = "Copy the file here, and run it without Spark.";
    throw notOnSpark("spark.read.metadata", "it reads a file's footer itself", hint, read.span);
  }
  return isLog(read) ? dropped((await context.logOf(read)).rows, HIDDEN_COLUMNS) : undefined;
}

function refuseErrorLog({ format, span }: Read & Partial<Pick<Plan, "span">>): void {
  if (formatName(format) !== "errorlog") return;
  const hint = "Copy the file here and run it without Spark, or read its lines with spark.read.text.";
  throw notOnSpark("spark.read.errorLog", "its patterns are made by Blimp's own reader", hint, span);
}

async function lowerReport(plan: PlanOf<"sourceReport">, context: Context): Promise<Plan> {
  const reads = [...new Map(readsOf(plan.input).map((read) => [planKey(read), read])).values()];
  for (const read of reads) refuseErrorLog(read);
  const other = reads.find((read) => !isLog(read));
  if (other) {
    const hint = "Read it with a schema that has the column _corrupt_record, and filter on that.";
    throw notOnSpark(`rejected() of ${other.format} files`, "Spark keeps no account of their lines", hint);
  }
  if (reads.length === 0) return evaluateRows({ ...plan, input: ONE_ROW }, context);
  const reports: Plan[] = [];
  for (const read of reads) reports.push((await context.logOf(read))[plan.report]);
  return reports.reduce((left, right) => ({ kind: "setOperation", left, right, operation: "union", all: true }));
}

/** The rows of `DESCRIBE` and its like, or of an RDD that was made from a list. */
async function fetchKernelRows({ closure }: PlanOf<"kernelRows">, { closures, settings }: Context): Promise<Plan> {
  if (!closures) throw notOnSpark("This result", "its rows are made by JavaScript", "Run its paragraph again.");
  const schema = await closures.schema(closure, settings);
  const rows: Value[][] = [];
  for await (const batch of closures.rows(closure, settings)) {
    if ((rows.length + batch.length) * schema.length > MOST_KERNEL_CELLS) throw tooMuchLocalData();
    for (const row of rowsOf(batch)) rows.push(row);
  }
  return { kind: "local", schema, rows };
}

/** Spark Connect has no message for VALUES, whose rows are constants. */
async function evaluateRows(plan: Plan, context: Context): Promise<Plan> {
  const node = await context.evaluate(plan);
  if (node.kind !== "local") throw new Error(`Constant rows were analyzed as ${node.kind}`);
  const schema = node.output.map(({ name, type, nullable }) => ({ name, type, nullable }));
  return { kind: "local", schema, rows: node.rows };
}

/** The messages hold numbers, where SQL allows any constant. Evaluating them also checks them. */
async function withPlainBounds(plan: PlanOf<"range" | "limit">, context: Context): Promise<Plan | undefined> {
  const node = await context.evaluate(plan.kind === "limit" ? { ...plan, input: ONE_ROW } : plan);
  const bounds = plan.kind === "limit" ? [plan.count, plan.offset] : [plan.start, plan.end, plan.step];
  if (bounds.every((bound) => !bound || (bound.kind === "literal" && /int$/.test(bound.type.kind)))) return undefined;
  if (plan.kind === "limit" && node.kind === "limit") {
    return { ...plan, count: node.count === undefined ? undefined : literal(node.count), offset: literal(node.offset) };
  }
  if (plan.kind !== "range" || node.kind !== "range") throw new Error(`A ${plan.kind} was analyzed as ${node.kind}`);
  return { ...plan, start: literal(node.start), end: literal(node.end), step: literal(node.step) };
}
