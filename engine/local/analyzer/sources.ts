import { sameName } from "../../core/plan/names";
import type { PlanOf, ProcedureName, Read } from "../../core/plan/plan";
import { procedureNotRun } from "../../core/plan/refusals";
import type { Typed } from "../../core/plan/typed";
import { BIGINT, field, type Schema, STRING, TIMESTAMP, typeName } from "../../core/plan/types";
import { readsOf } from "../../core/plan/walk";
import type { Table } from "../../core/ports/table";
import { resolveCast } from "../../language/functions/cast/convert";
import { commonTypeWithoutStrings } from "../../language/functions/cast/widen";
import { constantValue, isConstant } from "../../language/functions/row";
import { noRows } from "./build";
import { resolveAlone, wholeNumber } from "./constants";
import { counted, fail } from "./errors";
import type { Node } from "./node";
import { columnOf, type Env, type Relation, relationOf } from "./relation";

const scan = (table: Table, fields: Schema, env: Env): Node => ({
  kind: "scan",
  table,
  filters: [],
  output: fields.map(env.attribute),
});

export async function analyzeRead(read: Read, env: Env): Promise<Relation> {
  const table = await env.openTable(read);
  const hidden = table.hidden.filter(({ name }) => !table.schema.some((own) => sameName(own.name, name)));
  const node = scan(table, [...table.schema, ...hidden], env);
  const all = node.output.map(columnOf);
  const source = { table };
  return {
    ...relationOf(node, all.slice(0, table.schema.length)),
    hidden: all.slice(table.schema.length).map((column) => ({ ...column, source })),
  };
}

export function analyzeValues({ rows }: PlanOf<"values">, env: Env): Relation {
  const { settings } = env;
  const width = rows[0]?.length ?? 0;
  const typed = rows.map((row, i) => {
    if (row.length === width) return row.map((expr) => resolveAlone(expr, env));
    const message = `Row ${i + 1} has ${counted(row.length, "value")}, but the first has ${width}.`;
    return fail("INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH", message, row[0]?.span);
  });
  const output = (rows[0] ?? []).map((first, i) => {
    const name = first.kind === "alias" ? first.names[0] : `col${i + 1}`;
    const types = typed.map((row) => row[i].type);
    const type = commonTypeWithoutStrings(types, settings);
    if (!type) {
      const message = `The column ${name} mixes the types ${[...new Set(types.map(typeName))].join(" and ")}.`;
      fail(
        "INVALID_INLINE_TABLE.INCOMPATIBLE_TYPES_IN_INLINE_TABLE",
        message,
        first.span,
        "Cast its values to one type.",
      );
    }
    return env.attribute({ name, type, nullable: typed.some((row) => row[i].nullable) });
  });
  const evaluate = (expr: Typed, i: number) => {
    if (isConstant(expr)) return constantValue(resolveCast(expr, output[i].type, settings), settings);
    return fail(
      "INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE",
      "VALUES takes constants.",
      expr.span,
    );
  };
  return relationOf({ kind: "local", rows: typed.map((row) => row.map(evaluate)), output });
}

export function analyzeRange(plan: PlanOf<"range">, env: Env): Relation {
  const [start, end, step] = [plan.start, plan.end, plan.step].map((expr) =>
    wholeNumber(expr, env, "An argument of range", "UNEXPECTED_INPUT_TYPE"),
  );
  if (step === 0) fail("FAILED_FUNCTION_CALL", "The step of a range cannot be 0.", plan.step.span);
  return relationOf({ kind: "range", start, end, step, output: [env.attribute(field("id", BIGINT, false))] });
}

/** For rows that come from no file, and so have no table to ask. */
const EMPTY_REPORTS: Readonly<Record<"rejected" | "files", Schema>> = {
  rejected: [field("file", STRING), field("line", BIGINT), field("text", STRING), field("reason", STRING)],
  files: [
    field("file", STRING),
    field("bytes", BIGINT),
    field("format", STRING),
    ...["rows", "rejected", "skipped"].map((name) => field(name, BIGINT)),
    ...["first_ts", "last_ts"].map((name) => field(name, TIMESTAMP)),
    field("note", STRING),
  ],
};

/** A table that the plan reads twice is reported once. */
export async function analyzeReport({ input, report }: PlanOf<"sourceReport">, env: Env): Promise<Relation> {
  const tables = new Map<string, Table>();
  for (const read of readsOf(input)) {
    const table = await env.openTable(read);
    tables.set(table.version, table.report(report));
  }
  const inputs = [...tables.values()].map((table) => scan(table, table.schema, env));
  if (inputs.length === 0) return relationOf(noRows(EMPTY_REPORTS[report].map(env.attribute)));
  if (inputs.length === 1) return relationOf(inputs[0]);
  return relationOf({ kind: "union", inputs, output: inputs[0].output.map(env.attribute) });
}

/** The columns in which a procedure quotes values of the log. The text of one that is not listed is untraced. */
const QUOTING_COLUMNS: Readonly<Partial<Record<ProcedureName, readonly string[]>>> = {
  findings: ["filter", "summary"],
};

/** Until the kernel has run a procedure, it has columns, and its rows cannot be read. */
export function analyzeProcedure({ name, schema, answer }: PlanOf<"procedure">, env: Env): Relation {
  if (answer) {
    const columns = QUOTING_COLUMNS[name];
    const quotes = columns && { columns, values: answer.named.filter(({ origin }) => origin !== "plain") };
    return relationOf({ kind: "local", rows: answer.rows, output: schema.map(env.attribute), quotes });
  }
  const refuse = (): never => {
    throw procedureNotRun(name);
  };
  const table = { label: name, version: name, schema, hidden: [], scan: refuse, rawLines: refuse, report: refuse };
  return relationOf(scan(table, schema, env));
}
