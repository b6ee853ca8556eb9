import { call, column } from "../../core/plan/build";
import { parseExpression } from "../../language/sql/parse";
import { bindArguments, needText } from "./arguments";
import {
  branchOf,
  Column,
  type ColumnOrLiteral,
  type ColumnOrName,
  type Columns,
  columnExpr,
  columnExprs,
  valueExpr,
} from "./column";
import type { DataFrame } from "./dataframe";
import { callFunction } from "./function-call";
import type { SqlFunctions } from "./generated/functions";
import { SIGNATURES } from "./generated/signatures";
import { explainMembers } from "./guard";
import type { Session } from "./session/session";
import { defineUdf, type ReturnType, type RowFunction, type UserDefinedFunction } from "./udf";

/** The members of `F` that SQL lacks, or writes in another way. */
interface OwnFunctions {
  /** The column of this name. Dots reach into structs; put a name that has a dot in backquotes. */
  col(name: string): Column;
  /** The same as `col`. */
  column(name: string): Column;
  /** A constant. A whole number is an int or a bigint, and any other a double. */
  lit(value: ColumnOrLiteral): Column;
  /** A SQL expression: `F.expr("content_size / 1024")`. */
  expr(sql: string): Column;
  /** `value` where `condition` holds. Go on with `.when(...)` and `.otherwise(...)`. */
  when(condition: Column, value: ColumnOrLiteral): Column;
  /** Sorts upward, nulls first. */
  asc(column: ColumnOrName): Column;
  /** Sorts downward, nulls last. */
  desc(column: ColumnOrName): Column;
  asc_nulls_first(column: ColumnOrName): Column;
  asc_nulls_last(column: ColumnOrName): Column;
  desc_nulls_first(column: ColumnOrName): Column;
  desc_nulls_last(column: ColumnOrName): Column;
  /** PySpark's `~`. */
  not(column: ColumnOrName): Column;
  /** The value with its sign changed. */
  negate(column: ColumnOrName): Column;
  /** The natural logarithm, or with two arguments that of `value` to a base. */
  log(valueOrBase: ColumnOrName | number, value?: ColumnOrName): Column;
  /** The number with every bit flipped. */
  bitwise_not(column: ColumnOrName): Column;
  /** The number of different values, leaving out rows with a null. */
  countDistinct(...columns: Columns): Column;
  /** The same as `countDistinct`. */
  count_distinct(...columns: Columns): Column;
  /** The sum of the different values. */
  sum_distinct(column: ColumnOrName): Column;
  /** The older name of `sum_distinct`. */
  sumDistinct(column: ColumnOrName): Column;
  /** A map of keys and values, given in turn. */
  create_map(...columns: Columns): Column;
  /** The value in row `offset` of the window's frame, counted from 1. */
  nth_value(column: ColumnOrName, offset: number, ignoreNulls?: boolean | { ignoreNulls?: boolean }): Column;
  /** Removes spaces, or the characters of the column `trim`, from both ends. */
  trim(column: ColumnOrName, trim?: ColumnOrName): Column;
  /** `trim`, at the start only. */
  ltrim(column: ColumnOrName, trim?: ColumnOrName): Column;
  /** `trim`, at the end only. */
  rtrim(column: ColumnOrName, trim?: ColumnOrName): Column;
  /** What the clocks of `targetTz` read when those of `sourceTz` read `sourceTs`. A null `sourceTz` is the session's zone. */
  convert_timezone(sourceTz: ColumnOrName | null, targetTz: ColumnOrName, sourceTs: ColumnOrName): Column;
  /** The file that the row came from: the hidden column `_file`. */
  input_file_name(): Column;
  /** Calls a SQL function, or a registered UDF, by name. */
  call_function(name: string, ...columns: ColumnOrName[]): Column;
  /** Makes a JavaScript function callable on columns. It runs once for each row, nulls included. */
  udf(f: RowFunction, returnType?: ReturnType): UserDefinedFunction;
  /** Gives the DataFrame back: Blimp chooses how to join. */
  broadcast(df: DataFrame): DataFrame;
}

