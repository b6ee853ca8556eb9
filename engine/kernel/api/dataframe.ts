import { filter, limit, literal, project, search } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { parseSearch } from "../../language/search/terms";
import { parseExpression } from "../../language/sql/parse";
import { clientsPlan, suspectsPlan } from "../../notebook/clients/clients";
import { trafficKind } from "../../notebook/clients/traffic-kind";
import { Runner } from "../../notebook/display/source";
import { timeFilter } from "../../notebook/explore/time-filter";
import { unfiltered } from "../../notebook/explore/unfiltered";
import { unzoomed } from "../../notebook/explore/zoom";
import { ownHosts } from "../../notebook/overview/own-hosts";
import { DataFrameActions } from "./actions";
import { bindArguments, isPlainObject, needCount, needNames, needText, wrongArgument } from "./arguments";
import {
  Column,
  type ColumnOrName,
  type Columns,
  columnExpr,
  columnExprs,
  conditionExpr,
  selectedExprs,
  valueExpr,
} from "./column";
import { type Aggregates, GroupedData } from "./grouped-data";
import { guardMethods } from "./guard";
import { handleOf } from "./handle";
import { type JoinHow, type JoinOn, joinPlan } from "./join";
import { type DropOptions, type Fill, NaFunctions, type Replaceable, type Subset, subsetOf } from "./na";
import { byPosition } from "./plans";
import { randomSplitPlans, type SampleOptions, samplePlan } from "./sample";
import { type SessionizeOptions, sessionizePlan, sessionRule } from "./sessionize";
import { type SortArguments, sortKeys } from "./sort";
import { StatFunctions } from "./stat";
import { stepsPlan } from "./steps";
import {
  type BeforeAndAfterOptions,
  beforeAndAfter,
  type CompareLastOptions,
  type CompareWindowOptions,
  compareWindow,
  type ExplainWindowOptions,
  explainWindow,
  type FindingsOptions,
  findings,
} from "./time-window";

const DESCRIBED = ["count", "mean", "stddev", "min", "max"];
const SUMMARISED = ["count", "mean", "stddev", "min", "25%", "50%", "75%", "max"];

type Names = readonly (string | readonly string[])[];
type SetOperation = Extract<Plan, { kind: "setOperation" }>;

