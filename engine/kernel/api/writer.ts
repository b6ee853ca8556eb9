import { BlimpError } from "../../core/plan/errors";
import type { Plan } from "../../core/plan/plan";
import type { SaveMode } from "../../core/ports/backend";
import { isPlainObject, needNames, needText, wrongArgument } from "./arguments";
import { explainMembers } from "./guard";
import { type OptionValue, setOption } from "./options";
import type { Session } from "./session/session";

export type WriteMode = "error" | "errorifexists" | "append" | "overwrite" | "ignore";

/** A format's options, by Spark's names. */
export type WriteOptions = {
  mode?: WriteMode;
  partitionBy?: string | readonly string[];
  /** `"none"`, `"gzip"`, and for some formats `"snappy"`, `"zstd"`, `"zlib"` or `"deflate"`. */
  compression?: string;
  [option: string]: OptionValue | readonly string[];
};

const MODES = new Map<string, SaveMode>([
  ["error", "error"],
  ["errorifexists", "error"],
  ["default", "error"],
  ["append", "append"],
  ["overwrite", "overwrite"],
  ["ignore", "ignore"],
]);

/** `df.write`. Each path becomes a folder of part files. */
export class DataFrameWriter {
  readonly #session: Session;
  readonly #plan: Plan;
  readonly #options = new Map<string, string>();
  #format = "parquet";
  #mode: SaveMode = "error";
  #partitionBy: readonly string[] = [];

  /** @internal */
  constructor(session: Session, plan: Plan) {
    this.#session = session;
    this.#plan = plan;
  }

  /** `"parquet"`, which is the default, `"orc"`, `"avro"`, `"csv"`, `"json"` or `"text"`. */
  format(name: string): this {
    this.#format = needText("format()", name);
    return this;
  }

  /** What to do if the path exists. By default that is an error. */
  mode(mode: WriteMode): this {
    const known = MODES.get(needText("mode()", mode).toLowerCase());
    if (!known) {
      throw new BlimpError({
        code: "INVALID_SAVE_MODE",
        message: `There is no mode "${mode}".`,
        hint: 'The modes are "error", "append", "overwrite" and "ignore".',
      });
    }
    this.#mode = known;
    return this;
  }

  /** Makes a folder, such as `method=GET`, for each value of these columns. */
  partitionBy(...columns: (string | readonly string[])[]): this {
    this.#partitionBy = needNames("partitionBy()", columns);
    return this;
  }

  option(key: string, value: OptionValue): this {
    setOption(this.#options, key, value);
    return this;
  }

  options(options: WriteOptions): this {
    if (!isPlainObject(options)) throw wrongArgument("A writer", "an object of options", options);
    const { format, mode, partitionBy, ...others } = options;
    if (format != null) this.format(format as string);
    if (mode != null) this.mode(mode);
    if (partitionBy != null) this.partitionBy(partitionBy);
    for (const [key, value] of Object.entries(others)) this.option(key, value as OptionValue);
    return this;
  }

  /** Writes in the format that `format(name)` gave, to this path or to the option `path`. */
  save(path?: string, options: WriteOptions = {}): Promise<void> {
    this.options(options);
    const { path: optionPath, ...others } = Object.fromEntries(this.#options);
    const target = {
      format: this.#format,
      path: needFolder(path ?? optionPath),
      mode: this.#mode,
      partitionBy: this.#partitionBy,
      options: others,
    };
    const session = this.#session;
    return session.action("write", this.#plan, (query, job) => session.backend.write(query, target, job));
  }

  parquet(path: string, options?: WriteOptions): Promise<void> {
    return this.format("parquet").save(path, options);
  }

  orc(path: string, options?: WriteOptions): Promise<void> {
    return this.format("orc").save(path, options);
  }

  csv(path: string, options?: WriteOptions & { header?: boolean; sep?: string; nullValue?: string }): Promise<void> {
    return this.format("csv").save(path, options);
  }

  /** One object on each line. */
  json(path: string, options?: WriteOptions): Promise<void> {
    return this.format("json").save(path, options);
  }

  /** The one column, which must be text, as lines. */
  text(path: string, options?: WriteOptions): Promise<void> {
    return this.format("text").save(path, options);
  }
}

explainMembers(DataFrameWriter.prototype, "df.write", {
  avro: 'Write df.write.format("avro").save(path).',
  "saveAsTable insertInto jdbc xml": "Save to a path, as Parquet, ORC, Avro, CSV, JSON or text.",
  "bucketBy sortBy clusterBy": "Use df.repartition(n, column) and df.sort(column) before writing.",
});

function needFolder(path: unknown): string {
  if (typeof path === "string" && path !== "") return path;
  throw wrongArgument("Writing", "a folder's path", path);
}
