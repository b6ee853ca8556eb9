import type { ClosureRef } from "../../core/plan/expr";
import type { FieldMeaning } from "../../core/plan/log-fields";
import type { Schema } from "../../core/plan/types";
import { partsOf, RDDActions } from "../rdd/actions";
import type { RDD } from "../rdd/rdd";
import { linesClosure } from "../rdd/save";
import { isPlainObject, needText, wrongArgument } from "./arguments";
import type { DataFrame } from "./dataframe";
import { explainMembers } from "./guard";
import { type OptionValue, setOption } from "./options";
import { needSchema, type SchemaLike } from "./schema";
import type { Session } from "./session/session";

/** A file, a glob, a folder, or a list of them. */
export type Paths = string | readonly string[];

/** A format's options, by Spark's names. */
export type ReadOptions = {
  schema?: SchemaLike;
  [option: string]: OptionValue | SchemaLike | AccessLogOptions["fields"];
};

export type AccessLogOptions = {
  /** An Apache `LogFormat` or nginx `log_format`, for a log whose format is not detected. */
  logFormat?: string;
  /** What fields mean, by their keys or their columns, as in `{ extra_1: "response_time in ms" }`. */
  fields?: Record<string, FieldMeaning>;
  /** The zone of times that were logged without one. The notebook's, unless given. */
  timeZone?: string;
};

export type ErrorLogOptions = {
  /** The server's zone, since an error log names none. The notebook's, unless given. */
  timeZone?: string;
  /** UTF-8, unless given. */
  encoding?: string;
};

export type CsvOptions = ReadOptions & { header?: boolean; inferSchema?: boolean; sep?: string; nullValue?: string };

/** `spark.read`. Nothing is read until an action needs it. */
export class DataFrameReader {
  readonly #session: Session;
  readonly #options = new Map<string, string>();
  #format = "parquet";
  #schema: Schema | undefined;

  /** @internal */
  constructor(session: Session) {
    this.#session = session;
  }

  /** Web access logs, as files or an RDD of lines, in whatever format. `df.rejected()` has the lines that could not be read. */
  accessLog(source: Paths | RDD<string>, options?: AccessLogOptions): DataFrame {
    if (!(source instanceof RDDActions)) return this.#read("accessLog", source, options);
    return this.#read("accessLog", "RDD", options, linesClosure(this.#session, partsOf(source).produce));
  }

  /** Apache's and nginx's error logs: `ts`, `level`, `ip_address`, `message`, its `pattern`, and the request if any. */
  errorLog(paths: Paths, options?: ErrorLogOptions): DataFrame {
    return this.#read("errorLog", paths, options);
  }

  /** Any file that Blimp can read, with its format and all its options detected. */
  file(paths: Paths, options?: ReadOptions): DataFrame {
    return this.#read("file", paths, options);
  }

  csv(paths: Paths, options?: CsvOptions): DataFrame {
    return this.#read("csv", paths, options);
  }

  /** One JSON object on each line, or with `multiLine` one value in each file. */
  json(paths: Paths, options?: ReadOptions): DataFrame {
    return this.#read("json", paths, options);
  }

  /** One row for each line, in the column `value`. */
  text(paths: Paths, options?: ReadOptions): DataFrame {
    return this.#read("text", paths, options);
  }

  /** Several paths may be given one by one. The option `mergeSchema` takes the columns of all the files. */
  parquet(paths: Paths, ...more: (string | ReadOptions)[]): DataFrame {
    const last = more.at(-1);
    const [others, options] = isPlainObject(last) ? [more.slice(0, -1), last] : [more, undefined];
    return this.#read("parquet", others.length > 0 ? needPaths([paths, others].flat()) : paths, options);
  }

  orc(paths: Paths, options?: ReadOptions): DataFrame {
    return this.#read("orc", paths, options);
  }

  /** A row for each column of each file: its type, size, encodings, codec and statistics. */
  metadata(paths: Paths): DataFrame {
    return this.#read("metadata", paths);
  }

  format(name: string): this {
    this.#format = needText("format()", name);
    return this;
  }

  option(key: string, value: OptionValue): this {
    setOption(this.#options, key, key === "fields" && isPlainObject(value) ? JSON.stringify(value) : value);
    return this;
  }

  options(options: ReadOptions): this {
    for (const [key, value] of Object.entries(needObject(options))) {
      if (key !== "schema") this.option(key, value as OptionValue);
      else if (value != null) this.schema(value as SchemaLike);
    }
    return this;
  }

  /** Declares the columns, as in `"ip string, size bigint"`, so that they are not inferred. */
  schema(schema: SchemaLike): this {
    this.#schema = needSchema("schema()", schema);
    return this;
  }

  /** Reads in the format that `format(name)`, or the option `format`, gave. */
  load(paths: Paths, options: ReadOptions = {}): DataFrame {
    const { format = this.#format, ...others } = needObject(options);
    return this.#read(needText("load()'s format", format), paths, others);
  }

  #read(format: string, paths: Paths, options: ReadOptions = {}, closure?: ClosureRef): DataFrame {
    this.options(options);
    return this.#session.frame({
      kind: "read",
      format,
      paths: needPaths(paths),
      options: Object.fromEntries(this.#options),
      schema: this.#schema,
      ...(closure && { closure }),
    });
  }
}

explainMembers(DataFrameReader.prototype, "spark.read", {
  avro: 'Write spark.read.format("avro").load(path).',
  "xml jdbc": "It reads access logs, error logs, CSV, JSON, text, Parquet, ORC and Avro.",
  table: "Write spark.table(name).",
});

function needObject(options: ReadOptions): ReadOptions {
  if (isPlainObject(options)) return options;
  throw wrongArgument("A reader", "an object of options", options, "Give several paths as a list.");
}

export function needPaths(paths: unknown): string[] {
  const list = [paths].flat();
  if (list.length > 0 && list.every((path) => typeof path === "string" && path !== "")) return list as string[];
  const hint = paths === undefined ? "If it comes from args, name the file after the script." : undefined;
  throw wrongArgument("Reading", "a path, or a list of paths", paths, hint);
}
