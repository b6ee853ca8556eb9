import { ascending, column, columnAt, descending, filter, limit, project, sort } from "../../core/plan/build";
import type { Plan, Query } from "../../core/plan/plan";
import type { Schema } from "../../core/plan/types";
import type { Value } from "../../core/plan/values";
import type { Backend } from "../../core/ports/backend";
import { comparator } from "../../core/values/compare";
import { rowsOf } from "../../core/vectors/vector";
import { cellsOf, savedType, valueOfCell, wholeCellsOf } from "./cells";
import { type Condition, comparable, conditionExpr, conditionTest } from "./conditions";
import { type Cell, type DataOutput, SAVED_ROWS } from "./data-output";
import { lineColumnsOf } from "./lines/line";
import { savedSource } from "./show";
import { kept, lastingPlan, Runner } from "./source";
import { type ColumnSummary, summarizeCells, summarizePlan } from "./summary";

export const PAGE_ROWS = SAVED_ROWS;

/** Beyond this many cells, a sorted table is sorted again for each page, and not held in memory. */
const MOST_KEPT_CELLS = 80_000_000;

/** How the reader has sorted and narrowed a table. */
export type Arrangement = Readonly<{ sort?: Readonly<{ column: number; descending: boolean }>; where?: Condition }>;

export type RowStream = Readonly<{ schema: Schema; chunks: AsyncIterable<readonly (readonly Value[])[]> }>;

/** A table's rows in one arrangement. */
export interface TableRows {
  count(): Promise<number>;
  page(index: number): Promise<readonly (readonly Cell[])[]>;
  /** One row, with no text cut short if that can be helped. */
  wholeRow(index: number): Promise<readonly Cell[]>;
  summary(column: number): Promise<ColumnSummary>;
  stream(): Promise<RowStream>;
  /** Stops its queries and frees what they hold. */
  close(): void;
}

/** The rows that were saved, with no engine. Nulls sort last both ways, since nobody sorts a table to see them. */
export class SavedRows implements TableRows {
  private readonly rows: Cell[][];

  constructor(
    private readonly output: DataOutput,
    { sort, where }: Arrangement,
  ) {
    const { columns, rows, timeZone } = output;
    this.rows = where ? rows.filter(conditionTest(where, columns, timeZone)) : rows;
    if (!sort) return;
    const type = savedType(columns[sort.column].type);
    const compare = comparator(type);
    this.rows = this.rows
      .map((row) => ({ row, key: valueOfCell(row[sort.column], type) }))
      .sort(({ key: a }, { key: b }) => {
        if (a === null || b === null) return Number(a === null) - Number(b === null);
        return sort.descending ? compare(b, a) : compare(a, b);
      })
      .map(({ row }) => row);
  }

  count = async () => this.rows.length;
  page = async (index: number) => this.rows.slice(index * PAGE_ROWS, (index + 1) * PAGE_ROWS);
  wholeRow = async (index: number) => this.rows[index];
  close() {}

  async summary(column: number): Promise<ColumnSummary> {
    const cells = this.rows.map((row) => row[column] ?? null);
    return summarizeCells(cells, this.output.columns[column]);
  }

  async stream(): Promise<RowStream> {
    const { schema, rows } = savedSource({ ...this.output, rows: this.rows }).head;
    async function* chunks() {
      yield rows;
    }
    return { schema, chunks: chunks() };
  }
}

/** Every row of the query, a page at a time. */
export class LiveRows implements TableRows {
  private readonly stopper = new AbortController();
  private readonly runner: Runner;
  private readonly narrowed: Plan;
  private readonly arranged: Plan;
  private total?: Promise<number>;
  private paged?: Promise<Plan>;
  private held?: Plan;

  constructor(
    private readonly output: DataOutput,
    private readonly arrangement: Arrangement,
    private readonly query: Query,
    private readonly backend: Backend,
  ) {
    const { sort: order, where } = arrangement;
    const plan = lastingPlan(query.plan);
    this.runner = new Runner(backend, query.settings, { signal: this.stopper.signal });
    this.narrowed = where ? filter(plan, conditionExpr(where, output.columns)) : plan;
    const key = order && (order.descending ? descending : ascending)(comparable(order.column, output.columns));
    this.arranged = key ? sort(this.narrowed, [{ ...key, nullsFirst: false }]) : this.narrowed;
  }

  count(): Promise<number> {
    this.total ??= this.arrangement.where ? this.runner.count(this.narrowed) : Promise.resolve(this.output.total);
    return this.total;
  }

  /** A reader who goes past the first page will want more, so the rows are then worked out once and kept. */
  private async keep(): Promise<Plan> {
    const cells = (await this.count()) * this.output.columns.length;
    if (this.arranged.kind === "cache" || cells > MOST_KEPT_CELLS) return this.arranged;
    const places = this.output.columns.map((_, i) => i);
    const raw = await this.rereadColumn();
    const stored = places.filter((i) => i !== raw);
    this.held = kept(raw === undefined ? this.arranged : project(this.arranged, stored.map(columnAt)), "paged");
    await this.runner.count(this.held);
    if (raw === undefined) return this.held;
    const restored = places.map((i) => (i === raw ? column("_raw") : columnAt(stored.indexOf(i))));
    return project(this.held, restored);
  }

  /** Millions of raw lines are too large to keep. Where they are numbered, a cache reads a page's from the file. */
  private async rereadColumn(): Promise<number | undefined> {
    const { plan } = this.query;
    const places = lineColumnsOf(this.output.columns);
    if (!places || plan.kind !== "project" || (this.output.rows[0]?.[places.number] ?? null) === null) return undefined;
    // A column of the user's may have taken the name.
    const isHidden = (await this.runner.schema(plan.input)).every(({ name }) => name !== "_raw");
    const raw = plan.select[places.text];
    return isHidden && raw?.kind === "column" && raw.parts.length === 1 ? places.text : undefined;
  }

  async page(index: number): Promise<readonly (readonly Cell[])[]> {
    if (index === 0 && !this.arrangement.sort && !this.arrangement.where) return this.output.rows;
    if (index > 0) this.paged ??= this.keep();
    const plan = (await this.paged) ?? this.arranged;
    const { schema, rows } = await this.runner.collect(limit(plan, PAGE_ROWS, index * PAGE_ROWS));
    return cellsOf(schema, rows, this.runner.timeZone);
  }

  async wholeRow(index: number): Promise<readonly Cell[]> {
    const { schema, rows } = await this.runner.collect(limit((await this.paged) ?? this.arranged, 1, index));
    return wholeCellsOf(schema, rows, this.runner.timeZone)[0];
  }

  summary(column: number): Promise<ColumnSummary> {
    const { columns } = this.output;
    return summarizePlan(this.narrowed, comparable(column, columns), columns[column], this.runner);
  }

  /** A download goes on when the reader sorts again or scrolls away. */
  async stream(): Promise<RowStream> {
    const { schema, batches } = await this.backend.execute({ ...this.query, plan: this.arranged });
    async function* chunks() {
      for await (const batch of batches) yield rowsOf(batch);
    }
    return { schema, chunks: chunks() };
  }

  close(): void {
    this.stopper.abort();
    // An engine that has gone holds nothing, so a failure here leaves nothing to mend.
    if (this.held) this.runner.release(this.held).catch(() => {});
  }
}
