import { BIGINT, field, type Schema, STRING, TIMESTAMP } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import type { ScanContext, ScanRequest, Table } from "../../../core/ports/table";
import { BATCH_ROWS, type Batch, type Vector } from "../../../core/vectors/vector";
import type { Account } from "./ledger";

export const REPORT_SCHEMAS: Readonly<Record<"rejected" | "files", Schema>> = {
  rejected: [field("file", STRING), field("line", BIGINT), field("text", STRING), field("reason", STRING)],
  files: [
    field("file", STRING),
    field("bytes", BIGINT),
    field("format", STRING),
    field("rows", BIGINT),
    field("rejected", BIGINT),
    field("skipped", BIGINT),
    field("first_ts", TIMESTAMP),
    field("last_ts", TIMESTAMP),
    field("note", STRING),
  ],
};

/** A report on `table`, made from its accounts. Only the text of very many rejected lines is read from the files. */
export function reportOn(
  table: Table,
  kind: "rejected" | "files",
  accounts: (context: ScanContext) => Promise<readonly Account[]>,
): Table {
  const schema = REPORT_SCHEMAS[kind];
  return {
    label: `${kind} of ${table.label}`,
    version: `${kind}:${table.version}`,
    schema,
    hidden: [],
    async *scan(request, context) {
      const all = await accounts(context);
      yield* kind === "files" ? fileBatches(all, request) : rejectedBatches(table, all, request, context);
    },
    report: (other) => table.report(other),
    rawLines: (files, lines, context) => table.rawLines(files, lines, context),
  };
}

const listed = (values: readonly Value[]): Vector => ({ encoding: "values", length: values.length, values });
const finite = (instant: number) => (Number.isFinite(instant) ? instant : null);

function fileRow({ part, rows, rejected, skipped, first, last, notes }: Account): Value[] {
  const note = notes.map(({ text }) => `It ${text}.`).join(" ") || null;
  return [part.name, part.bytes, part.format, rows, rejected, skipped, finite(first), finite(last), note];
}

function* fileBatches(accounts: readonly Account[], { columns }: ScanRequest): Iterable<Batch> {
  const places = columns.map((name) => REPORT_SCHEMAS.files.findIndex((column) => column.name === name));
  for (let start = 0; start < accounts.length; start += BATCH_ROWS) {
    const rows = accounts.slice(start, start + BATCH_ROWS).map(fileRow);
    yield { length: rows.length, columns: places.map((place) => listed(rows.map((row) => row[place]))) };
  }
}

async function* rejectedBatches(
  table: Table,
  accounts: readonly Account[],
  { columns }: ScanRequest,
  context: ScanContext,
): AsyncIterable<Batch> {
  for (const { part, rejections } of accounts) {
    for (const { lines, reasons, texts } of rejections) {
      for (let start = 0; start < lines.length; start += BATCH_ROWS) {
        const values = lines.subarray(start, start + BATCH_ROWS);
        const { length } = values;
        const file: Vector = { encoding: "constant", length, value: part.name };
        const line: Vector = { encoding: "numbers", length, values, nulls: null };
        const vectors: Record<string, Vector> = { file, line, reason: listed(reasons.slice(start, start + length)) };
        if (columns.includes("text")) {
          vectors.text = texts ? listed(texts.slice(start, start + length)) : await table.rawLines(file, line, context);
        }
        yield { length, columns: columns.map((name) => vectors[name]) };
      }
    }
  }
}
