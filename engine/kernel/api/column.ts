import { alias, ascending, call, literal, typedLiteral } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Expr, SortKey } from "../../core/plan/expr";
import { parseColumnName } from "../../language/sql/parse";
import { isPlainObject, needNames, needText, wrongArgument } from "./arguments";
import { explainMembers } from "./guard";
import { isFrame } from "./handle";
import { needType } from "./schema";
import { atomOf } from "./values/from-js";
import { inferType } from "./values/infer";
import type { WindowSpec } from "./window";
import { windowOf } from "./window-parts";

/** A value that can be written into a query. */
export type Literal =
  string | number | bigint | boolean | null | Date | Uint8Array | readonly Literal[] | ReadonlyMap<Literal, Literal>;

/** A column, or the name of one. */
export type ColumnOrName = Column | string;
/** A column or a value. Text here is a value, not a column's name. */
export type ColumnOrLiteral = Column | Literal;
/** A column or a value. Text here is a column's name: for constant text, write `F.lit(text)`. */
export type ColumnOrValue = Column | Literal;
/** Columns, one by one or in lists. */
export type Columns = readonly (ColumnOrName | readonly ColumnOrName[])[];

type Order = Omit<SortKey, "expr">;

let partsOf: (column: Column) => Readonly<{ expr: Expr; order?: Order }>;

/** An expression over the rows of a DataFrame. JavaScript's operators do not work on it: use its methods. */
export class Column {
  readonly #expr: Expr;
  readonly #order: Order | undefined;

