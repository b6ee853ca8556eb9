import type { ErrorCode } from "../../core/plan/error-codes";
import type { Expr } from "../../core/plan/expr";
import { backquoted, sameName } from "../../core/plan/names";
import { closest, suggest } from "../../core/plan/suggest";
import type { Typed } from "../../core/plan/typed";
import { refsOf } from "../../language/functions/expressions";
import { fail } from "./errors";
import type { Column, Relation } from "./relation";

export type ColumnExpr = Extract<Expr, { kind: "column" }>;

/** The names that an expression can use. */
export type Scope = Readonly<{
  /** What a star and a position refer to. */
  columns: readonly Column[];
  /** Searched in order: the first level with a match decides. */
  levels: readonly (readonly Column[])[];
  /** Where the DataFrame of a `df.col("x")` is looked for. */
  inputs: readonly Relation[];
  /** The parameters of the enclosing lambdas, innermost first. */
  params?: readonly Column[];
  /** The names inside an aggregate function, where they differ. */
  inAggregate?: Scope;
  /** Under an odd number of NOTs, with only AND and OR between them and here. */
  negated?: boolean;
  /** Gives the meaning of a whole expression that is already known: a grouping key. */
  known?(expr: Expr): Typed | undefined;
}>;

/** A column, and the parts of the name that are left over: a path of fields. */
export type Match = Readonly<{ column: Column; fields: readonly string[] }>;

export function scopeOf(...inputs: Relation[]): Scope {
  const columns = inputs.flatMap((input) => input.columns);
  return { columns, levels: [columns, inputs.flatMap((input) => input.hidden)], inputs };
}

export const withLevels = (scope: Scope, ...levels: (readonly Column[])[]): Scope => ({
  ...scope,
  levels: [...scope.levels, ...levels],
});

export const readsLambdaParam = (exprs: readonly Typed[], { params = [] }: Scope) =>
  params.some(({ attribute }) => refsOf(exprs).has(attribute.id));

export const isOfTable = ({ qualifier }: Column, table: string) =>
  qualifier !== undefined && sameName(qualifier, table);

const quoted = (name: string) => (/^[\p{L}\p{N}_]+$/u.test(name) ? name : backquoted(name));
const fullName = ({ qualifier, name }: Column) => (qualifier ? `${quoted(qualifier)}.${quoted(name)}` : quoted(name));

function matchIn(columns: readonly Column[], { parts, span }: ColumnExpr): Match | undefined {
  const [first, second] = parts;
  const qualified = second === undefined ? [] : columns.filter((c) => isOfTable(c, first) && sameName(c.name, second));
  const found = qualified.length > 0 ? qualified : columns.filter((c) => !c.merged && sameName(c.name, first));
  if (found.length === 0) return undefined;
  if (found.some(({ origin }) => origin !== found[0].origin)) {
    const choices = [...new Set(found.map(fullName))];
    const hint =
      choices.length === found.length && found.every(({ qualifier }) => qualifier)
        ? `Write ${choices.join(" or ")}.`
        : 'Give each table an alias, pick the column with df.col("name"), or rename the columns with toDF.';
    const code = found[0].isLateral ? "AMBIGUOUS_LATERAL_COLUMN_ALIAS" : "AMBIGUOUS_REFERENCE";
    fail(code, `"${parts.join(".")}" could mean any of ${found.length} columns.`, span, hint);
  }
  return { column: found[0], fields: parts.slice(qualified.length > 0 ? 2 : 1) };
}

export function findByName(levels: Scope["levels"], expr: ColumnExpr): Match | undefined {
  for (const columns of levels) {
    const match = matchIn(columns, expr);
    if (match) return match;
  }
  return undefined;
}

/**
 * Asks `look` about each relation that is the DataFrame `planId`. A self-join holds it twice; then, as in Spark, a side
 * that is the DataFrame itself wins over one that was only made from it. Between equals, a result that `yields` loses.
 */
