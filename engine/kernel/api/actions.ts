import { limit } from "../../core/plan/build";
import type { Plan, Query } from "../../core/plan/plan";
import { timeZoneOf } from "../../core/plan/settings";
import { type Schema, typeName } from "../../core/plan/types";
import { collectRows, type Job } from "../../core/ports/backend";
import { rowsOf } from "../../core/vectors/vector";
import { type Layout, schemaText, tableText } from "../../notebook/display/print";
import type { RDD } from "../rdd/rdd";
import { frameRows } from "../rdd/sources";
import { bindArguments, needBoolean, needCount, needText } from "./arguments";
import { explainMembers } from "./guard";
import { attach, handleOf } from "./handle";
import { refuseRddOnSpark } from "./on-spark";
import { countOf } from "./plans";
import type { Row } from "./row";
import { type StructType, structTypeOf } from "./schema";
import type { Session } from "./session/session";
import { createView, unpersist } from "./session/views";
import { gatherRows } from "./values/gather";
import { rowMaker } from "./values/to-js";
import { DataFrameWriter } from "./writer";

export type ShowOptions = { n?: number; truncate?: boolean | number; vertical?: boolean };

/** The half of a DataFrame that goes through the queue: its actions and effects. */
export class DataFrameActions {
  /** @internal */
  constructor(session: Session, plan: Plan) {
    attach(this, { session, plan });
  }

  /** The number of rows. */
  count(): Promise<number> {
    const { session, plan } = handleOf(this);
    return session.action("count", countOf(plan), async (query, job) => {
      return Number((await collectRows(session.backend, query, job)).rows[0][0]);
    });
  }

  /** All rows, as plain objects. */
  collect<T = Row>(): Promise<T[]> {
    return this.#rows("collect", undefined, (rows) => rows as T[]);
  }

  /** The first `n` rows. */
  take<T = Row>(n: number): Promise<T[]> {
    return this.#rows("take", needCount("take()", n), (rows) => rows as T[]);
  }

  /** The first row, or null if there is none. */
  first<T = Row>(): Promise<T | null> {
    return this.#rows("first", 1, (rows) => (rows[0] as T) ?? null);
  }

  /** The first row, or with `n` a list of the first `n`. */
  head<T = Row>(): Promise<T | null>;
  head<T = Row>(n: number): Promise<T[]>;
  head(n?: number): Promise<unknown> {
    return n === undefined ? this.first() : this.take(n);
  }

  /** The last `n` rows. */
  tail<T = Row>(n: number): Promise<T[]> {
    needCount("tail()", n);
    const { session, plan } = handleOf(this);
    return session.action("tail", plan, async (query, job) => {
      const counting = { ...query, plan: countOf(query.plan) };
      const total = Number((await collectRows(session.backend, counting, job)).rows[0][0]);
      return (await collectObjects(session, { ...query, plan: limit(query.plan, n, total - n) }, job)) as T[];
    });
  }

  isEmpty(): Promise<boolean> {
    const { session, plan } = handleOf(this);
    return session.action("isEmpty", limit(plan, 1), async (query, job) => {
      return (await collectRows(session.backend, query, job)).rows.length === 0;
    });
  }

  /** Calls a function on each row. */
  foreach<T = Row>(f: (row: T) => void): Promise<void> {
    return (this.rdd as RDD<T>).foreach(f);
  }

  /** The rows as an RDD of plain objects, for work that needs JavaScript. */
  get rdd(): RDD<Row> {
    const { session, plan } = handleOf(this);
    refuseRddOnSpark(session, "df.rdd", "Stay with DataFrames, or collect() a small result and work on its rows.");
    return session.rdd(frameRows(plan));
  }

  /** Stores the rows as files: `df.write.mode("overwrite").partitionBy("day").parquet("out")`. */
  get write(): DataFrameWriter {
    const { session, plan } = handleOf(this);
    return new DataFrameWriter(session, plan);
  }

  /** The names of the columns. */
  columns(): Promise<string[]> {
    return this.#schema("columns", (schema) => schema.map(({ name }) => name));
  }

  /** Each column's name and type. */
  dtypes(): Promise<[name: string, type: string][]> {
    return this.#schema("dtypes", (schema) => schema.map(({ name, type }) => [name, typeName(type)]));
  }

  /** Each column's name, type and nullability. It can be given to `createDataFrame` and `spark.read.schema`. */
  schema(): Promise<StructType> {
    return this.#schema("schema", structTypeOf);
  }

  /** Prints the columns as a tree, down to `level` levels. */
  printSchema(level?: number | { level?: number }): Promise<void>;
  printSchema(...args: unknown[]): Promise<void> {
    const { level } = bindArguments<{ level: number }>("printSchema()", args, ["level"]);
    const depth = needCount("printSchema()", level ?? 0) || Number.POSITIVE_INFINITY;
    const { print } = handleOf(this).session.context;
    return this.#schema("printSchema", (schema) => print(schemaText(schema, depth)));
  }