/** `F`: PySpark's `pyspark.sql.functions`. */
export interface Functions extends Omit<SqlFunctions, keyof OwnFunctions>, OwnFunctions {}

/** @internal */
export function createFunctions(session: Session): Functions {
  const fromSql = Object.entries(SIGNATURES).map(([name, signature]) => [
    name,
    (...args: unknown[]) => callFunction(name, signature, args),
  ]);
  const functions = { ...Object.fromEntries(fromSql), ...ownFunctions(session) };
  explainMembers(functions, "F", {
    "pandas_udf udtf": "Use F.udf.",
    spark_partition_id: "The rows are in one partition.",
    approxCountDistinct: "Write F.approx_count_distinct.",
  });
  return functions;
}

function ownFunctions(session: Session): OwnFunctions {
  const col = (name: ColumnOrName) => new Column(columnExpr("F.col()", name));
  const apply = (name: string, columns: Columns, distinct?: true) =>
    new Column({ kind: "call", name, args: columnExprs(`F.${name}()`, columns), distinct });
  // SQL takes the characters first, and PySpark takes them last.
  const trimmer = (name: string) => (text: ColumnOrName, trim?: ColumnOrName) =>
    apply(name, trim === undefined ? [text] : [trim, text]);
  return {
    col,
    column: col,
    lit: (value) => new Column(valueExpr(value)),
    expr: (sql) => new Column(parseExpression(needText("F.expr()", sql), session.scope())),
    when: (condition, value) => new Column({ kind: "case", branches: [branchOf(condition, value)] }),
    asc: (name) => col(name).asc(),
    desc: (name) => col(name).desc(),
    asc_nulls_first: (name) => col(name).asc_nulls_first(),
    asc_nulls_last: (name) => col(name).asc_nulls_last(),
    desc_nulls_first: (name) => col(name).desc_nulls_first(),
    desc_nulls_last: (name) => col(name).desc_nulls_last(),
    not: (name) => col(name).not(),
    negate: (name) => col(name).negate(),
    log: (first, value) =>
      value === undefined
        ? callFunction("ln", SIGNATURES.ln, [first])
        : callFunction("log", SIGNATURES.log, [first, value]),
    bitwise_not: (name) => apply("~", [name]),
    countDistinct: (...columns) => apply("count", columns, true),
    count_distinct: (...columns) => apply("count", columns, true),
    sum_distinct: (name) => apply("sum", [name], true),
    sumDistinct: (name) => apply("sum", [name], true),
    create_map: (...columns) => apply("map", columns),
    nth_value(name, offset, given) {
      const { ignoreNulls } = bindArguments<{ ignoreNulls: boolean }>("F.nth_value()", [given], ["ignoreNulls"]);
      const args = [columnExpr("F.nth_value()", name), valueExpr(offset)];
      return new Column({ kind: "call", name: "nth_value", args, ignoreNulls: ignoreNulls || undefined });
    },
    trim: trimmer("trim"),
    ltrim: trimmer("ltrim"),
    rtrim: trimmer("rtrim"),
    convert_timezone: (sourceTz, ...others) =>
      callFunction("convert_timezone", SIGNATURES.convert_timezone, sourceTz === null ? others : [sourceTz, ...others]),
    input_file_name: () => new Column(column("_file")).alias("input_file_name()"),
    call_function(name, ...columns) {
      const udf = session.udfs.get(needText("F.call_function()", name).toLowerCase());
      const args = columnExprs("F.call_function()", columns);
      return new Column(udf ? { kind: "udf", name, ...udf, args } : call(name.toLowerCase(), ...args));
    },
    udf: (f, returnType) => defineUdf(session, f, returnType),
    broadcast: (df) => df,
  };
}