  static {
    partsOf = (column) => ({ expr: column.#expr, order: column.#order });
  }

  /** @internal */
  constructor(expr: Expr, order?: Order) {
    this.#expr = expr;
    this.#order = order;
  }

  /** `=`. It is null if either side is. */
  equalTo(other: ColumnOrLiteral): Column {
    return apply("=", this, other);
  }
  /** The same as `equalTo`. */
  eq(other: ColumnOrLiteral): Column {
    return this.equalTo(other);
  }
  /** `<>`. It is null if either side is. */
  notEqual(other: ColumnOrLiteral): Column {
    return this.equalTo(other).not();
  }
  /** The same as `notEqual`. */
  neq(other: ColumnOrLiteral): Column {
    return this.notEqual(other);
  }
  /** `<=>`: equality under which null equals null. */
  eqNullSafe(other: ColumnOrLiteral): Column {
    return apply("<=>", this, other);
  }
  /** `>` */
  gt(other: ColumnOrLiteral): Column {
    return apply(">", this, other);
  }
  /** `>=` */
  geq(other: ColumnOrLiteral): Column {
    return apply(">=", this, other);
  }
  /** `<` */
  lt(other: ColumnOrLiteral): Column {
    return apply("<", this, other);
  }
  /** `<=` */
  leq(other: ColumnOrLiteral): Column {
    return apply("<=", this, other);
  }
  /** From `lower` to `upper`, both included. */
  between(lower: ColumnOrLiteral, upper: ColumnOrLiteral): Column {
    return this.geq(lower).and(this.leq(upper));
  }
  /** Whether the value is among these, given one by one or as a list. */
  isin(...values: readonly (ColumnOrLiteral | ReadonlySet<Literal>)[]): Column {
    const list = values.flatMap<unknown>((value) => (value instanceof Set ? [...value] : value));
    return new Column({ kind: "call", name: "in", args: [this, ...list].map(valueExpr) });
  }

  /** `+` */
  plus(other: ColumnOrLiteral): Column {
    return apply("+", this, other);
  }
  /** `-` */
  minus(other: ColumnOrLiteral): Column {
    return apply("-", this, other);
  }
  /** `*` */
  multiply(other: ColumnOrLiteral): Column {
    return apply("*", this, other);
  }
  /** `/`. Whole numbers give a double. */
  divide(other: ColumnOrLiteral): Column {
    return apply("/", this, other);
  }
  /** `%`. The result has the sign of the left side. */
  mod(other: ColumnOrLiteral): Column {
    return apply("%", this, other);
  }
  /** The value with its sign changed. */
  negate(): Column {
    return apply("negative", this);
  }
  bitwiseAND(other: ColumnOrLiteral): Column {
    return apply("&", this, other);
  }
  bitwiseOR(other: ColumnOrLiteral): Column {
    return apply("|", this, other);
  }
  bitwiseXOR(other: ColumnOrLiteral): Column {
    return apply("^", this, other);
  }

  /** PySpark's `&`. */
  and(other: Column | boolean): Column {
    return apply("and", this, other);
  }
  /** PySpark's `|`. */
  or(other: Column | boolean): Column {
    return apply("or", this, other);
  }
  /** PySpark's `~`. */
  not(): Column {
    return apply("not", this);
  }
  isNull(): Column {
    return apply("isnull", this);
  }
  isNotNull(): Column {
    return apply("isnotnull", this);
  }
  isNaN(): Column {
    return apply("isnan", this);
  }

  /** SQL's `LIKE`: `%` is any text and `_` any one character. */
  like(pattern: Column | string): Column {
    return apply("like", this, pattern);
  }
  /** `like`, in any case. */
  ilike(pattern: Column | string): Column {
    return apply("ilike", this, pattern);
  }
  /** Whether a regular expression, in Java's syntax, matches anywhere in the text. */
  rlike(pattern: Column | string | RegExp): Column {
    return apply("rlike", this, pattern);
  }
  contains(text: Column | string): Column {
    return apply("contains", this, text);
  }
  startswith(text: Column | string): Column {
    return apply("startswith", this, text);
  }
  endswith(text: Column | string): Column {
    return apply("endswith", this, text);
  }
  /** The same as `startswith`. */
  startsWith(text: Column | string): Column {
    return this.startswith(text);
  }
  /** The same as `endswith`. */
  endsWith(text: Column | string): Column {
    return this.endswith(text);
  }
  /** `length` characters from `start`, which counts from 1. */
  substr(start: Column | number, length: Column | number): Column {
    return apply("substr", this, start, length);
  }

  /** An item of an array, counted from 0, or the value of a map's key. */
  getItem(key: ColumnOrLiteral): Column {
    return new Column({ kind: "extract", input: valueExpr(this), key: valueExpr(key) });
  }
  /** A field of a struct. */
  getField(name: string): Column {
    return this.getItem(needText("getField()", name));
  }

  /** Converts to a type written as in SQL, such as `"int"` or `"decimal(10,2)"`. */
  cast(type: string): Column {
    return new Column({ kind: "cast", input: valueExpr(this), type: needType("cast()", type) });
  }
  /** The same as `cast`. */
  astype(type: string): Column {
    return this.cast(type);
  }
  /** `cast`, but a value that does not fit always gives null. */
  try_cast(type: string): Column {
    return new Column({ kind: "cast", input: valueExpr(this), type: needType("try_cast()", type), safe: true });
  }

  /** Names the column. A generator, such as `posexplode`, takes a name for each of its columns. */
  alias(name: string, ...more: string[]): Column {
    const expr = valueExpr(this);
    const input = expr.kind === "alias" ? expr.input : expr;
    return new Column({ kind: "alias", input, names: needNames("alias()", [name, ...more]) });
  }
  /** The same as `alias`. */
  as(name: string, ...more: string[]): Column {
    return this.alias(name, ...more);
  }
  /** The same as `alias`. */
  name(name: string, ...more: string[]): Column {
    return this.alias(name, ...more);
  }

  /** Sorts upward, nulls first. */
  asc(): Column {
    return this.asc_nulls_first();
  }
  /** Sorts downward, nulls last. */
  desc(): Column {
    return this.desc_nulls_last();
  }
  asc_nulls_first(): Column {
    return new Column(this.#expr, { descending: false, nullsFirst: true });
  }
  asc_nulls_last(): Column {
    return new Column(this.#expr, { descending: false, nullsFirst: false });
  }
  desc_nulls_first(): Column {
    return new Column(this.#expr, { descending: true, nullsFirst: true });
  }
  desc_nulls_last(): Column {
    return new Column(this.#expr, { descending: true, nullsFirst: false });
  }

  /** Adds a branch to `F.when`. */
  when(condition: Column, value: ColumnOrLiteral): Column {
    const { branches } = this.#openCase("when");
    return new Column({ kind: "case", branches: [...branches, branchOf(condition, value)] });
  }
  /** The value of `F.when` where no condition holds. Without it, that is null. */
  otherwise(value: ColumnOrLiteral): Column {
    return new Column({ ...this.#openCase("otherwise"), otherwise: valueExpr(value) });
  }

  /** Computes an aggregate or a window function over a `Window`, or without one over all rows. */
  over(window?: WindowSpec): Column {
    const expr = valueExpr(this);
    if (expr.kind === "alias") return new Column({ ...expr, input: valueExpr(new Column(expr.input).over(window)) });
    return new Column({ kind: "over", input: expr, ...windowOf(window) });
  }

  /** @internal */
  [Symbol.toPrimitive](): never {
    throw new BlimpError({
      code: "CANNOT_CONVERT_COLUMN_INTO_VALUE",
      message: "A Column has no value of its own, so JavaScript's operators do not work on it.",
      hint: 'Use its methods: F.col("size").gt(100), .plus(1), .equalTo("GET"); for &, | and ~, .and(…), .or(…) and .not().',
    });
  }

  #openCase(method: string): Extract<Expr, { kind: "case" }> {
    if (this.#expr.kind === "case" && !this.#expr.otherwise) return this.#expr;
    throw new BlimpError({
      code: "INVALID_ARGUMENT",
      message: `${method}() must follow F.when(...), and nothing can follow otherwise().`,
    });
  }
}

explainMembers(Column.prototype, "Column", {
  "withField dropFields": "Build the struct again with F.struct(...).",
  "gte ge": "Write geq.",
  "lte le": "Write leq.",
  "ne notEqualTo": "Write notEqual, or neq.",
  "add sub subtract mul times div": "The arithmetic methods are plus, minus, multiply, divide and mod.",
  outer: "Write a correlated subquery in SQL.",
});

const apply = (name: string, ...args: unknown[]) => new Column(call(name, ...args.map(valueExpr)));

/** @internal */
export function branchOf(condition: unknown, value: unknown) {
  return { when: conditionExpr("when()", condition), value: valueExpr(value) };
}

/** @internal */
export function conditionExpr(what: string, condition: unknown): Expr {
  if (condition instanceof Column) return valueExpr(condition);
  const hint =
    typeof condition === "function"
      ? "For a JavaScript function, use df.rdd, or wrap it with F.udf."
      : 'Write a condition with methods, not with === or &&: F.col("method").equalTo("GET").and(...).';
  throw wrongArgument(what, "a Column", condition, hint);
}

/** @internal A Column's expression, or anything else as a literal. */
export function valueExpr(value: unknown): Expr {
  if (!(value instanceof Column)) return literalExpr(value);
  const { expr, order } = partsOf(value);
  if (!order) return expr;
  throw new BlimpError({
    code: "INVALID_ARGUMENT",
    message: "A sort order, from asc or desc, is not a value.",
    hint: "Use it only in sort, orderBy and Window.orderBy, as the last step of the expression.",
  });
}

function literalExpr(value: unknown): Expr {
  if (value === undefined || typeof value === "function" || typeof value === "symbol" || isFrame(value)) {
    throw wrongArgument("An expression", "a Column or a value", value);
  }
  if (Array.isArray(value)) return { kind: "call", name: "array", args: value.map(valueExpr) };
  if (value instanceof Map) return { kind: "call", name: "map", args: [...value].flat().map(valueExpr) };
  if (isPlainObject(value)) return call("named_struct", ...Object.entries(value).flat().map(valueExpr));
  if (value instanceof RegExp) return literal(javaPattern(value));
  if (typeof value !== "object" && typeof value !== "bigint") return literal(value as string | number | boolean);
  const type = inferType(value);
  if (type.kind === "array" || type.kind === "struct")
    throw wrongArgument("An expression", "a Column or a value", value);
  return typedLiteral(atomOf(value, type), type);
}

function javaPattern({ source, flags }: RegExp): string {
  const kept = flags.replace(/[^ims]/g, "");
  return kept ? `(?${kept})${source}` : source;
}

/** @internal A Column's expression, or text as the name of a column. */
export function columnExpr(what: string, column: unknown): Expr {
  // The span lets the kernel find the name in the paragraph, should it be misspelt.
  if (typeof column === "string")
    return { ...parseColumnName(column), span: { text: column, start: 0, end: column.length } };
  if (column instanceof Column) return valueExpr(column);
  throw wrongArgument(what, "a Column or a column's name", column, "For a constant, write F.lit(value).");
}

/** @internal */
export const columnExprs = (what: string, columns: readonly unknown[]): Expr[] =>
  columns.flat().map((column) => columnExpr(what, column));

/** @internal */
export function sortKeyOf(what: string, column: unknown): SortKey {
  if (!(column instanceof Column)) return ascending(columnExpr(what, column));
  const { expr, order } = partsOf(column);
  return { ...ascending(expr), ...order };
}

/** @internal Columns that become a DataFrame's own. As in PySpark, one that is cast several times keeps its name. */
export const selectedExprs = (what: string, columns: readonly unknown[]): Expr[] =>
  columnExprs(what, columns).map((expr) => {
    if (expr.kind !== "cast" || expr.input.kind !== "cast") return expr;
    let inner: Expr = expr;
    while (inner.kind === "cast") inner = inner.input;
    if (inner.kind === "alias") return alias(expr, inner.names[0]);
    return inner.kind === "column" && inner.parts.length === 1 ? alias(expr, inner.parts[0]) : expr;
  });
