import { literal } from "../../core/plan/build";
import { isOnSpark } from "../../core/plan/settings";
import { parseStatement } from "../../language/sql/parse";
import type { Scope } from "../../language/sql/scope";
import type { SparkContext } from "../rdd/context";
import { RDD } from "../rdd/rdd";
import { bindArguments, isPlainObject, needText, wrongArgument } from "./arguments";
import { Catalog } from "./catalog";
import { type ColumnOrLiteral, valueExpr } from "./column";
import { RuntimeConfig } from "./conf";
import { localPlan } from "./create";
import type { DataFrame } from "./dataframe";
import { explainMembers } from "./guard";
import { handleOf } from "./handle";
import { DataFrameReader } from "./reader";
import { declareSchema, type SchemaLike } from "./schema";
import type { Session } from "./session/session";
import { carryOut } from "./session/statements";
import { findView } from "./session/views";
import { UdfRegistration } from "./udf";

/** The values of `:name` markers, or in a list those of `?` markers. */
export type SqlParams = Readonly<Record<string, ColumnOrLiteral>> | readonly ColumnOrLiteral[];

type RangeOptions = { start?: number; end?: number; step?: number; numPartitions?: number };

/** `spark`: where DataFrames come from. */
export class SparkSession {
  readonly #session: Session;
  /** The version of Spark whose answers Blimp gives. */
  readonly version: string = "4.1.2";
  readonly conf: RuntimeConfig;
  readonly catalog: Catalog;
  readonly udf: UdfRegistration;
  /** The same object as `sc`. */
  readonly sparkContext: SparkContext;

  /** @internal */
  constructor(session: Session, sparkContext: SparkContext) {
    this.#session = session;
    this.conf = new RuntimeConfig(session);
    this.catalog = new Catalog(session);
    this.udf = new UdfRegistration(session);
    this.sparkContext = sparkContext;
  }

  /** Reads files: `spark.read.accessLog("access.log*")`. */
  get read(): DataFrameReader {
    return new DataFrameReader(this.#session);
  }

  /** One SQL statement. Give values as `params`, never by pasting: `spark.sql("... WHERE method = :m", { m })`. */
  sql(text: string, params?: SqlParams): DataFrame {
    const session = this.#session;
    try {
      const { plan, done } = carryOut(session, parseStatement(needText("sql()", text), session.scope(bind(params))));
      return done ? awaitable(session, session.frame(plan), done) : session.frame(plan);
    } catch (error) {
      throw session.placed(error, new Error());
    }
  }

  /** A view, as it is now. On a cluster, also a table of its catalog. */
  table(name: string): DataFrame {
    const { settings, views } = this.#session;
    if (isOnSpark(settings) && !views.has(needText("table()", name).toLowerCase())) {
      return this.#session.frame({ kind: "read", format: "table", paths: [name], options: {} });
    }
    const view = findView(this.#session, needText("table()", name));
    return this.#session.frame({ kind: "alias", input: view.plan, name: view.name });
  }

  /** One column, `id`, from `start` up to but not including `end`. With one argument, from 0 up to that. */
  range(start: number, end?: number | RangeOptions, step?: number | RangeOptions, numPartitions?: number): DataFrame;
  range(...args: unknown[]): DataFrame {
    const given = bindArguments<RangeOptions>("range()", args, ["start", "end", "step", "numPartitions"]);
    const bounds = given.end == null ? [0, given.start] : [given.start ?? 0, given.end];
    const [start, end, step] = [...bounds, given.step ?? 1].map((value) => {
      if (typeof value === "bigint" || Number.isSafeInteger(value)) return literal(value as number);
      throw wrongArgument("range()", "whole numbers", value);
    });
    return this.#session.frame({ kind: "range", start, end, step });
  }

  /** A DataFrame of objects or arrays. `schema` is DDL text, or a list of names; without types they are inferred. */
  createDataFrame(
    rows: Iterable<unknown> | RDD<unknown>,
    schema?: SchemaLike | readonly string[] | { schema?: SchemaLike | readonly string[] },
  ): DataFrame {
    const what = "createDataFrame()";
    const isOptions = isPlainObject(schema) && !("fields" in schema);
    const given = (
      isOptions ? bindArguments<{ schema: unknown }>(what, [schema], ["schema"]).schema : schema
    ) as SchemaLike;
    if (rows instanceof RDD) return rows.toDF(given);
    return this.#session.frame(localPlan(what, rows, declareSchema(what, given), this.#session.settings));
  }

  /** Does nothing: the session ends with the notebook or the script. */
  stop(): void {}
}

explainMembers(SparkSession.prototype, "spark", {
  "builder newSession getActiveSession": "spark is ready to use; change a setting with spark.conf.set(key, value).",
  "applySchema inferSchema": "Write spark.createDataFrame(rdd, schema), or rdd.toDF().",
  registerDataFrameAsTable: "Write df.createOrReplaceTempView(name).",
  "cacheTable uncacheTable": "It is on spark.catalog.",
  "jsonFile jsonRDD": "Write spark.read.json(path).",
  "readStream streams": "Structured Streaming is not part of Blimp.",
});

function bind(params: SqlParams | undefined): Scope["params"] {
  if (params === undefined) return undefined;
  if (Array.isArray(params)) return params.map(valueExpr);
  if (!isPlainObject(params)) throw wrongArgument("sql()", "its parameters as an object or a list", params);
  return Object.fromEntries(Object.entries(params).map(([name, value]) => [name, valueExpr(value)]));
}

/** A command needs no `await`. Awaiting its DataFrame all the same waits for it, so that a failure can be caught. */
function awaitable(session: Session, frame: DataFrame, done: Promise<unknown>): DataFrame {
  const then: Promise<DataFrame>["then"] = (fulfilled, rejected) =>
    done.then(() => session.frame(handleOf(frame).plan)).then(fulfilled, rejected);
  // biome-ignore lint/suspicious/noThenProperty: it is meant to be awaited
  return Object.defineProperty(frame, "then", { value: then });
}