/** A table that is computed only when an action, such as `count` or `show`, needs it. It never changes. */
export class DataFrame extends DataFrameActions {
  /** A column of this DataFrame: PySpark's `df.x`. After a join, it tells apart two columns of one name. */
  col(name: string): Column {
    const expr = columnExpr("col()", needText("col()", name));
    return new Column(expr.kind === "column" || expr.kind === "star" ? { ...expr, planId: this.#plan.id } : expr);
  }

  select(...columns: Columns): DataFrame {
    return this.#next(project(this.#plan, selectedExprs("select()", columns)));
  }

  /** `select`, with SQL expressions: `selectExpr("content_size / 1024 AS kb")`. */
  selectExpr(...expressions: Names): DataFrame {
    return this.#next(
      project(
        this.#plan,
        needNames("selectExpr()", expressions).map((text) => this.#parse(text)),
      ),
    );
  }

  /** Keeps the rows where a Column, or SQL text, is true. */
  filter(condition: Column | string): DataFrame {
    const expr = typeof condition === "string" ? this.#parse(condition) : conditionExpr("filter()", condition);
    return this.#next(filter(this.#plan, expr));
  }

  /** The same as `filter`. */
  where(condition: Column | string): DataFrame {
    return this.filter(condition);
  }

  /**
   * Keeps the rows that match every term, as the search bar does: `search("xmlrpc status:2xx -ip:10.0.0.0/8")`. Words
   * and "phrases" match the raw line, `column:value` matches a whole value, `*` is a wildcard and `-` negates.
   */
  search(text: string): DataFrame {
    // As with SQL text, a fault of syntax is reported at the call.
    parseSearch(needText("search()", text));
    return this.#next(search(this.#plan, text));
  }

  /** Adds a column, or replaces the one of that name. */
  withColumn(name: string, column: Column): DataFrame {
    return this.#withColumns("withColumn()", [[needText("withColumn()", name), column]]);
  }

  /** Adds or replaces several columns. */
  withColumns(columns: Readonly<Record<string, Column>>): DataFrame {
    return this.#withColumns("withColumns()", entriesOf("withColumns()", columns));
  }

  /** Renames a column, if there is one of that name. */
  withColumnRenamed(existing: string, name: string): DataFrame {
    const [from, to] = needNames("withColumnRenamed()", [existing, name]);
    return this.#next({ kind: "rename", input: this.#plan, names: [{ from, to }] });
  }

  withColumnsRenamed(names: Readonly<Record<string, string>>): DataFrame {
    const what = "withColumnsRenamed()";
    const pairs = entriesOf(what, names).map(([from, to]) => ({ from, to: needText(what, to) }));
    return this.#next({ kind: "rename", input: this.#plan, names: pairs });
  }

  /** Gives every column a new name, in order. */
  toDF(...names: Names): DataFrame {
    const columns = needNames("toDF()", names);
    return columns.length === 0 ? this : this.#next({ kind: "alias", input: this.#plan, columns });
  }

  /** Names the table, so that a join can say `F.col("name.column")`. */
  alias(name: string): DataFrame {
    return this.#next({ kind: "alias", input: this.#plan, name: needText("alias()", name) });
  }

  /** Leaves columns out. Unknown names are passed over. */
  drop(...columns: Columns): DataFrame {
    const dropped = columns.flat().map((each) => (typeof each === "string" ? each : columnExpr("drop()", each)));
    return this.#next({ kind: "drop", input: this.#plan, columns: dropped });
  }

  distinct(): DataFrame {
    return this.dropDuplicates();
  }

  /** Keeps one row for each value of these columns, or of the whole row. */
  dropDuplicates(subset?: string | readonly string[] | { subset?: Subset }, ...more: string[]): DataFrame {
    const on = subsetOf("dropDuplicates()", more.length > 0 ? [subset, more] : subset);
    return this.#next({ kind: "distinct", input: this.#plan, on });
  }

  /** The same as `dropDuplicates`. */
  drop_duplicates(subset?: readonly string[] | { subset?: Subset }): DataFrame {
    return this.dropDuplicates(subset);
  }

  /** Sorts by columns: `sort(F.desc("count"), "endpoint")`, or `sort("count", { ascending: false })`. */
  sort(...columns: SortArguments): DataFrame {
    const keys = sortKeys(columns);
    return this.#next({ kind: "sort", input: this.#plan, keys, ...byPosition(keys.map(({ expr }) => expr)) });
  }

  /** The same as `sort`. */
  orderBy(...columns: SortArguments): DataFrame {
    return this.sort(...columns);
  }

  /** The same as `sort`, since the rows are in one partition. */
  sortWithinPartitions(...columns: SortArguments): DataFrame {
    return this.sort(...columns);
  }

  limit(n: number): DataFrame {
    return this.#next(limit(this.#plan, needCount("limit()", n)));
  }

  /** Skips the first `n` rows. */
  offset(n: number): DataFrame {
    return this.#next({ kind: "limit", input: this.#plan, offset: literal(needCount("offset()", n)) });
  }

  groupBy(...columns: Columns): GroupedData {
    return new GroupedData(handleOf(this), { keys: columnExprs("groupBy()", columns) });
  }

  /** The same as `groupBy`. */
  groupby(...columns: Columns): GroupedData {
    return this.groupBy(...columns);
  }

  /** `groupBy`, with subtotals for each leading run of the columns, and a grand total. */
  rollup(...columns: Columns): GroupedData {
    return new GroupedData(handleOf(this), { keys: columnExprs("rollup()", columns), subtotals: "rollup" });
  }

  /** `groupBy`, with subtotals for every combination of the columns. */
  cube(...columns: Columns): GroupedData {
    return new GroupedData(handleOf(this), { keys: columnExprs("cube()", columns), subtotals: "cube" });
  }

  /** Aggregates all rows into one. */
  agg(...aggregates: Aggregates): DataFrame {
    return this.groupBy().agg(...aggregates);
  }

  /** Joins on columns of the same name, or on a condition. `how` is `"inner"` unless given. */
  join(other: DataFrame, on?: JoinOn, how?: JoinHow | { how?: JoinHow }): DataFrame;
  join(other: DataFrame, options: { on?: JoinOn; how?: JoinHow }): DataFrame;
  join(other: DataFrame, ...args: unknown[]): DataFrame {
    return this.#next(joinPlan(this.#plan, handleOf(other, "join()").plan, args));
  }

  /** Every row with every row of `other`. */
  crossJoin(other: DataFrame): DataFrame {
    return this.join(other, { how: "cross" });
  }

  /** The rows of both, repeats included. Columns are matched by position. */
  union(other: DataFrame): DataFrame {
    return this.#combine(other, { operation: "union", all: true });
  }

  /** The same as `union`. */
  unionAll(other: DataFrame): DataFrame {
    return this.union(other);
  }

  /** `union`, with columns matched by name. With `allowMissingColumns`, one that a side lacks is null there. */
  unionByName(other: DataFrame, allowMissingColumns?: boolean | { allowMissingColumns?: boolean }): DataFrame;
  unionByName(other: DataFrame, ...args: unknown[]): DataFrame {
    const given = bindArguments<{ allowMissingColumns: boolean }>("unionByName()", args, ["allowMissingColumns"]);
    return this.#combine(other, { operation: "union", all: true, byName: true, ...given });
  }

  /** The distinct rows that are in both. */
  intersect(other: DataFrame): DataFrame {
    return this.#combine(other, { operation: "intersect", all: false });
  }

  /** `intersect`, keeping repeats. */
  intersectAll(other: DataFrame): DataFrame {
    return this.#combine(other, { operation: "intersect", all: true });
  }

  /** The distinct rows that are not in `other`. */
  except(other: DataFrame): DataFrame {
    return this.#combine(other, { operation: "except", all: false });
  }

  /** The same as `except`. */
  subtract(other: DataFrame): DataFrame {
    return this.except(other);
  }

  /** `except`, keeping repeats: each row of `other` takes one row away. */
  exceptAll(other: DataFrame): DataFrame {
    return this.#combine(other, { operation: "except", all: true });
  }

  /** Turns the `values` columns (null for all but `ids`) into rows of a name and a value. */
  unpivot(
    ids: ColumnOrName | Columns,
    values: ColumnOrName | Columns | null,
    variableColumnName: string,
    valueColumnName: string,
  ): DataFrame {
    return this.#next({
      kind: "unpivot",
      input: this.#plan,
      ids: columnExprs("unpivot()", [ids].flat()),
      columns:
        values === null ? undefined : columnExprs("unpivot()", [values].flat()).map((expr) => ({ columns: [expr] })),
      nameColumn: needText("unpivot()", variableColumnName),
      valueColumns: [needText("unpivot()", valueColumnName)],
      includeNulls: true,
    });
  }

