import { allOf, call, column, filter, limit, literal, project, STAR } from "../../../core/plan/build";
import { BlimpError } from "../../../core/plan/errors";
import { PLAN_KINDS } from "../../../core/plan/kinds";
import type { Plan, Query } from "../../../core/plan/plan";
import { inputsOf } from "../../../core/plan/walk";
import type { Backend, Job } from "../../../core/ports/backend";
import { asAggregate } from "../../../language/functions/aggregation";
import { cellsOf, columnsOf, isShortened } from "../cells";
import type { Column } from "../data-output";
import { Runner } from "../source";
import { LINE_COLUMNS, type Line, lineColumnsOf, lineOf, textOfCell } from "./line";

/** The lines of a file numbered `from` to `to`, both included. */
export type Stretch = Readonly<{ file: string; from: number; to: number }>;

/** `query` gives every row that was read, with `columns`. `hasLater` if the file goes on after these lines. */
export type Neighbours = Readonly<{
  lines: readonly Line[];
  hasLater: boolean;
  query: Query;
  columns: readonly Column[];
}>;

/** Whether a plan has a row for each line that was read, in the file's order. */
function hasEveryLine(plan: Plan): boolean {
  if (plan.kind === "read") return true;
  const { rows, order } = PLAN_KINDS[plan.kind];
  return rows === "same" && order === "kept" && !asAggregate(plan) && inputsOf(plan).every(hasEveryLine);
}

/** The rows of each read below a plan, before any filter. A cache of them spares reading the file again. */
function unfiltered(plan: Plan): Plan[] {
  if (plan.kind === "read" || (plan.kind === "cache" && hasEveryLine(plan))) return [plan];
  return inputsOf(plan).flatMap(unfiltered);
}

/** Lines come in order, so a limit ends the scan early. It lets one more through, to tell whether the file goes on. */
function stretchOf(plan: Plan, fileColumn: string, lineColumn: string, { file, from, to }: Stretch): Plan {
  const inFile = call("=", column(fileColumn), literal(file));
  return limit(filter(plan, allOf([inFile, call(">=", column(lineColumn), literal(from))])), to - from + 2);
}

async function rejectedLines(source: Plan, stretch: Stretch, runner: Runner): Promise<Line[]> {
  const report: Plan = { kind: "sourceReport", input: source, report: "rejected" };
  const { schema, rows } = await runner.collect(stretchOf(report, "file", "line", stretch));
  return cellsOf(schema, rows, runner.timeZone).map(([, number, text, reason], i) => ({
    file: stretch.file,
    number: Number(number),
    text: textOfCell(text),
    isCut: isShortened(text),
    whole: String(rows[i][2] ?? ""),
    reason: textOfCell(reason),
  }));
}

/** A stretch of one of the files that a query reads, whatever its filters, with the lines that were rejected. */
export async function linesAround(query: Query, stretch: Stretch, backend: Backend, job?: Job): Promise<Neighbours> {
  const runner = new Runner(backend, query.settings, job);
  for (const source of unfiltered(query.plan)) {
    const named = (await runner.schema(source)).map(({ name }) => name);
    const hidden = LINE_COLUMNS.filter((name) => !named.includes(name));
    const plan = project(source, [...hidden.map(column), STAR]);
    // The other side of a join may be a file that has no lines.
    const columns = columnsOf(await runner.schema(plan).catch(() => []));
    const places = lineColumnsOf(columns);
    if (!places) continue;
    const { schema, rows } = await runner.collect(stretchOf(plan, "_file", "_line", stretch));
    if (rows.length === 0) continue;
    const read = cellsOf(schema, rows, runner.timeZone).map((cells, i) => ({
      ...lineOf(cells, places),
      whole: String(rows[i][places.text] ?? ""),
    }));
    const found = [...read, ...(await rejectedLines(source, stretch, runner))];
    const lines = found.filter(({ number = 0 }) => number <= stretch.to);
    lines.sort((a, b) => Number(a.number) - Number(b.number));
    const marked = columns.map(
      (each, i): Column => (rows.every((row) => row[i] === null) ? { ...each, empty: true } : each),
    );
    return { lines, hasLater: lines.length < found.length, query: { ...query, plan }, columns: marked };
  }
  throw new BlimpError({
    code: "CANNOT_TRACE",
    message: `These lines are no longer in "${stretch.file}".`,
    hint: "Run the paragraph again.",
  });
}
