import { call, literal } from "../../core/plan/build";
import { BlimpError, unsupported } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { isPlainObject, needText, wrongArgument } from "./arguments";
import { Column, type ColumnOrName, type Columns, columnExpr, columnExprs, type Literal, valueExpr } from "./column";
import type { DataFrame } from "./dataframe";
import { explainMembers } from "./guard";
import type { Handle } from "./handle";
import { byPosition, COUNT_ROWS } from "./plans";

/** Aggregate Columns, or an object from a column's name to a function's: `{ content_size: "avg" }`. */
export type Aggregates = readonly (Column | readonly Column[] | Readonly<Record<string, string>>)[];

type Grouping = Readonly<{
  keys: readonly Expr[];
  subtotals?: "rollup" | "cube";
  pivot?: Readonly<{ on: Expr; values?: readonly Expr[] }>;
}>;

const MOST_CUBED = 12;

const OTHER_NAMES = new Map([
  ["mean", "avg"],
  ["average", "avg"],
  ["std", "stddev"],
  ["size", "count"],
]);

/** Rows in groups, waiting for an aggregate. */
export class GroupedData {
  readonly #source: Handle;
  readonly #grouping: Grouping;

  /** @internal */
  constructor(source: Handle, grouping: Grouping) {
    this.#source = source;
    this.#grouping = grouping;
  }

  /** One row for each group: its keys, then these aggregates. */
  agg(...aggregates: Aggregates): DataFrame {
    const exprs = aggregates.flat().flatMap(aggregateExprs);
    if (exprs.length === 0) throw wrongArgument("agg()", 'an aggregate, such as F.count("*")', undefined);
    return this.#aggregate(exprs);
  }

  /** The number of rows in each group, as `count`. */
  count(): DataFrame {
    return this.#aggregate([COUNT_ROWS]);
  }
  /** Like `avg`, `min` and `max`, without columns it takes every numeric column. */
  sum(...columns: Columns): DataFrame {
    return this.#each("sum", columns);
  }
  avg(...columns: Columns): DataFrame {
    return this.#each("avg", columns);
  }
  /** The same as `avg`. */
  mean(...columns: Columns): DataFrame {
    return this.#each("avg", columns);
  }
  min(...columns: Columns): DataFrame {
    return this.#each("min", columns);
  }
  max(...columns: Columns): DataFrame {
    return this.#each("max", columns);
  }

  /** Makes a column of each of these values, or of each that the data has. */
  pivot(column: ColumnOrName, values?: readonly Literal[]): GroupedData {
    if (this.#grouping.subtotals || this.#grouping.pivot) throw unsupported("pivot after rollup, cube or pivot");
    if (values != null && !Array.isArray(values)) throw wrongArgument("pivot()", "a list of values", values);
    const pivot = { on: columnExpr("pivot()", column), values: values?.map(valueExpr) };
    return new GroupedData(this.#source, { ...this.#grouping, pivot });
  }

  #each(name: string, columns: Columns): DataFrame {
    const exprs = columnExprs(`${name}()`, columns);
    if (exprs.length === 0) exprs.push({ kind: "star", eachNumeric: true });
    return this.#aggregate(exprs.map((expr) => call(name, expr)));
  }

  #aggregate(aggregates: readonly Expr[]): DataFrame {
    const { session, plan: input } = this.#source;
    const { keys, subtotals, pivot } = this.#grouping;
    if (pivot) {
      const values = pivot.values?.map((value) => ({ values: [value] }));
      return session.frame({ kind: "pivot", input, groupBy: keys, on: [pivot.on], values, aggregates });
    }
    const sets = subtotals && groupingSets(subtotals, keys.length);
    const select = [...keys, ...aggregates];
    return session.frame({ kind: "aggregate", input, groupBy: keys, select, sets, ...byPosition(keys) });
  }
}

explainMembers(
  GroupedData.prototype,
  "GroupedData",
  { "apply applyInPandas applyInArrow cogroup": "Use F.collect_list with a UDF, or df.rdd.groupBy(...)." },
  () => "Aggregate the groups first, with count() or agg(...).",
);

function aggregateExprs(aggregate: unknown): Expr[] {
  if (aggregate instanceof Column) return [valueExpr(aggregate)];
  if (!isPlainObject(aggregate)) throw wrongArgument("agg()", 'Columns, such as F.sum("content_size")', aggregate);
  return Object.entries(aggregate).map(([column, given]) => {
    const name = needText(`agg()'s "${column}"`, given).toLowerCase();
    return call(OTHER_NAMES.get(name) ?? name, column === "*" ? literal(1) : columnExpr("agg()", column));
  });
}

function groupingSets(subtotals: "rollup" | "cube", count: number): number[][] {
  const all = Array.from({ length: count }, (_, index) => index);
  if (subtotals === "rollup") return [all, ...all.map((index) => all.slice(0, count - 1 - index))];
  if (count > MOST_CUBED) {
    throw new BlimpError({
      code: "GROUPING_SIZE_LIMIT_EXCEEDED",
      message: `cube() takes up to ${MOST_CUBED} columns.`,
    });
  }
  return Array.from({ length: 2 ** count }, (_, left) => all.filter((index) => !(left & (1 << (count - 1 - index)))));
}