  /** The same as `unpivot`. */
  melt(...args: Parameters<DataFrame["unpivot"]>): DataFrame {
    return this.unpivot(...args);
  }

  /** About `fraction` of the rows, at random. A `seed` makes the choice repeatable. */
  sample(fraction: number, seed?: number | SampleOptions): DataFrame;
  sample(withReplacement: boolean, fraction: number, seed?: number | SampleOptions): DataFrame;
  sample(options: SampleOptions): DataFrame;
  sample(...args: unknown[]): DataFrame {
    return this.#next(samplePlan(this.#plan, args));
  }

  /** Parts the rows at random, in proportion to `weights`. */
  randomSplit(weights: readonly number[], seed?: number | { seed?: number }): DataFrame[];
  randomSplit(weights: readonly number[], ...args: unknown[]): DataFrame[] {
    return randomSplitPlans(this.#plan, weights, args).map((plan) => this.#next(plan));
  }

  /** Sets how many files a write makes. It changes neither the rows nor their order. */
  repartition(countOrColumn: number | ColumnOrName, ...columns: Columns): DataFrame {
    const count = typeof countOrColumn === "number" ? needCount("repartition()", countOrColumn, 1) : undefined;
    const by = columnExprs("repartition()", count === undefined ? [countOrColumn, ...columns] : columns);
    return this.#next({ kind: "repartition", input: this.#plan, count, by, shuffle: true });
  }

  /** Sets the most files that a write makes. */
  coalesce(count: number): DataFrame {
    needCount("coalesce()", count, 1);
    return this.#next({ kind: "repartition", input: this.#plan, count, by: [], shuffle: false });
  }

  /** Accepted and ignored: Blimp chooses how to join. */
  hint(_name: string, ..._parameters: unknown[]): DataFrame {
    return this;
  }

  /** Calls `f(df, ...args)`, so that your own steps chain. */
  transform<A extends unknown[]>(f: (df: DataFrame, ...args: A) => DataFrame, ...args: A): DataFrame {
    return f(this, ...args);
  }

  /** The count, mean, standard deviation, minimum and maximum of these columns, or of all numbers and text. */
  describe(...columns: Names): DataFrame {
    const names = needNames("describe()", columns);
    return this.#next({
      kind: "summary",
      input: this.#plan,
      columns: names.length > 0 ? names : undefined,
      statistics: DESCRIBED,
    });
  }

  /** `describe` with quartiles, or the statistics named: `summary("count", "95%")`. */
  summary(...statistics: Names): DataFrame {
    const names = needNames("summary()", statistics);
    return this.#next({ kind: "summary", input: this.#plan, statistics: names.length > 0 ? names : SUMMARISED });
  }

  /** Drops, fills and replaces missing values. */
  get na(): NaFunctions {
    return new NaFunctions(handleOf(this));
  }

  /** The same as `na.drop`. */
  dropna(how?: "any" | "all" | DropOptions, options?: DropOptions): DataFrame;
  dropna(...args: []): DataFrame {
    return this.na.drop(...args);
  }

  /** The same as `na.fill`. */
  fillna(value: Fill, subset?: Subset | { subset?: Subset }): DataFrame {
    return this.na.fill(value, subset);
  }

  /** The same as `na.replace`. */
  replace(from: Replaceable, to?: Replaceable | { subset?: Subset }, subset?: Subset | { subset?: Subset }): DataFrame {
    return this.na.replace(from, to, subset);
  }

  /** Quantiles, correlation and covariance. */
  get stat(): StatFunctions {
    return new StatFunctions(handleOf(this));
  }

  /** The same as `stat.approxQuantile`. */
  get approxQuantile(): StatFunctions["approxQuantile"] {
    const { stat } = this;
    return stat.approxQuantile.bind(stat);
  }

  /** The same as `stat.corr`. */
  corr(a: string, b: string): Promise<number> {
    return this.stat.corr(a, b);
  }

  /** The same as `stat.cov`. */
  cov(a: string, b: string): Promise<number> {
    return this.stat.cov(a, b);
  }

  /** The lines that this DataFrame's files could not be read from: `file`, `line`, `text` and `reason`. */
  rejected(): DataFrame {
    return this.#next({ kind: "sourceReport", input: this.#plan, report: "rejected" });
  }

  /** This DataFrame's files: `file`, `bytes`, `format`, `rows`, `rejected`, `skipped`, `first_ts`, `last_ts` and `note`. */
  files(): DataFrame {
    return this.#next({ kind: "sourceReport", input: this.#plan, report: "files" });
  }

  /** The hosts among a log's referers that are the site itself, the commonest first. Filters make no difference. */
  ownHosts(): Promise<string[]> {
    const { session, plan } = handleOf(this);
    return session.action("ownHosts", plan, (query, job) =>
      ownHosts(query.plan, new Runner(session.backend, query.settings, job)),
    );
  }

  /** The SQL condition for the range of time that this DataFrame's filters keep, or `true`. It can narrow other rows. */
  timeFilter(): Promise<string> {
    const { session, plan } = handleOf(this);
    return session.action("timeFilter", plan, (query, job) =>
      timeFilter(query.plan, new Runner(session.backend, query.settings, job)),
    );
  }

  /** Adds `session_id`, which changes whenever a client (`by`) is silent for longer than `gap`. */
  sessionize(options?: SessionizeOptions): DataFrame {
    return this.#next(sessionizePlan(this.#plan, sessionRule("sessionize()", options)));
  }

  /** Each client's visits, a row for each `step`: a request with its repeats and its assets, as in `POST /login ×436`. */
  steps(options?: SessionizeOptions): DataFrame {
    return this.#next(stepsPlan(this.#plan, options));
  }

  /** A row for each `ip_address`: its counts, `country`, `verdict`, `reasons` and whether it is `safe_to_block`. */
  clients(): DataFrame {
    return this.#next(clientsPlan(this.#plan, handleOf(this).session.settings));
  }

  /** Those of `clients()` that probe, guess passwords or flood, whether or not they are safe to block. */
  suspects(): DataFrame {
    return this.#next(suspectsPlan(this.#plan, handleOf(this).session.settings));
  }

  /** A Column like `client_kind`, in which a request can also be `abusive`, a `health check` or the `server itself`. */
  trafficKind(): Promise<Column> {
    const { session, plan } = handleOf(this);
    return session.action("trafficKind", plan, async (query, job) => {
      return new Column(await trafficKind(query.plan, new Runner(session.backend, query.settings, job), job));
    });
  }

  /** What stands out, most important first: `kind`, `start`, `end`, `filter`, `requests`, `summary` and the evidence. */
  findings(options?: FindingsOptions): DataFrame {
    return this.#next(findings(handleOf(this), options));
  }

  /** What is over-represented from `from` up to `to`: `dimension`, `value`, `requests`, `expected` and `excess`. */
  explainWindow(from: Date | string, to: Date | string, options?: ExplainWindowOptions): DataFrame {
    return this.#next(explainWindow(handleOf(this), from, to, options));
  }

  /** What moved most since the same hours of an earlier day: `dimension`, `value`, `requests`, `previous` and `change`. */
  compareWindow(from: Date | string, to: Date | string, options?: CompareWindowOptions): DataFrame;
  /** What moved most at the log's end: `{ last: "1 day" }` sets its last day against the one before. */
  compareWindow(options: CompareLastOptions): DataFrame;
  compareWindow(from: unknown, to?: unknown, options?: CompareWindowOptions): DataFrame {
    return this.#next(compareWindow(handleOf(this), from, to, options));
  }

  /** Each route's requests, error rate, p50, p95 and bytes on both sides of a moment, the biggest real changes first. */
  beforeAndAfter(moment: Date | string, options?: BeforeAndAfterOptions): DataFrame {
    return this.#next(beforeAndAfter(handleOf(this), moment, options));
  }

  /** These rows without the range of time that a zoom or Keep narrowed them to. Other filters stay. */
  unzoomed(): DataFrame {
    return this.#next(unzoomed(this.#plan));
  }

  /** These rows without their filters, such as those of the notebook's Filters paragraph. */
  unfiltered(): DataFrame {
    return this.#next(unfiltered(this.#plan));
  }

  get #plan(): Plan {
    return handleOf(this).plan;
  }

  #next(plan: Plan): DataFrame {
    return handleOf(this).session.frame(plan);
  }

  #parse(text: string): Expr {
    return parseExpression(text, handleOf(this).session.scope());
  }

  #withColumns(what: string, entries: readonly [string, unknown][]): DataFrame {
    const columns = entries.map(([name, column]) => {
      if (column instanceof Column) return { name, expr: valueExpr(column) };
      throw wrongArgument(what, "a Column", column, "Write F.col(name), F.lit(value) or F.expr(sql).");
    });
    return this.#next({ kind: "withColumns", input: this.#plan, columns });
  }

  #combine(other: DataFrame, how: Omit<SetOperation, "kind" | "left" | "right">): DataFrame {
    return this.#next({
      kind: "setOperation",
      left: this.#plan,
      right: handleOf(other, `${how.operation}()`).plan,
      ...how,
    });
  }
}

guardMethods(DataFrame.prototype, "DataFrame");

function entriesOf(what: string, object: unknown): [string, unknown][] {
  if (!isPlainObject(object)) throw wrongArgument(what, "an object with a key for each column", object);
  return Object.entries(object);
}
