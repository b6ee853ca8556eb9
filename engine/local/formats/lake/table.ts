import { BlimpError, cancelled } from "../../../core/plan/errors";
import { type Field, field, type Schema, STRING, sameType, typeName } from "../../../core/plan/types";
import type { FileInfo } from "../../../core/ports/host";
import type { ScanContext, ScanRequest, Table } from "../../../core/ports/table";
import { constantVector, vectorOf } from "../../../core/vectors/build";
import { type Batch, type Vector, valuesOf } from "../../../core/vectors/vector";
import { contains } from "../../../language/functions/expressions";
import { checkOptions, flagOf, noSchema } from "../../../language/functions/format-options";
import { unreadable } from "../files/errors";
import type { OpenRequest } from "../format";
import { Account } from "../reader/ledger";
import { reportOn } from "../reader/reports";
import { findField, mergeSchemas, widener } from "./evolve";
import { openDataFile } from "./file";
import type { DataFile, DataFormat } from "./format";
import { meaningOf, type Reading, readingOf } from "./meaning";

const FILE = field("_file", STRING, false);

/** Files of Parquet, ORC or Avro as one table. As in Spark, the first gives the columns unless `mergeSchema` is set. */
export async function openDataTable(format: DataFormat, request: OpenRequest): Promise<Table> {
  const { host, files, options } = request;
  checkOptions(format.name, options, ["mergeSchema"]);
  const opened = new Map<FileInfo, DataFile>();
  async function open(info: FileInfo): Promise<DataFile> {
    const file = opened.get(info) ?? (await openDataFile(format, host, info));
    opened.set(info, file);
    return file;
  }
  async function schemaOf(info: FileInfo): Promise<Schema> {
    return (await open(info)).schema.map((column) => ({ ...column, type: readingOf(column, info.path).type }));
  }
  async function inferSchema(): Promise<Schema> {
    if (files.length === 0) throw noSchema(format.title);
    let schema = await schemaOf(files[0]);
    if (flagOf(options, "mergeSchema")) for (const info of files) schema = mergeSchemas(schema, await schemaOf(info));
    return schema;
  }
  const schema = (request.schema ?? (await inferSchema())).map((column) => ({ ...column, nullable: true }));
  return new DataTable(format, request, schema, open);
}

class DataTable implements Table {
  readonly label: string;
  readonly version: string;
  readonly hidden: Schema;

  constructor(
    private readonly format: DataFormat,
    private readonly request: OpenRequest,
    readonly schema: Schema,
    private readonly open: (info: FileInfo) => Promise<DataFile>,
  ) {
    this.label = request.label;
    this.version = request.version;
    this.hidden = findField(schema, FILE.name) ? [] : [FILE];
  }

  async *scan(request: ScanRequest, context: ScanContext): AsyncIterable<Batch> {
    const files = this.request.files.filter(({ path }) => request.files?.has(path) ?? true);
    const total = files.reduce((sum, { size }) => sum + size, 0);
    let done = 0;
    for (const info of files) {
      if (context.signal?.aborted) throw cancelled();
      context.report({ kind: "progress", label: this.label, unit: "bytes", done, total });
      yield* this.scanFile(info, request, context);
      done += info.size;
    }
  }

  report(kind: "rejected" | "files"): Table {
    return reportOn(this, kind, async () => {
      const accounts: Account[] = [];
      for (const info of kind === "files" ? this.request.files : []) {
        const account = new Account({ name: info.path, bytes: info.size, format: this.format.name });
        account.rows = (await (await this.open(info)).metadata()).rows;
        accounts.push(account);
      }
      return accounts;
    });
  }

  async rawLines({ length }: Vector): Promise<Vector> {
    return constantVector(null, length);
  }

  private async *scanFile(info: FileInfo, request: ScanRequest, context: ScanContext): AsyncIterable<Batch> {
    const file = await this.open(info);
    const repeated = repeatedNames(file.schema);
    const columns: string[] = [];
    // Statistics bound the stored values, so a filter can use only those of columns that mean what they store.
    const asStored: Field[] = [];
    const readers = request.columns.map((name): ((batch: Batch) => Vector) => {
      const wanted = findField(this.schema, name);
      const stored = wanted && findField(file.schema, name);
      if (!wanted || !stored) return ({ length }) => constantVector(wanted ? null : info.path, length);
      if (!columns.includes(stored.name)) columns.push(stored.name);
      const reading = readingOf(stored, info.path, this.request.schema && wanted.type);
      if (repeated.has(stored.name)) throw repeatedColumn(stored.name, info.path);
      if (reading.refusal) throw reading.refusal;
      if (!meaningOf(stored.type)) asStored.push(stored);
      const [place, convert] = [columns.indexOf(stored.name), converterOf(reading, wanted, stored.name, info.path)];
      return (batch) => convert(batch.columns[place]);
    });
    const isStored = (ref: Pick<Field, "name" | "type">) =>
      asStored.some(({ name, type }) => name === ref.name && sameType(type, ref.type));
    const filters = request.filters.filter((all) => !contains(all, (part) => part.kind === "ref" && !isStored(part)));
    const onSkip = (skipped: number, total: number) => context.onSkip?.(this.format.groups, skipped, total);
    for await (const batch of file.scan({ columns, filters, onSkip })) {
      yield { length: batch.length, columns: readers.map((read) => read(batch)) };
    }
  }
}

/** Columns are asked for by name, so the second of a name would be given the first one's values. */
function repeatedNames(schema: Schema): Set<string> {
  const seen = new Set<string>();
  return new Set(schema.map(({ name }) => name).filter((name) => seen.size === seen.add(name).size));
}

function repeatedColumn(name: string, path: string): BlimpError {
  const quoted = JSON.stringify(name);
  return unreadable(path, `it has several columns named ${quoted}`, `Read the other columns with .drop(${quoted}).`);
}

function converterOf(reading: Reading, wanted: Field, name: string, path: string): (vector: Vector) => Vector {
  if (!reading.convert && sameType(reading.type, wanted.type)) return (vector) => vector;
  const { convert = (value) => value } = reading;
  const widen = widener(reading.type, wanted.type);
  if (widen)
    return (vector) =>
      vectorOf(
        wanted.type,
        valuesOf(vector).map((value) => widen(convert(value))),
      );
  throw new BlimpError({
    code: "FAILED_READ_FILE.COLUMN_TYPE_MISMATCH",
    message: `In "${path}", ${name} is ${typeName(reading.type)}, which cannot be read as ${typeName(wanted.type)}.`,
    hint: "Read with the option mergeSchema for the widest type, or read the files separately and cast.",
  });
}