export function findInPlan<T>(
  inputs: readonly Relation[],
  expr: Readonly<Pick<ColumnExpr, "planId" | "span">>,
  look: (relation: Relation) => T | undefined,
  yields: (result: T) => boolean = () => false,
): T | undefined {
  const isFound = (result: T | undefined) => result !== undefined;
  const isIt = ({ planId }: Relation) => planId === expr.planId;
  const direct = inputs.filter(isIt).map(look).filter(isFound);
  const deeper = () =>
    inputs
      .map((input) => (isIt(input) ? undefined : findInPlan(input.inputs ?? [], expr, look, yields)))
      .filter(isFound);
  const all = direct.length > 0 ? direct : deeper();
  const found = all.every(yields) ? all : all.filter((result) => !yields(result));
  if (found.length > 1) {
    const hint = 'Name the sides, as in df.alias("a").join(df.alias("b"), ...), and write F.col("a.name").';
    const message = "This column's DataFrame is on both sides of a join, so the column could be of either.";
    fail("AMBIGUOUS_COLUMN_REFERENCE", message, expr.span, hint);
  }
  return found[0];
}

/** What an earlier column has become in this scope, if it got this far. */
export function survivor(scope: Scope, { origin }: Column): Column | undefined {
  for (const columns of scope.levels) {
    const found = columns.find((column) => column.origin === origin);
    if (found) return found;
  }
  return undefined;
}

export function findColumn(scope: Scope, expr: ColumnExpr): Match | undefined {
  if (expr.planId === undefined) return findByName([scope.params ?? [], ...scope.levels], expr);
  const look = (relation: Relation) => {
    const match = findByName([relation.columns, relation.hidden], expr);
    const column = match && survivor(scope, match.column);
    return match && column && { column, fields: match.fields };
  };
  return findInPlan(scope.inputs, expr, look, ({ column }) => column.merged === true);
}

const SOURCE_COLUMNS = ["_file", "_line", "_raw"];

function hintFor(scope: Scope, parts: readonly string[]): string | undefined {
  const columns = scope.levels.flat();
  const name = parts[parts.length - 1];
  if (parts.length > 1) {
    const dotted = columns.find((column) => sameName(column.name, parts.join(".")));
    if (dotted) return `A name with a dot in it needs backquotes: ${quoted(dotted.name)}.`;
    const guess = closest(parts.join("."), columns.map(fullName));
    if (guess !== undefined) return `Try "${guess}".`;
  }
  if (SOURCE_COLUMNS.includes(name)) {
    return `Only rows read from a file have ${name}. Select it before a groupBy, a distinct or a union to keep it.`;
  }
  const guess = closest(
    name,
    columns.map((column) => column.name),
  );
  const near = parts.length > 1 ? columns.find((column) => column.name === guess) : undefined;
  if (near) return `Try "${fullName(near)}".`;
  return suggest(name, guess === undefined ? scope.columns.map((column) => column.name) : [guess]);
}

export function unresolvedColumn(scope: Scope, expr: ColumnExpr): never {
  const name = expr.parts.join(".");
  if (expr.planId !== undefined) {
    const owner = findInPlan(scope.inputs, expr, (relation) => relation);
    if (owner && !findByName([owner.columns, owner.hidden], expr)) {
      unresolvedColumn(scopeOf(owner), { ...expr, planId: undefined });
    }
    const cause = owner
      ? "was dropped or replaced by a later step"
      : "belongs to a DataFrame that this one is not made from";
    const hint = `Write F.col("${name}") for whichever column has that name here.`;
    fail("CANNOT_RESOLVE_DATAFRAME_COLUMN", `The column "${name}" ${cause}.`, expr.span, hint);
  }
  const subclass = scope.columns.length > 0 ? "WITH_SUGGESTION" : "WITHOUT_SUGGESTION";
  return fail(`UNRESOLVED_COLUMN.${subclass}`, `There is no column "${name}".`, expr.span, hintFor(scope, expr.parts));
}

/** The columns of exactly this name, for the methods that take names and not expressions. */
export function columnsNamed(relation: Relation, name: string, code?: ErrorCode): Column[] {
  const found = relation.columns.filter((column) => sameName(column.name, name));
  if (found.length > 0) return found;
  const hint = hintFor(scopeOf(relation), [name]);
  return fail(code ?? "UNRESOLVED_COLUMN.WITH_SUGGESTION", `There is no column "${name}".`, undefined, hint);
}