  /** Prints the first `n` rows (20) as text, cutting values at `truncate` characters (20; false keeps them whole). */
  show(n?: number, truncate?: boolean | number, vertical?: boolean): Promise<void>;
  show(truncate: boolean): Promise<void>;
  show(options: ShowOptions): Promise<void>;
  show(n: number, options: ShowOptions): Promise<void>;
  show(...args: unknown[]): Promise<void> {
    const layout = layoutOf(args);
    const { session, plan } = handleOf(this);
    const { print, savesOutputs } = session.context;
    return session.action("show", limit(plan, layout.numRows + 1), async (query, job) => {
      // Each cell is held as a value, as text and as padded text.
      const rows = await gatherRows(session.backend, query, job, { maker: () => rowsOf, copies: 4 });
      const text = tableText(rows, layout, timeZoneOf(query.settings));
      print(text, savesOutputs ? await session.backend.origins(query, job) : undefined);
    });
  }

  /** Prints the plan that would run. `extended` also prints it as it was before the optimizer. */
  explain(extended?: boolean | string | { extended?: boolean; mode?: string }): Promise<void>;
  explain(...args: unknown[]): Promise<void> {
    const given = bindArguments<{ extended: unknown; mode: unknown }>("explain()", args, ["extended", "mode"]);
    const mode = given.mode ?? given.extended;
    const { session, plan } = handleOf(this);
    const { print } = session.context;
    return session.planAction("explain", plan, async (query, job) => {
      print(`${(await session.backend.explain(query, mode === true || mode === "extended", job)).trimEnd()}\n\n`);
    });
  }

  /** Lets SQL and `spark.table` use these rows by a name. */
  createOrReplaceTempView(name: string): Promise<void> {
    const { session, plan } = handleOf(this);
    return createView(session, needText("createOrReplaceTempView()", name), plan, true);
  }

  /** As `createOrReplaceTempView`, but it fails if the name is taken. */
  createTempView(name: string): Promise<void> {
    const { session, plan } = handleOf(this);
    return createView(session, needText("createTempView()", name), plan, false);
  }

  /** The older name of `createOrReplaceTempView`. */
  registerTempTable(name: string): Promise<void> {
    return this.createOrReplaceTempView(name);
  }

  /** Keeps the rows in memory from the first time that they are computed. */
  cache(): this {
    const { session, plan } = handleOf(this);
    session.persisted.add(plan);
    return this;
  }

  /** The same as `cache`. There is one storage level, so any that is given is ignored. */
  persist(_storageLevel?: unknown): this {
    return this.cache();
  }

  /** Frees the memory that `cache` took. */
  unpersist(_blocking?: boolean | { blocking?: boolean }): this {
    const { session, plan } = handleOf(this);
    void unpersist(session, plan);
    return this;
  }

  get is_cached(): boolean {
    const { session, plan } = handleOf(this);
    return session.persisted.has(plan);
  }

  #rows<T>(name: string, most: number | undefined, finish: (rows: Row[]) => T): Promise<T> {
    const { session, plan } = handleOf(this);
    return session.action(name, most === undefined ? plan : limit(plan, most), async (query, job) =>
      finish(await collectObjects(session, query, job)),
    );
  }

  #schema<T>(name: string, finish: (schema: Schema) => T): Promise<T> {
    const { session, plan } = handleOf(this);
    return session.planAction(name, plan, async (query, job) => finish(await session.backend.schema(query, job)));
  }
}

explainMembers(
  DataFrameActions.prototype,
  "DataFrame",
  {
    registerAsTable: "Write df.createOrReplaceTempView(name).",
    "createGlobalTempView createOrReplaceGlobalTempView": "A notebook has one session: use createOrReplaceTempView.",
    "map flatMap mapPartitions foreachPartition reduce": "Go through the RDD: df.rdd.map(...), and back with toDF().",
    "toPandas toArrow toLocalIterator collectAsList pandas_api": "Write await df.collect(), or z.show(df) to draw it.",
    "mapInPandas mapInArrow": "Use F.udf, or df.rdd.mapPartitions(...).",
    "display plot": "Write z.show(df).",
    length: "Write await df.count().",
    writeTo: "Write df.write.parquet(path).",
    "writeStream withWatermark isStreaming": "Structured Streaming is not part of Blimp.",
    "checkpoint localCheckpoint": "Use df.cache().",
    storageLevel: "Use df.is_cached.",
    colRegex: "Filter the names from await df.columns(), and select those.",
    "crosstab freqItems": "Use groupBy(...).pivot(...).count(), or groupBy(...).count().",
    "lateralJoin scalar exists groupingSets transpose": "Write it in SQL, with spark.sql(...).",
    toJSON: 'Write df.select(F.to_json(F.struct("*"))).',
    inputFiles: 'Write df.select("_file").distinct().',
  },
  (name) => `For a column, write df.col("${name}").`,
);

async function collectObjects(session: Session, query: Query, job: Job): Promise<Row[]> {
  return (await gatherRows(session.backend, query, job, { maker: rowMaker })).rows;
}

function layoutOf(args: readonly unknown[]): Layout {
  const positional = typeof args[0] === "boolean" ? [undefined, ...args] : args;
  const given = bindArguments<ShowOptions>("show()", positional, ["n", "truncate", "vertical"]);
  const { n = 20, truncate = true, vertical = false } = given;
  return {
    numRows: Math.min(needCount("show()", n), 2 ** 31 - 2),
    truncate: typeof truncate === "boolean" ? (truncate ? 20 : 0) : needCount("show()'s truncate", truncate),
    vertical: needBoolean("show()'s vertical", vertical),
  };
}
